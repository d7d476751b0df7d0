/** The arguments that choose a program and a machine, which several commands share. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  BOARDS,
  CORES,
  DIALECT_CHOICES,
  ENGINES,
  type EngineName,
  Firmware,
  InputError,
  Machine,
  type MachineOptions,
  openSweepPoint,
  type Settings,
  Sources,
  settingsFor,
} from '../simulator';
import type { AssemblyOptions } from '../simulator/assembler';
import { ASSEMBLY_FILE } from '../simulator/support/paths';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { printNote } from './output';

export interface MachineFlags extends Settings {
  readonly semihostingFolder?: string;
  readonly extension?: readonly string[];
  readonly point?: number;
  /** `createMachine` fills it in for a point of a sweep that ended at its limit. */
  maxCycles?: number;
}

export interface RunFlags extends MachineFlags {
  readonly engine: EngineName;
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
    .option('--march <isa>', "the ISA to assemble for, and that of a HEX or binary file (default: the core's)")
    .addOption(dialect.choices(DIALECT_CHOICES))
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=text]>', 'define a macro of the C preprocessor', collect);
}

export function turnOption(): Option {
  return new Option('--turn <cycles>', 'how long each hart runs before the next (default: 50000)').argParser(
    parseCount,
  );
}

export function svdOption(): Option {
  return new Option(
    '--svd <file>',
    'a CMSIS-SVD file, whose peripherals become named registers where the board has no model',
  );
}

export function addMachineOptions(command: Command): Command {
  command.argument('<program...>', 'ELF, Intel HEX, raw binary or assembly; the first gives the entry point');
  return addSourceOptions(addBoardOptions(command))
    .addOption(svdOption())
    .option('--semihosting-folder <folder>', 'let the firmware read and write the files in this folder')
    .option('--harts <count>', 'the number of harts (default: 1)', parseCount)
    .addOption(turnOption())
    .option('--point <number>', 'the program is a saved sweep: take the machine and input of this point', parseCount)
    .option('--check-sfence', 'warn when a page is used with a stale translation')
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
  if (flags.point !== undefined || SAVED_SWEEP.test(files[0])) return machineOfPoint(files, flags, options);
  const settings = settingsOf(files[0], flags);
  return new Machine(await loadPrograms(files, settings), {
    ...settings,
    semihostingFolder: flags.semihostingFolder,
    onWarning,
    ...options,
  });
}

/** A point has its own. */
const MACHINE_FLAGS = [
  ...['board', 'core', 'svd', 'extension', 'march', 'dialect', 'include', 'define', 'harts', 'turn'],
  'semihostingFolder',
] as (keyof MachineFlags)[];

async function machineOfPoint(
  files: readonly string[],
  flags: MachineFlags,
  options: MachineOptions,
): Promise<Machine> {
  const { point, checkSfence, checkFenceI } = flags;
  if (point === undefined || files.length > 1 || !SAVED_SWEEP.test(files[0]))
    throw new InputError(
      'to run a point of a sweep, give its JSON file as the one program, and --point with its number',
    );
  const stray = MACHINE_FLAGS.find((key) => flags[key] !== undefined);
  if (stray)
    throw new InputError(`${optionNamed(stray)} cannot be given for a point of a sweep, which has its own machine`);
  const checks = { ...(checkSfence && { checkSfence }), ...(checkFenceI && { checkFenceI }) };
  const { machine, maxCycles, description } = await openSweepPoint(files[0], point, {
    onWarning,
    ...checks,
    ...options,
  });
  printNote(description);
  flags.maxCycles ??= maxCycles;
  return machine;
}

/** As it is typed. */
export function optionNamed(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function onWarning(message: string): void {
  printNote(`warning: ${message}`);
}

export function parseCount(text: string): number {
  const count = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, ''));
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new InvalidArgumentError('Give a whole number, such as 1000000 or 1e6.');
}
