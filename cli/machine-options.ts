/** The arguments that choose a program and a machine, which several commands share. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  BOARDS,
  CORES,
  ENGINES,
  type EngineName,
  Firmware,
  Machine,
  type MachineOptions,
  settingsFor,
} from '../simulator';
import { printNote } from './output';

export interface MachineFlags {
  readonly board?: string;
  readonly core?: string;
}

export interface RunFlags extends MachineFlags {
  readonly engine: EngineName;
  readonly maxCycles?: number;
}

export function addMachineOptions(command: Command): Command {
  const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(', ');
  return command
    .argument('<program...>', 'ELF, Intel HEX or raw binary; the first gives the entry point')
    .option('--board <name>', `${names(BOARDS)} (default: by the program's addresses)`)
    .option('--core <name>', `${names(CORES)} (default: the board's)`);
}

/** For the commands that run firmware to its end. */
export function addRunOptions(command: Command): Command {
  return addMachineOptions(command)
    .addOption(new Option('--engine <engine>', 'verify runs both in lockstep').choices(ENGINES).default('auto'))
    .option('--max-cycles <count>', 'stop with status 124 after this many cycles', parseCount);
}

export function createMachine(files: readonly string[], flags: MachineFlags, options: MachineOptions): Machine {
  const programs = files.map((file) => Firmware.read(file));
  for (const program of programs) program.onWarning = (message) => printNote(`warning: ${message}`);
  return new Machine(programs, { ...settingsFor(files[0], flags), ...options });
}

function parseCount(text: string): number {
  const count = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, ''));
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new InvalidArgumentError('Give a whole number, such as 1000000 or 1e6.');
}
