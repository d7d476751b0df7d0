/** The arguments that choose a program and a machine, which several commands share. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  BOARDS,
  CORES,
  DIALECT_CHOICES,
  ENGINES,
  type EngineName,
  Firmware,
  Machine,
  type MachineOptions,
  type Settings,
  Sources,
  settingsFor,
} from '../simulator';
import type { AssemblyOptions } from '../simulator/assembler';
import { ASSEMBLY_FILE } from '../simulator/support/paths';
import { printNote } from './output';

export interface MachineFlags extends Settings {
  readonly march?: string;
  readonly extension?: readonly string[];
}

export interface RunFlags extends MachineFlags {
  readonly engine: EngineName;
  readonly maxCycles?: number;
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function addBoardOptions(command: Command): Command {
  const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(', ');
  return command
    .option('--board <name>', `${names(BOARDS)}, or a .board.json file (default: by the program's addresses)`)
    .option('--core <name>', `${names(CORES)}, or a .core.json file (default: the board's)`);
}

export function addSourceOptions(command: Command): Command {
  const dialect = new Option('--dialect <name>', 'whose syntax and ecall services the program uses (default: auto)');
  return command
    .option('--extension <file>', 'custom instructions: a CoreDSL or C++ file, or a folder of them', collect)
    .option('--march <isa>', "the ISA to assemble for, such as rv32im (default: the core's)")
    .addOption(dialect.choices(DIALECT_CHOICES))
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=text]>', 'define a macro of the C preprocessor', collect);
}

export function addMachineOptions(command: Command): Command {
  command.argument('<program...>', 'ELF, Intel HEX, raw binary or assembly; the first gives the entry point');
  return addSourceOptions(addBoardOptions(command))
    .option('--svd <file>', 'a CMSIS-SVD file, whose peripherals become named registers where the board has no model')
    .option('--check-fence-i', 'warn when rewritten code runs with no fence.i, on a core with an instruction cache');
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

export function sourcesOf(program: string): Sources {
  return new Sources({ program, folders: [process.cwd()] });
}

/** All the assembly among `files` is linked into one program, which takes the place of the first. */
export async function loadPrograms(files: readonly string[], options: AssemblyOptions): Promise<Firmware[]> {
  const sources = files.filter((file) => ASSEMBLY_FILE.test(file));
  const programs = files.filter((file) => !sources.includes(file)).map((file) => Firmware.read(file));
  if (sources.length > 0) {
    const { assembleSources, firmwareOf } = await import('./sources');
    programs.splice(files.indexOf(sources[0]), 0, firmwareOf(assembleSources(sources, options)));
  }
  for (const program of programs) program.onWarning = onWarning;
  return programs;
}

export function settingsOf(program: string, flags: MachineFlags): Settings {
  return settingsFor(program, { ...flags, extensions: flags.extension });
}

export async function createMachine(
  files: readonly string[],
  flags: MachineFlags,
  options: MachineOptions,
): Promise<Machine> {
  const settings = settingsOf(files[0], flags);
  return new Machine(await loadPrograms(files, { ...settings, march: flags.march }), {
    ...settings,
    onWarning,
    ...options,
  });
}

export function onWarning(message: string): void {
  printNote(`warning: ${message}`);
}

export function parseCount(text: string): number {
  const count = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, ''));
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new InvalidArgumentError('Give a whole number, such as 1000000 or 1e6.');
}
