/** `hartbeat compare` */

import { type Command, Option } from 'commander';
import {
  type Candidate,
  type Change,
  COMPARISON_FORMATS,
  type Compared,
  type ComparisonFormat,
  compareProfiles,
  type FullProfile,
  formatComparison,
  InputError,
  type Machine,
  type Prices,
  Profiler,
  type ProfilerOptions,
  parseWhatIf,
  readSavedProfile,
  type Stop,
  suggest,
  WhatIf,
} from '../simulator';
import { MOST_CANDIDATES } from '../simulator/explore/suggest';
import { parseRegion } from '../simulator/profile/regions/where';
import { checkRunCount } from '../simulator/profile/run-limit';
import { readInputFile } from '../simulator/support/files';
import { once } from '../simulator/support/once';
import { drive, isFailure, printSummary } from './drive';
import { ExitCode, isInterruption } from './exit-codes';
import { addCycleLimit, addRegionOption, addSharedOptions, createMachine, type MachineFlags } from './machine-options';
import { checkResultFile, writeResult } from './output';
import { onWarning, sourcesOf } from './programs';
import { collect, parseCount } from './setting-options';
import { addSpanOptions, type SpanFlags, spanOf } from './span-options';

interface CompareFlags extends Omit<MachineFlags, 'board' | 'core' | 'harts'>, SpanFlags {
  readonly harts?: readonly number[];
  readonly board?: readonly string[];
  readonly core?: readonly string[];
  readonly region?: readonly string[];
  readonly whatIf?: readonly string[];
  readonly input?: string;
  readonly maxCycles?: number;
  readonly format: ComparisonFormat;
  readonly output?: string;
}

type Run = () => Promise<{ profile: Compared; stop?: Stop }>;

interface Loaded {
  readonly machine: Machine;
  /** It runs once, and gives the same again after that. `prefix` starts its summary. */
  run(prefix?: string): Promise<{ profile: FullProfile; stop: Stop }>;
  /** Those that `suggest` finds. They are to be asked for only after the run. */
  groups(): readonly Candidate[];
}

const LARGEST_INPUT = 64 * 2 ** 20;
const SAVED = /\.json$/i;

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('compare builds, cores or boards by function and by region; the first is the baseline')
    .argument('<program...>', 'each is a program, or a profile that was saved with --format json')
    .option('--core <name>', 'run each program on this core; give it once for each core', collect)
    .option('--board <name>', 'the same for boards, which differ in their memories and wait states', collect)
    .option('--harts <count>', 'the same for numbers of harts', collectCount)
    .option(
      '--what-if <what=price>',
      'run again with an instruction, function or suggested group at so many cycles, or at table:BITS; commas join several',
      collect,
    );
  addSpanOptions(addCycleLimit(addRegionOption(addSharedOptions(command))))
    .option('--input <file>', "give this to each run's console; by default they get no input")
    .addOption(new Option('--format <format>', 'how to write it').choices(COMPARISON_FORMATS).default('table'))
    .option('-o, --output <file>', 'write the comparison here')
    .action(compare);
}

function collectCount(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, parseCount(text)];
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
  const { core: cores = [undefined], board: boards = [undefined], harts: counts = [undefined] } = flags;
  const whatIfs = (flags.whatIf ?? []).map((text) => ({ text, changes: parseWhatIf(text) }));
  if (whatIfs.length > 0 && files.every((file) => SAVED.test(file)))
    throw new InputError('--what-if needs a program to run, and not only saved profiles');
  const machines = boards.flatMap((board) => cores.flatMap((core) => counts.map((harts) => ({ board, core, harts }))));
  const count = files.reduce((sum, file) => sum + (SAVED.test(file) ? 1 : machines.length * (1 + whatIfs.length)), 0);
  if (count < 2)
    throw new InputError('there is nothing to compare with. Give a second program, --core, --board or --what-if.');
  checkRunCount(count);
  const saved = new Map(files.filter((file) => SAVED.test(file)).map((file) => [file, readSavedProfile(file)]));
  const optionalRegions = [...saved.values()].flatMap(({ lastingRegions }) => lastingRegions);
  // A script that gives the same region as it did for the baseline means the same code.
  const regions = (flags.region?.map(parseRegion) ?? []).map(
    (asked) => optionalRegions.find(({ name, where }) => name === asked.name && where === asked.where) ?? asked,
  );
  const hasEnd = (flags.for ?? flags.passes ?? flags.maxCycles) !== undefined;
  const ofBaseline = hasEnd ? undefined : [...saved.values()].find((each) => each.span)?.span;
  const span = ofBaseline ? { ...ofBaseline, after: flags.after ?? ofBaseline.after } : spanOf(flags);
  const runs: Run[] = [];
  for (const file of files) {
    const profile = saved.get(file);
    if (profile) runs.push(async () => ({ profile }));
    for (const machine of profile ? [] : machines) {
      const loadWith = (prices?: Prices): Promise<Loaded> =>
        load(file, { ...flags, ...machine }, { regions, optionalRegions, span }, prices);
      const baseline = await loadWith();
      runs.push(baseline.run, ...whatIfs.map((each) => repriced(baseline, each, loadWith)));
    }
  }
  return runs;
}

/** A name that may be a group's cannot be looked up until the baseline has run. */
function repriced(
  { machine, run: runBaseline, groups }: Loaded,
  { text, changes }: { text: string; changes: readonly Change[] },
  loadWith: (prices: Prices) => Promise<Loaded>,
): Run {
  return async () => {
    const whatIf = new WhatIf(machine, changes, { groups, sources: sourcesOf(machine.programs[0].file), onWarning });
    const before = (await runBaseline()).profile;
    const priced = await loadWith(whatIf.prices);
    const { profile, stop } = await priced.run(`if ${text}: `);
    const applied = whatIf.changesTo(priced.machine, profile, before);
    for (const { what, count } of applied)
      if (count === 0) onWarning(`"${what}" never ran, so its price changes nothing`);
    return { profile: { ...profile, whatIf: { text, changes: applied } }, stop };
  };
}

async function load(
  file: string,
  flags: MachineFlags & Pick<CompareFlags, 'input' | 'maxCycles'>,
  regions: Pick<ProfilerOptions, 'regions' | 'optionalRegions' | 'span'>,
  prices: Prices | undefined,
): Promise<Loaded> {
  const machine = await createMachine([file], flags, { profile: true, prices });
  if (flags.input) machine.type(readInputFile(flags.input, LARGEST_INPUT));
  machine.closeInput();
  try {
    const profiler = new Profiler(machine, { ...regions, sources: sourcesOf(machine.programs[0].file), onWarning });
    let result: Awaited<ReturnType<Loaded['run']>> | undefined;
    const run = async (prefix = `${file}: `): ReturnType<Loaded['run']> => {
      if (result) return result;
      const stop = await drive(machine, flags.maxCycles, { showsProgress: true });
      printSummary(machine, stop, prefix);
      result = { profile: { ...profiler.report(stop), program: file }, stop };
      return result;
    };
    const groups = once(() =>
      [2, 3].flatMap((inputs) => suggest(machine, { top: MOST_CANDIDATES, inputs }).candidates),
    );
    return { machine, run, groups };
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, { file }) : error;
  }
}
