/** Checks the arguments of a launch, and loads the program. */

import { resolve } from 'node:path';
import { Debugger, Firmware, InputError, Machine, Sources, settingsFor } from '../simulator';

export interface LaunchArguments {
  readonly program?: unknown;
  readonly board?: unknown;
  readonly core?: unknown;
  readonly cwd?: unknown;
  readonly sourceMap?: unknown;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
}

/** The program being debugged. */
export interface Target {
  readonly machine: Machine;
  readonly debugger: Debugger;
  readonly sources: Sources;
  readonly stopsOnEntry: boolean;
  /** Run Without Debugging: nothing stops it but its end. */
  readonly isFreeRunning: boolean;
}

export function launch(given: LaunchArguments, onWarning: (message: string) => void): Target {
  const text = (key: 'program' | 'board' | 'core' | 'cwd'): string | undefined => {
    const value = given[key] ?? '';
    if (typeof value !== 'string') throw new InputError(`"${key}" in the launch configuration must be a string`);
    return value || undefined;
  };
  const cwd = text('cwd');
  const name = text('program');
  if (!name) throw new InputError('the launch configuration needs a "program": an ELF, Intel HEX or binary file');
  const program = resolve(cwd ?? '', name);
  const firmware = Firmware.read(program);
  firmware.onWarning = onWarning;
  const machine = new Machine([firmware], {
    ...settingsFor(program, { board: text('board'), core: text('core') }),
    profile: true,
  });
  return {
    machine,
    debugger: new Debugger(machine),
    sources: new Sources({ program, folders: cwd ? [cwd] : [], sourceMap: sourceMapOf(given.sourceMap ?? {}) }),
    stopsOnEntry: given.stopOnEntry === true && !given.noDebug,
    isFreeRunning: given.noDebug === true,
  };
}

function sourceMapOf(value: unknown): Record<string, string> {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  if (isObject && Object.values(value).every((folder) => typeof folder === 'string'))
    return value as Record<string, string>;
  throw new InputError('"sourceMap" in the launch configuration must map folders to folders, as in {"/build": "src"}');
}
