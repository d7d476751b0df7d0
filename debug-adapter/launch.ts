/** Checks the arguments of a launch, and loads the program. */

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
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
import { findDialect, findOptimizeLevel } from '../simulator/settings';
import { resolveName } from '../simulator/support/extending';
import { SOURCE_FILE } from '../simulator/support/paths';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { open } from '../simulator/sweep/open';
import { buildProgram } from '../simulator/toolchain/build';
import { BuildError } from '../simulator/toolchain/compile';
import type { Client } from './client';
import { Inputs } from './inputs';
import { cycleOf, type Profiling, startProfiling } from './profiling';
import { whatIfOf } from './what-if';

export interface LaunchArguments {
  readonly program?: unknown;
  readonly board?: unknown;
  readonly core?: unknown;
  readonly svd?: unknown;
  readonly checkFenceI?: unknown;
  readonly checkSfence?: unknown;
  readonly harts?: unknown;
  readonly turn?: unknown;
  readonly march?: unknown;
  readonly images?: unknown;
  readonly dialect?: unknown;
  readonly include?: unknown;
  readonly define?: unknown;
  readonly optimize?: unknown;
  readonly extensions?: unknown;
  readonly cwd?: unknown;
  readonly semihostingFolder?: unknown;
  readonly sourceMap?: unknown;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
  readonly hex?: boolean;
  readonly profile?: unknown;
  readonly point?: unknown;
  readonly stopAtCycle?: unknown;
  readonly stopOnHart?: unknown;
  readonly inputs?: unknown;
}

/** The program being debugged. */
export interface Target {
  readonly machine: Machine;
  readonly debugger: Debugger;
  readonly sources: Sources;
  readonly inputs: Inputs;
  /** In milliseconds since 1970. */
  readonly builtAt: number;
  readonly profiling: Profiling | undefined;
  readonly stopsOnEntry: boolean;
  readonly stopAtCycle: number | undefined;
  /** Run Without Debugging, or a profile: nothing stops it but its end. */
  readonly isFreeRunning: boolean;
}

/** A machine at reset, and where it came from. */
interface Loaded extends Pick<Target, 'machine' | 'builtAt'> {
  readonly program: string;
  /** For the sources, besides `cwd`. */
  readonly folders: readonly string[];
  readonly cycleLimit?: number | undefined;
  /** Makes the machine again. */
  withPrices(prices: Prices): Machine;
}

/** A point of a sweep has its own. */
const MACHINE_KEYS = [
  ...['board', 'core', 'svd', 'checkFenceI', 'checkSfence', 'harts', 'turn', 'march', 'images', 'dialect', 'include'],
  ...['define', 'optimize', 'extensions', 'semihostingFolder'],
] as (keyof LaunchArguments)[];

export function launch(given: LaunchArguments, client: Client): Target {
  const cwd = textIn(given, 'cwd');
  const name = textIn(given, 'program');
  if (!name)
    throw new InputError('the launch configuration needs a "program": an ELF, Intel HEX, binary or source file');
  // Going backwards replays the run, and with it the warnings.
  const warned = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!warned.has(warning)) client.note(`warning: ${warning}`);
    warned.add(warning);
  };
  const file = resolve(cwd ?? '', name);
  const options = { onWarning, profile: true, reversible: true };
  const isPoint = given.point !== undefined || SAVED_SWEEP.test(file);
  const loaded = (isPoint ? loadPoint : loadProgram)(file, given, options, client);
  const { builtAt, program, folders, cycleLimit } = loaded;
  const sourceMap = sourceMapOf(given.sourceMap ?? {});
  const sources = new Sources({ program, folders: [...(cwd ? [cwd] : []), ...folders], sourceMap });
  const asked = whatIfOf(given.profile, loaded.machine, { sources, onWarning });
  const machine = asked ? loaded.withPrices(asked.whatIf.prices) : loaded.machine;
  const profiling = startProfiling(given.profile, machine, { sources, onWarning, asked });
  const session = new Debugger(machine);
  session.cycleLimit = cycleLimit;
  followTasks(session);
  const inputs = new Inputs(session);
  inputs.schedule(given.inputs ?? []);
  machine.hartId = countIn(given, 'stopOnHart') ?? 0;
  const isFreeRunning = given.noDebug === true || profiling !== undefined;
  return {
    machine,
    debugger: session,
    sources,
    inputs,
    builtAt,
    profiling,
    stopsOnEntry: given.stopOnEntry === true && !isFreeRunning,
    stopAtCycle: isFreeRunning ? undefined : cycleOf(given.stopAtCycle, 'stopAtCycle'),
    isFreeRunning,
  };
}

