/** The arguments that choose a program and a machine, which several commands share. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  BOARDS,
  CORES,
  DIALECT_CHOICES,
  ENGINES,
  type EngineName,
  InputError,
  Machine,
  type MachineOptions,
  openSweepPoint,
  type Settings,
  settingsFor,
} from '../simulator';
import { OPTIMIZE_LEVELS } from '../simulator/machine/settings';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import type { BuildFlags } from './building';
import { printNote } from './output';
import { loadPrograms, onWarning, warnIfOutdated } from './programs';

export interface MachineFlags extends Settings, BuildFlags {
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
    .option('--march <isa>', "the ISA to assemble for, and that of a HEX, UF2 or binary file (default: the core's)")
    .addOption(dialect.choices(DIALECT_CHOICES))
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=text]>', 'define a macro of the C preprocessor', collect);
}

export const PROGRAM_KINDS = "ELF, Intel HEX, UF2, raw binary, a source or a project's folder";

/** For the commands that take a program, which may have to be built first. */
export function addBuildOptions(command: Command): Command {
  const level = new Option('-O, --optimize <level>', 'for C and C++ that Hartbeat builds itself (default: 0)');
  return addSourceOptions(command)
    .addOption(level.choices(OPTIMIZE_LEVELS))
    .option('--target <name>', 'which program of a project to build')
    .option('--build <command>', "build the source or folder with this, in place of the project's own command")
    .option('--no-build', "use no project's build");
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
  command.argument('<program...>', `${PROGRAM_KINDS}; the first gives the entry point`);
  return addBuildOptions(addBoardOptions(command))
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

export function settingsOf(program: string, flags: MachineFlags): Settings {
  return settingsFor(program, withExtensions(flags));
}

/** The option that can be repeated is in the singular, and its setting in the plural. */
export function withExtensions<Flags extends Pick<MachineFlags, 'extension'>>(
  flags: Flags,
): Flags & Pick<Settings, 'extensions'> {
  return { ...flags, extensions: flags.extension };
}

export async function createMachine(
  files: readonly string[],
  flags: MachineFlags,
  options: MachineOptions,
): Promise<Machine> {
  if (flags.point !== undefined || SAVED_SWEEP.test(files[0])) return machineOfPoint(files, flags, options);
  const { programs, settings } = await loadPrograms(files, withExtensions(flags));
  return new Machine(programs, {
    ...settings,
    semihostingFolder: flags.semihostingFolder,
    onWarning,
    ...options,
  });
}

/** A point has its own. */
const MACHINE_FLAGS = [
  ...['board', 'core', 'svd', 'extension', 'march', 'dialect', 'include', 'define', 'harts', 'turn'],
  ...['semihostingFolder', 'optimize', 'build', 'target'],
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
  for (const program of machine.programs) warnIfOutdated(program);
  flags.maxCycles ??= maxCycles;
  return machine;
}

/** As it is typed. */
export function optionNamed(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function parseCount(text: string): number {
  const count = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, ''));
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new InvalidArgumentError('Give a whole number, such as 1000000 or 1e6.');
}
