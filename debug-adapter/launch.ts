/** The second half of a launch: puts the program on a machine, under a debugger. */

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Firmware, InputError, Machine, type PointOptions, type Prices, Sources } from '../simulator';
import { Debugger, followTasks } from '../simulator/debug';
import { describeOutdated, outdatedSources, sourceFilesOf } from '../simulator/debug/program-sources';
import { keysOfKind, POINT_KEYS, picked, refusedByPoint } from '../simulator/machine/settings';
import { noting } from '../simulator/support/files';
import { SOURCE_FILE } from '../simulator/support/paths';
import { settingsFileFor } from '../simulator/support/settings-file';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { open } from '../simulator/sweep/open';
import type { ProgramEvent } from './build-protocol';
import type { Client } from './client';
import { Inputs } from './inputs';
import { imagesIn, programIn, settingsIn } from './launch-arguments';
import type { Made } from './launch-build';
import type { LaunchArguments } from './launch-schema';
import { type Profiling, startProfiling } from './profiling';
import { checkSameRun, identityOf, stampsOf } from './provenance';
import { whatIfOf } from './what-if';

/** The program being debugged. */
export interface Target {
  readonly about: ProgramEvent;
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
interface Loaded extends Pick<ProgramEvent, 'builtAt' | 'settingsFrom'> {
  readonly machine: Machine;
  readonly program: string;
  /** For the sources, besides `cwd`. */
  readonly folders: readonly string[];
  readonly cycleLimit?: number | undefined;
  /** Makes the machine again. */
  withPrices(prices: Prices): Machine;
}

/** `made` is absent for a point of a sweep. `known` are the sources as an earlier launch of this build has read them. */
export function launch(given: LaunchArguments, client: Client, made: Made | undefined, known?: Sources): Target {
  const { cwd, sourceMap = {} } = given;
  // Going backwards replays the run, and with it the warnings.
  const warned = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!warned.has(warning)) client.note(`warning: ${warning}`);
    warned.add(warning);
  };
  const options = { onWarning, profile: true, reversible: true };
  const read = new Set<string>();
  const loaded = noting(read, () =>
    made ? loadProgram(given, made, options) : loadPoint(programIn(given), given, options, client),
  );
  const { program, folders, cycleLimit } = loaded;
  const sources = known ?? new Sources({ program, folders: [...(cwd ? [cwd] : []), ...folders], sourceMap });
  const about = describe(loaded, read, sources, made, client);
  checkSameRun(about.identity, given.sameRunAs);
  const profile = given.profile === true ? {} : given.profile || undefined;
  const asked = profile && whatIfOf(profile, loaded.machine, { sources, onWarning });
  const machine = asked ? loaded.withPrices(asked.whatIf.prices) : loaded.machine;
  const profiling = profile && startProfiling(profile, machine, { sources, onWarning, asked });
  const session = new Debugger(machine);
  session.cycleLimit = cycleLimit;
  session.hasSource = (path) => sources.find(path) !== undefined;
  followTasks(session);
  const inputs = new Inputs(session);
  inputs.schedule(given.inputs ?? []);
  machine.hartId = given.stopOnHart ?? 0;
  const isFreeRunning = given.noDebug === true || profiling !== undefined;
  return {
    machine,
    debugger: session,
    sources,
    inputs,
    about,
    profiling,
    stopsOnEntry: given.stopOnEntry === true && !isFreeRunning,
    stopAtCycle: isFreeRunning ? undefined : given.stopAtCycle,
    isFreeRunning,
  };
}

/** `read` are the files that loading has read. It warns of a program that is older than its sources. */
function describe(
  { machine, builtAt, settingsFrom }: Loaded,
  read: ReadonlySet<string>,
  sources: Sources,
  made: Made | undefined,
  client: Client,
): ProgramEvent {
  const sourceFiles = machine.programs.map((each) => sourceFilesOf(each, sources));
  const outdated = machine.programs.flatMap((each, index) => {
    const changed = SOURCE_FILE.test(each.file) ? [] : outdatedSources(each, sources, sourceFiles[index]);
    if (changed.length > 0)
      client.notify('warning', describeOutdated(each.file, changed, index === 0 ? made?.builtBy : undefined));
    return changed;
  });
  const images = machine.programs.map(({ file }) => resolve(file));
  const ofMachine = [...read].filter((file) => !images.includes(file));
  // A build may write its program again when nothing has changed.
  const unbuilt = images.slice(made?.builtBy || made?.compiled ? 1 : 0);
  const others = [...ofMachine, ...unbuilt, settingsFileFor(settingsFrom) ?? []].flat();
  return {
    ...{ settingsFrom, builtAt, outdated, launchedAt: Date.now() },
    identity: identityOf(machine, made?.settings ?? {}, ofMachine),
    stamps: { sources: stampsOf(sourceFiles.flat()), others: stampsOf(others) },
  };
}

function loadPoint(file: string, given: LaunchArguments, options: PointOptions, client: Client): Loaded {
  const { point, cwd } = given;
  if (point === undefined || !SAVED_SWEEP.test(file))
    throw new InputError('to open a point of a sweep, give its JSON file as "program" and its number as "point"');
  const [stray] = given.images ? ['images'] : refusedByPoint(given);
  if (stray) throw new InputError(`"${stray}" cannot be set for a point of a sweep, which has its own machine`);
  const startedAt = Date.now();
  const { machine, folder, maxCycles, description } = open(file, point, {
    ...options,
    ...picked(given, POINT_KEYS),
    folder: cwd,
  });
  const withPrices = (): never => {
    throw new InputError('a point of a sweep cannot be given other prices; profile its program instead');
  };
  client.note(description);
  const [{ file: program }] = machine.programs;
  const builtAt = SOURCE_FILE.test(program) ? startedAt : statSync(program).mtimeMs;
  return { machine, program, builtAt, settingsFrom: program, folders: [folder], cycleLimit: maxCycles, withPrices };
}

function loadProgram(given: LaunchArguments, made: Made, options: PointOptions): Loaded {
  const { program, compiled, settingsFrom, settings } = made;
  const images = imagesIn(given).map((image) => Firmware.read(image));
  const programs = [compiled?.firmware ?? Firmware.read(program), ...images];
  for (const each of programs) each.onWarning = (warning) => options.onWarning?.(warning);
  const withPrices = (prices?: Prices): Machine =>
    new Machine(programs, {
      ...settings,
      ...options,
      ...picked(settingsIn(given), keysOfKind('host')),
      echoesInput: true,
      prices,
    });
  const builtAt = compiled?.startedAt ?? statSync(program).mtimeMs;
  return { machine: withPrices(), program, builtAt, settingsFrom, folders: [], withPrices };
}
