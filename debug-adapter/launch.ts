/** Builds and loads the program of a launch. */

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import {
  Firmware,
  InputError,
  Machine,
  type PointOptions,
  type Prices,
  type Settings,
  Sources,
  settingsFor,
} from '../simulator';
import { Debugger, followTasks } from '../simulator/debug';
import { describeOutdated, outdatedSources } from '../simulator/debug/program-sources';
import { prepare, requestFor } from '../simulator/project/prepare';
import { baseName } from '../simulator/support/file-name';
import { isFolder } from '../simulator/support/folders';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../simulator/support/paths';
import { nearestSettingsFile } from '../simulator/support/settings-file';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { open } from '../simulator/sweep/open';
import { buildProgram } from '../simulator/toolchain/build';
import { BuildError, runSteps } from '../simulator/toolchain/commands';
import { problemsIn } from '../simulator/toolchain/problems';
import type { ProgramEvent } from './build-protocol';
import type { Building } from './building';
import type { Client } from './client';
import { Inputs } from './inputs';
import {
  buildIn,
  countIn,
  type EditorArguments,
  type LaunchArguments,
  listIn,
  settingsIn,
  sourceMapIn,
  textIn,
} from './launch-arguments';
import { cycleOf, type Profiling, startProfiling } from './profiling';
import { whatIfOf } from './what-if';

/** The program being debugged. */
export interface Target extends ProgramEvent {
  readonly machine: Machine;
  readonly debugger: Debugger;
  readonly sources: Sources;
  readonly inputs: Inputs;
  readonly profiling: Profiling | undefined;
  readonly stopsOnEntry: boolean;
  readonly stopAtCycle: number | undefined;
  /** Run Without Debugging, or a profile: nothing stops it but its end. */
  readonly isFreeRunning: boolean;
}

/** A machine at reset, and where it came from. */
interface Loaded extends Pick<Target, 'machine' | 'builtAt' | 'settingsFrom'> {
  readonly program: string;
  /** The command of a project that has just built it. */
  readonly builtBy?: string | undefined;
  /** For the sources, besides `cwd`. */
  readonly folders: readonly string[];
  readonly cycleLimit?: number | undefined;
  /** Makes the machine again. */
  withPrices(prices: Prices): Machine;
}

/** A point of a sweep has its own. */
const MACHINE_KEYS = [
  ...['board', 'core', 'svd', 'checkFenceI', 'checkSfence', 'harts', 'turn', 'march', 'images', 'dialect', 'include'],
  ...['define', 'optimize', 'extensions', 'semihostingFolder', 'build', 'target'],
] as (keyof LaunchArguments)[];

export async function launch(
  given: LaunchArguments & EditorArguments,
  client: Client,
  building: Building,
): Promise<Target> {
  const cwd = textIn(given, 'cwd');
  const name = textIn(given, 'program');
  if (!name)
    throw new InputError(
      'the launch configuration needs a "program": an ELF, Intel HEX, binary or source file, or a folder',
    );
  // Going backwards replays the run, and with it the warnings.
  const warned = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!warned.has(warning)) client.note(`warning: ${warning}`);
    warned.add(warning);
  };
  const file = resolve(cwd ?? '', name);
  const options = { onWarning, profile: true, reversible: true };
  const isPoint = given.point !== undefined || SAVED_SWEEP.test(file);
  const sourceMap = sourceMapIn(given);
  const loaded = isPoint ? loadPoint(file, given, options, client) : await loadProgram(file, given, options, building);
  const { builtAt, settingsFrom, program, folders, cycleLimit } = loaded;
  const sources = new Sources({ program, folders: [...(cwd ? [cwd] : []), ...folders], sourceMap });
  const asked = whatIfOf(given.profile, loaded.machine, { sources, onWarning });
  const machine = asked ? loaded.withPrices(asked.whatIf.prices) : loaded.machine;
  const profiling = startProfiling(given.profile, machine, { sources, onWarning, asked });
  const session = new Debugger(machine);
  session.cycleLimit = cycleLimit;
  session.hasSource = (path) => sources.find(path) !== undefined;
  followTasks(session);
  const inputs = new Inputs(session);
  inputs.schedule(given.inputs ?? []);
  machine.hartId = countIn(given, 'stopOnHart') ?? 0;
  const isFreeRunning = given.noDebug === true || profiling !== undefined;
  const outdated = machine.programs.flatMap((each, index) => {
    const changed = SOURCE_FILE.test(each.file) ? [] : outdatedSources(each, sources);
    if (changed.length > 0)
      client.notify('warning', describeOutdated(each.file, changed, index === 0 ? loaded.builtBy : undefined));
    return changed;
  });
  return {
    machine,
    debugger: session,
    sources,
    inputs,
    builtAt,
    settingsFrom,
    outdated,
    profiling,
    stopsOnEntry: given.stopOnEntry === true && !isFreeRunning,
    stopAtCycle: isFreeRunning ? undefined : cycleOf(given.stopAtCycle, 'stopAtCycle'),
    isFreeRunning,
  };
}

