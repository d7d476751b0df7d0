/** The arguments that choose a program and a machine, which several commands share. */

import { type Command, Option } from 'commander';
import { ENGINES, type EngineName, InputError, Machine, type MachineOptions, openSweepPoint } from '../simulator';
import {
  type GivenSettings,
  keysOfKind,
  POINT_KEYS,
  picked,
  refusedByPoint,
  SETTING_KEYS,
} from '../simulator/machine/settings';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { printNote } from './output';
import { loadPrograms, onWarning, warnIfOutdated } from './programs';
import { addSettingOptions, collect, optionNamed, parseCount } from './setting-options';

export interface MachineFlags extends GivenSettings {
  readonly point?: number;
  /** `createMachine` fills it in for a point of a sweep that ended at its limit. */
  maxCycles?: number;
}

export interface RunFlags extends MachineFlags {
  readonly engine: EngineName;
}

export const PROGRAM_KINDS = "ELF, Intel HEX, UF2, raw binary, a source or a project's folder";

/** The settings that say which instructions a program has and where it lies, for the commands that do not run it. */
export const TARGET_KEYS = ['board', 'core', 'march', 'dialect', 'extensions'] as const;

export function addMachineOptions(command: Command): Command {
  command.argument('<program...>', `${PROGRAM_KINDS}; the first gives the entry point`);
  return addSettingOptions(command, SETTING_KEYS).option(
    '--point <number>',
    'the program is a saved sweep: take the machine and input of this point',
    parseCount,
  );
}

/** For the commands that run several machines: the settings that those share, which are all that it has no option for yet. */
export function addSharedOptions(command: Command): Command {
  const isShared = (key: string): boolean => !command.options.some((option) => option.attributeName() === key);
  return addSettingOptions(command, keysOfKind('machine', 'source', 'project').filter(isShared));
}

/** For the commands that run firmware to its end. */
export function addRunOptions(command: Command): Command {
  const engine = new Option('--engine <engine>', 'verify runs both in lockstep').choices(ENGINES).default('auto');
  return addCycleLimit(addMachineOptions(command).addOption(engine), 'stop with status 124');
}

export function addCycleLimit(command: Command, effect = 'stop'): Command {
  return command.option('--max-cycles <count>', `${effect} after this many cycles`, parseCount);
}

export function addRegionOption(command: Command): Command {
  const where = 'a function, FILE:FIRST-LAST, or FROM..TO with a symbol, an address or FILE:LINE on each side';
  return command.option('--region <name=where>', `time each pass through ${where}`, collect);
}

export async function createMachine(
  files: readonly string[],
  flags: MachineFlags,
  options: MachineOptions,
): Promise<Machine> {
  if (flags.point !== undefined || SAVED_SWEEP.test(files[0])) return machineOfPoint(files, flags, options);
  const { programs, settings } = await loadPrograms(files, flags);
  return new Machine(programs, { ...settings, ...picked(flags, keysOfKind('host')), onWarning, ...options });
}

async function machineOfPoint(
  files: readonly string[],
  flags: MachineFlags,
  options: MachineOptions,
): Promise<Machine> {
  const { point } = flags;
  if (point === undefined || files.length > 1 || !SAVED_SWEEP.test(files[0]))
    throw new InputError(
      'to run a point of a sweep, give its JSON file as the one program, and --point with its number',
    );
  const [stray] = refusedByPoint(flags);
  if (stray)
    throw new InputError(`${optionNamed(stray)} cannot be given for a point of a sweep, which has its own machine`);
  const { machine, maxCycles, description } = await openSweepPoint(files[0], point, {
    onWarning,
    ...picked(flags, POINT_KEYS),
    ...options,
  });
  printNote(description);
  for (const program of machine.programs) warnIfOutdated(program);
  flags.maxCycles ??= maxCycles;
  return machine;
}
