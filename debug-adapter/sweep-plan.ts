/** Makes the plan of a sweep from a launch: the user's axes, and the launch's machine for all that is no axis. */

import { dirname, resolve } from 'node:path';
import { parseRegion, type SweepPlan, settingsFor } from '../simulator';
import { isFolder, pathFrom } from '../simulator/support/folders';
import { nearestSettingsFile } from '../simulator/support/settings-file';
import { axesOf, type Given } from '../simulator/sweep/axis-options';
import { listIn, settingsIn, textIn } from './launch-arguments';
import type { SweepJob } from './sweep-protocol';

/** Its paths are from the folder of the results, so that the command can open its points too. */
export function planOfLaunch({ configuration, program, settingsFrom, answers, file }: SweepJob): SweepPlan {
  const near = (path: string): string => pathFrom(dirname(file), path);
  const own = settingsIn(configuration);
  const storedFor = (path: string): string | undefined => nearestSettingsFile(isFolder(path) ? path : dirname(path));
  // A sweep reads the `hartbeat.json` of its program, which in a build folder may not be that of the source.
  const settings = storedFor(program) === storedFor(settingsFrom) ? own : settingsFor(settingsFrom, own);
  const { axes, define } = axesOf(answers.axes);
  const isVaried = (kind: Given[0]): boolean => axes.some((axis) => axis.kind === kind);
  const named = (name: string): string => (name === resolve(name) ? near(name) : name);
  for (const kind of ['core', 'board', 'harts'] as const) {
    const value = settings[kind];
    if (value !== undefined && !isVaried(kind))
      axes.push({ kind, values: [typeof value === 'string' ? named(value) : value] });
  }
  const isMacroVaried = (macro: string): boolean =>
    axes.some(({ kind, name }) => kind === 'define' && name === macro.split('=')[0]);
  const listed = (list: readonly string[] = []): readonly string[] | undefined => (list.length > 0 ? list : undefined);
  const images = listIn(configuration, 'images').map((image) => resolve(textIn(configuration, 'cwd') ?? '', image));
  const { march, dialect, optimize, turn, svd, extensions, include } = settings;
  return {
    programs: [program, ...images].map(near),
    axes,
    settings: {
      ...{ march, dialect, optimize, turn, svd: svd && near(svd) },
      extensions: listed(extensions?.map(near)),
      include: listed(include?.map(near)),
      define: listed([...(settings.define ?? []).filter((macro) => !isMacroVaried(macro)), ...define]),
    },
    regions: answers.regions.map(parseRegion),
    maxCycles: answers.maxCycles,
  };
}

/** The settings of a launch that no point of a sweep can have. */
export function unusedIn({ configuration }: SweepJob): string[] {
  return (['semihostingFolder', 'inputs', 'checkFenceI', 'checkSfence'] as const).filter((key) => configuration[key]);
}