function textIn(given: LaunchArguments, key: keyof LaunchArguments): string | undefined {
  const value = given[key] ?? '';
  if (typeof value !== 'string') throw new InputError(`"${key}" in the launch configuration must be a string`);
  return value || undefined;
}

function countIn(given: LaunchArguments, key: 'harts' | 'turn' | 'stopOnHart' | 'point'): number | undefined {
  const value = given[key];
  if (value === undefined || typeof value === 'number') return value;
  throw new InputError(`"${key}" in the launch configuration must be a number`);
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
  return { machine, program, builtAt, folders: [folder], cycleLimit: maxCycles, withPrices };
}

function loadProgram(program: string, given: LaunchArguments, options: PointOptions, client: Client): Loaded {
  const text = (key: keyof LaunchArguments): string | undefined => textIn(given, key);
  const list = (key: 'include' | 'define' | 'extensions' | 'images'): string[] => {
    const value = given[key] ?? [];
    if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
    throw new InputError(`"${key}" in the launch configuration must be a list of strings`);
  };
  const cwd = text('cwd');
  const located = (key: 'board' | 'core'): string | undefined =>
    text(key) && resolveName(cwd ?? '', text(key) as string);
  const dialect = text('dialect');
  const svd = text('svd');
  const optimize = text('optimize');
  const semihostingFolder = text('semihostingFolder');
  const flag = (key: 'checkFenceI' | 'checkSfence'): boolean | undefined => {
    const value = given[key];
    if (value === undefined || typeof value === 'boolean') return value;
    throw new InputError(`"${key}" in the launch configuration must be true or false`);
  };
  const settings = settingsFor(program, {
    board: located('board'),
    core: located('core'),
    svd: svd && resolve(cwd ?? '', svd),
    checkFenceI: flag('checkFenceI'),
    checkSfence: flag('checkSfence'),
    harts: countIn(given, 'harts'),
    turn: countIn(given, 'turn'),
    march: text('march'),
    dialect: dialect === undefined ? undefined : findDialect(dialect),
    include: list('include').map((folder) => resolve(cwd ?? '', folder)),
    define: list('define'),
    optimize: optimize && findOptimizeLevel(optimize),
    extensions: list('extensions').map((path) => resolve(cwd ?? '', path)),
  });
  const isSource = SOURCE_FILE.test(program);
  const startedAt = Date.now();
  const firmware = isSource ? build(program, settings, client) : Firmware.read(program);
  const programs = [firmware, ...list('images').map((image) => Firmware.read(resolve(cwd ?? '', image)))];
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
  return { machine: withPrices(), program, builtAt, folders: [], withPrices };
}

function build(source: string, settings: Settings, client: Client): Firmware {
  const show = (log: string): void => {
    if (log !== '') client.send('output', { category: 'console', output: log });
  };
  try {
    const { firmware, log } = buildProgram(source, settings);
    show(log);
    return firmware;
  } catch (error) {
    if (error instanceof BuildError) show(error.log);
    throw error;
  }
}

function sourceMapOf(value: unknown): Record<string, string> {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  if (isObject && Object.values(value).every((folder) => typeof folder === 'string'))
    return value as Record<string, string>;
  throw new InputError('"sourceMap" in the launch configuration must map folders to folders, as in {"/build": "src"}');
}
