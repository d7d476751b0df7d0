/** The first half of a launch: works out which program is meant, and has it built. */

import { dirname, resolve } from 'node:path';
import { type Firmware, type Settings, settingsFor } from '../simulator';
import { buildSettingsIn } from '../simulator/machine/settings';
import { prepare } from '../simulator/project/prepare';
import { requestFor } from '../simulator/project/request';
import { baseName } from '../simulator/support/file-name';
import { isFolder } from '../simulator/support/folders';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../simulator/support/paths';
import { nearestSettingsFile } from '../simulator/support/settings-file';
import { buildProgram } from '../simulator/toolchain/build';
import { BuildError, runSteps } from '../simulator/toolchain/commands';
import { problemsIn } from '../simulator/toolchain/problems';
import type { Building } from './building';
import { isPoint, programIn, settingsIn } from './launch-arguments';
import type { LaunchArguments } from './launch-schema';

export interface Made {
  /** An image, or the source that `compiled` is of. */
  readonly program: string;
  readonly compiled?: { readonly firmware: Firmware; readonly startedAt: number };
  /** The command of a project that has just built the image. */
  readonly builtBy?: string | undefined;
  /** The path from which the search for `hartbeat.json` starts. */
  readonly settingsFrom: string;
  readonly settings: Settings;
}

/** Absent for a point of a sweep, which builds its own. */
export async function buildFor(given: LaunchArguments, building: Building): Promise<Made | undefined> {
  if (isPoint(given)) return undefined;
  const subject = programIn(given);
  const { cwd } = given;
  const own = settingsIn(given);
  const folder = resolve(cwd ?? (isFolder(subject) ? subject : dirname(subject)));
  const request = requestFor(subject, own, buildSettingsIn(own, folder));
  const {
    file: program,
    builtBy,
    advice,
  } = await prepare({ ...request, boundary: cwd && resolve(cwd), isInferred: given.isInferred === true }, building);
  // A program that was only found keeps its own settings.
  const settingsFrom = !builtBy && nearestSettingsFile(dirname(program)) ? program : subject;
  const settings = settingsFor(settingsFrom, own);
  if (!SOURCE_FILE.test(program)) return { program, builtBy, settingsFrom, settings };
  const startedAt = Date.now();
  const firmware = await compile(program, settings, building, advice);
  return { program, settingsFrom, settings, compiled: { firmware, startedAt } };
}

/** With Hartbeat's own build. */
async function compile(
  source: string,
  settings: Settings,
  building: Building,
  advice: string | undefined,
): Promise<Firmware> {
  const show = (log: string, succeeded: boolean): void => {
    for (const line of log === '' ? [] : log.trimEnd().split('\n')) building.printed(line);
    // The language server marks those of assembly.
    const problems = problemsIn(log, [dirname(source)]).filter(({ file }) => !ASSEMBLY_FILE.test(file));
    building.finished({ succeeded, problems, isIncremental: false });
  };
  building.showProgress(`Compiling ${baseName(source)}`);
  try {
    const { firmware, log } = await runSteps(buildProgram([source], settings), building.signal);
    show(log, true);
    return firmware;
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    show(error.log, false);
    throw error.advised(advice);
  }
}
