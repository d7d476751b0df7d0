/** Makes the plan of a sweep from a launch: the user's axes, and the launch's machine for all that is no axis. */

import { dirname } from 'node:path';
import { type SweepPlan, settingsFor } from '../simulator';
import { keysOfKind, picked, withPaths } from '../simulator/machine/settings';
import { parseRegion } from '../simulator/profile/regions/where';
import { isFolder, pathFrom } from '../simulator/support/folders';
import { nearestSettingsFile } from '../simulator/support/settings-file';
import { axesOf, type Given } from '../simulator/sweep/axis-options';
import { AXIS_KEYS, RECORDED_KEYS } from '../simulator/sweep/schema';
import { checkedLaunch, imagesIn, settingsIn } from './launch-arguments';
import type { SweepJob } from './sweep-protocol';

/** Its paths are from the folder of the results, so that the command can open its points too. */
export function planOfLaunch({ configuration, program, settingsFrom, answers, file }: SweepJob): SweepPlan {
  const near = (path: string): string => pathFrom(dirname(file), path);
  const launch = checkedLaunch(configuration);
  const own = settingsIn(launch);
  const storedFor = (path: string): string | undefined => nearestSettingsFile(isFolder(path) ? path : dirname(path));
  // A sweep reads the `hartbeat.json` of its program, which in a build folder may not be that of the source.
  const isSameFile = storedFor(program) === storedFor(settingsFrom);
  const settings = withPaths(isSameFile ? own : settingsFor(settingsFrom, own), near);
  const { axes, define } = axesOf(answers.axes);
  const isVaried = (kind: Given[0]): boolean => axes.some((axis) => axis.kind === kind);
  for (const kind of AXIS_KEYS) {
    const value = settings[kind];
    if (value !== undefined && !isVaried(kind)) axes.push({ kind, values: [value] });
  }
  const isMacroVaried = (macro: string): boolean =>
    axes.some(({ kind, name }) => kind === 'define' && name === macro.split('=')[0]);
  const shared = {
    ...settings,
    define: [...(settings.define ?? []).filter((macro) => !isMacroVaried(macro)), ...define],
  };
  const hasValue = (key: keyof typeof shared): boolean => [shared[key] ?? []].flat().length > 0;
  return {
    programs: [program, ...imagesIn(launch)].map(near),
    axes,
    settings: picked(shared, RECORDED_KEYS.filter(hasValue)),
    regions: answers.regions.map(parseRegion),
    maxCycles: answers.maxCycles,
  };
}

/** The settings of a launch that no point of a sweep can have. */
export function unusedIn({ configuration }: SweepJob): string[] {
  const launch = checkedLaunch(configuration);
  return [...keysOfKind('host'), 'inputs' as const, ...keysOfKind('check')].filter((key) => launch[key]);
}
