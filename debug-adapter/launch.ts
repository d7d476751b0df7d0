/** Checks the arguments of a launch, and loads the program. */

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Firmware, InputError, Machine, type Settings, Sources, settingsFor } from '../simulator';
import { Debugger, followTasks } from '../simulator/debug';
import { findDialect, findOptimizeLevel } from '../simulator/settings';
import { resolveName } from '../simulator/support/extending';
import { SOURCE_FILE } from '../simulator/support/paths';
import { buildProgram } from '../simulator/toolchain/build';
import { BuildError } from '../simulator/toolchain/compile';
import type { Client } from './client';
import { Inputs } from './inputs';
import { cycleOf, type Profiling, startProfiling } from './profiling';

export interface LaunchArguments {
  readonly program?: unknown;
  readonly board?: unknown;
  readonly core?: unknown;
  readonly svd?: unknown;
  readonly checkFenceI?: unknown;
  readonly dialect?: unknown;
  readonly include?: unknown;
  readonly define?: unknown;
  readonly optimize?: unknown;
  readonly extensions?: unknown;
  readonly cwd?: unknown;
  readonly sourceMap?: unknown;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
  readonly hex?: boolean;
  readonly profile?: unknown;
  readonly stopAtCycle?: unknown;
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

export function launch(given: LaunchArguments, client: Client): Target {
  const text = (key: 'program' | 'board' | 'core' | 'svd' | 'dialect' | 'optimize' | 'cwd'): string | undefined => {
    const value = given[key] ?? '';
    if (typeof value !== 'string') throw new InputError(`"${key}" in the launch configuration must be a string`);
    return value || undefined;
  };
  const list = (key: 'include' | 'define' | 'extensions'): string[] => {
    const value = given[key] ?? [];
    if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
    throw new InputError(`"${key}" in the launch configuration must be a list of strings`);
  };
  const cwd = text('cwd');
  const name = text('program');
  if (!name)
    throw new InputError('the launch configuration needs a "program": an ELF, Intel HEX, binary or source file');
  const program = resolve(cwd ?? '', name);
  const located = (key: 'board' | 'core'): string | undefined =>
    text(key) && resolveName(cwd ?? '', text(key) as string);
  const dialect = text('dialect');
  const svd = text('svd');
  const optimize = text('optimize');
  const { checkFenceI } = given;
  if (checkFenceI !== undefined && typeof checkFenceI !== 'boolean')
    throw new InputError('"checkFenceI" in the launch configuration must be true or false');
  const settings = settingsFor(program, {
    board: located('board'),
    core: located('core'),
    svd: svd && resolve(cwd ?? '', svd),
    checkFenceI,
    dialect: dialect === undefined ? undefined : findDialect(dialect),
    include: list('include').map((folder) => resolve(cwd ?? '', folder)),
    define: list('define'),
    optimize: optimize && findOptimizeLevel(optimize),
    extensions: list('extensions').map((path) => resolve(cwd ?? '', path)),
  });
  const isSource = SOURCE_FILE.test(program);
  const startedAt = Date.now();
  const firmware = isSource ? build(program, settings, client) : Firmware.read(program);
  // Going backwards replays the run, and with it the warnings.
  const warned = new Set<string>();
  const onWarning = (warning: string): void => {
    if (!warned.has(warning)) client.note(`warning: ${warning}`);
    warned.add(warning);
  };
  firmware.onWarning = onWarning;
  const machine = new Machine([firmware], {
    ...settings,
    onWarning,
    profile: true,
    reversible: true,
    echoesInput: true,
  });
  const sources = new Sources({ program, folders: cwd ? [cwd] : [], sourceMap: sourceMapOf(given.sourceMap ?? {}) });
  const profiling = startProfiling(given.profile, machine, sources, onWarning);
  const session = new Debugger(machine);
  followTasks(session);
  const inputs = new Inputs(session);
  inputs.schedule(given.inputs ?? []);
  const isFreeRunning = given.noDebug === true || profiling !== undefined;
  return {
    machine,
    debugger: session,
    sources,
    inputs,
    builtAt: isSource ? startedAt : statSync(program).mtimeMs,
    profiling,
    stopsOnEntry: given.stopOnEntry === true && !isFreeRunning,
    stopAtCycle: isFreeRunning ? undefined : cycleOf(given.stopAtCycle, 'stopAtCycle'),
    isFreeRunning,
  };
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