function loadPoint(file: string, given: LaunchArguments, options: PointOptions, client: Client): Loaded {
  const point = countIn(given, 'point');
  if (point === undefined || !SAVED_SWEEP.test(file))
    throw new InputError('to open a point of a sweep, give its JSON file as "program" and its number as "point"');
  const stray = MACHINE_KEYS.find((key) => given[key] !== undefined);
  if (stray) throw new InputError(`"${stray}" cannot be set for a point of a sweep, which has its own machine`);
  const startedAt = Date.now();
  const { machine, folder, maxCycles, description } = open(file, point, { ...options, folder: textIn(given, 'cwd') });
  const withPrices = (): never => {
    throw new InputError('a point of a sweep cannot be given other prices; profile its program instead');
  };
  client.note(description);
  const [{ file: program }] = machine.programs;
  const builtAt = SOURCE_FILE.test(program) ? startedAt : statSync(program).mtimeMs;
  return { machine, program, builtAt, settingsFrom: program, folders: [folder], cycleLimit: maxCycles, withPrices };
}

async function loadProgram(
  subject: string,
  given: LaunchArguments & EditorArguments,
  options: PointOptions,
  building: Building,
): Promise<Loaded> {
  const cwd = textIn(given, 'cwd');
  const home = isFolder(subject) ? subject : dirname(subject);
  const own = settingsIn(given);
  const images = listIn(given, 'images').map((image) => resolve(cwd ?? '', image));
  const semihostingFolder = textIn(given, 'semihostingFolder');
  const request = requestFor(subject, own, {
    build: buildIn(given, resolve(cwd ?? home)),
    target: textIn(given, 'target'),
  });
  const startedAt = Date.now();
  const {
    file: program,
    builtBy,
    advice,
  } = await prepare({ ...request, boundary: cwd && resolve(cwd), isInferred: given.isInferred === true }, building);
  const isSource = SOURCE_FILE.test(program);
  // A program that was only found keeps its own settings.
  const settingsFrom = !builtBy && nearestSettingsFile(dirname(program)) ? program : subject;
  const settings = settingsFrom === subject ? request.settings : settingsFor(program, own);
  const firmware = isSource ? await compile(program, settings, building, advice) : Firmware.read(program);
  const programs = [firmware, ...images.map((image) => Firmware.read(image))];
  for (const each of programs) each.onWarning = (warning) => options.onWarning?.(warning);
  const withPrices = (prices?: Prices): Machine =>
    new Machine(programs, {
      ...settings,
      ...options,
      semihostingFolder: semihostingFolder && resolve(cwd ?? '', semihostingFolder),
      echoesInput: true,
      prices,
    });
  const builtAt = isSource ? startedAt : statSync(program).mtimeMs;
  return { machine: withPrices(), program, builtAt, builtBy, settingsFrom, folders: builtBy ? [home] : [], withPrices };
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
