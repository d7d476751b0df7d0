/** `hartbeat compare` */

import { type Command, Option } from 'commander';
import {
  COMPARISON_FORMATS,
  type Compared,
  type ComparisonFormat,
  compareProfiles,
  formatComparison,
  InputError,
  MOST_RUNS,
  Profiler,
  parseRegion,
  type RegionRequest,
  readSavedProfile,
  type Stop,
} from '../simulator';
import { readInputFile } from '../simulator/support/files';
import { drive, isFailure, printSummary } from './drive';
import { ExitCode, isInterruption } from './exit-codes';
import {
  addCycleLimit,
  addRegionOption,
  addSourceOptions,
  collect,
  createMachine,
  type MachineFlags,
  onWarning,
  sourcesOf,
} from './machine-options';
import { checkResultFile, writeResult } from './output';

interface CompareFlags extends Omit<MachineFlags, 'board' | 'core'> {
  readonly board?: readonly string[];
  readonly core?: readonly string[];
  readonly region?: readonly string[];
  readonly input?: string;
  readonly maxCycles?: number;
  readonly format: ComparisonFormat;
  readonly output?: string;
}

type Run = () => Promise<{ profile: Compared; stop?: Stop }>;

const LARGEST_INPUT = 64 * 2 ** 20;
const SAVED = /\.json$/i;

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('compare builds, cores or boards by function and by region; the first is the baseline')
    .argument('<program...>', 'each is a program, or a profile that was saved with --format json')
    .option('--core <name>', 'run each program on this core; give it once for each core', collect)
    .option('--board <name>', 'the same for boards, which differ in their memories and wait states', collect);
  addCycleLimit(addRegionOption(addSourceOptions(command)))
    .option('--input <file>', "give this to each run's console; by default they get no input")
    .addOption(new Option('--format <format>', 'how to write it').choices(COMPARISON_FORMATS).default('table'))
    .option('-o, --output <file>', 'write the comparison here')
    .action(compare);
}

async function compare(files: string[], flags: CompareFlags): Promise<void> {
  const runs = await prepare(files, flags);
  if (flags.output) checkResultFile(flags.output, files);
  const profiles: Compared[] = [];
  let status = 0;
  for (let run = runs.shift(); run && status !== ExitCode.interrupted; run = runs.shift()) {
    const { profile, stop } = await run();
    profiles.push(profile);
    if (stop && isFailure(stop)) status = 1;
    if (stop && isInterruption(stop)) status = ExitCode.interrupted;
  }
  writeResult(flags.output, formatComparison(flags.format, compareProfiles(profiles)));
  process.exit(status);
}

/** Everything is loaded first, so that a mistake in the last program shows before the first has run. */
async function prepare(files: readonly string[], flags: CompareFlags): Promise<Run[]> {
  const { core: cores = [undefined], board: boards = [undefined] } = flags;
  const count = files.reduce((sum, file) => sum + (SAVED.test(file) ? 1 : cores.length * boards.length), 0);
  if (count < 2) throw new InputError('there is nothing to compare with. Give a second program, --core or --board.');
  if (count > MOST_RUNS) throw new InputError(`that makes ${count} runs; the limit is ${MOST_RUNS}`);
  const saved = new Map(files.filter((file) => SAVED.test(file)).map((file) => [file, readSavedProfile(file)]));
  const regions = flags.region?.map(parseRegion) ?? [];
  const optionalRegions = [...saved.values()].flatMap(({ functionRegions }) => functionRegions);
  const runs: Run[] = [];
  for (const file of files) {
    const profile = saved.get(file);
    if (profile) runs.push(async () => ({ profile }));
    for (const board of profile ? [] : boards) {
      for (const core of cores) runs.push(await load(file, { ...flags, board, core }, regions, optionalRegions));
    }
  }
  return runs;
}

async function load(
  file: string,
  flags: MachineFlags & Pick<CompareFlags, 'input' | 'maxCycles'>,
  regions: readonly RegionRequest[],
  optionalRegions: readonly RegionRequest[],
): Promise<Run> {
  const machine = await createMachine([file], flags, { profile: true });
  if (flags.input) machine.type(readInputFile(flags.input, LARGEST_INPUT));
  machine.closeInput();
  try {
    const profiler = new Profiler(machine, { regions, optionalRegions, sources: sourcesOf(file), onWarning });
    return async () => {
      const stop = await drive(machine, flags.maxCycles, { showsProgress: true });
      printSummary(machine, stop, `${file}: `);
      return { profile: { ...profiler.report(stop), program: file }, stop };
    };
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, { file }) : error;
  }
}
