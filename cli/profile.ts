/** `hartbeat profile` */

import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  breachOf,
  coverageOf,
  formatProfile,
  InputError,
  PROFILE_FORMATS,
  type ProfileFormat,
  Profiler,
  parseRegion,
} from '../simulator';
import { drive, printSummary } from './drive';
import { ExitCode, exitCodeOf } from './exit-codes';
import {
  addRegionOption,
  addRunOptions,
  createMachine,
  onWarning,
  parseCount,
  type RunFlags,
  sourcesOf,
} from './machine-options';
import { checkResultFile, printError, STDERR, STDOUT, write, writeResult } from './output';

interface ProfileFlags extends RunFlags {
  readonly format: ProfileFormat;
  readonly output?: string;
  readonly region?: readonly string[];
  readonly budget?: ReadonlyMap<string, number>;
  readonly memory?: boolean;
}

export function addProfileCommand(program: Command): void {
  const command = program
    .command('profile')
    .description('run firmware and show its cycles by function, line and region');
  addRegionOption(addRunOptions(command))
    .option('--budget <name=cycles>', 'exit with 122 if a pass of this region or function takes longer', addBudget)
    .option('--memory', 'also find stack depths and RAM that is never touched; this is much slower')
    .addOption(new Option('--format <format>', 'how to write the profile').choices(PROFILE_FORMATS).default('table'))
    .option('-o, --output <file>', 'write the profile here, and leave standard output to the firmware')
    .action(profile);
}

async function profile(files: string[], flags: ProfileFlags): Promise<void> {
  const { output, format, budget: budgets, memory } = flags;
  const regions = flags.region?.map(parseRegion);
  const onOutput = (bytes: Uint8Array): void => write(output ? STDOUT : STDERR, bytes);
  const machine = await createMachine(files, flags, { engine: flags.engine, profile: true, onOutput });
  if (output) checkResultFile(output, files);
  const sources = sourcesOf(files[0]);
  const profiler = new Profiler(machine, { regions, budgets, sources, memory, onWarning });
  const stop = await drive(machine, flags.maxCycles, { showsProgress: true });
  printSummary(machine, stop);

  const result = profiler.report(stop);
  writeResult(output, formatProfile(format, result, { sources, coverage: () => coverageOf(machine, result, sources) }));
  const breaches = result.regions.flatMap((region) => breachOf(region) ?? []);
  for (const breach of breaches) printError(new InputError(breach));
  for (const { name, count, unfinished, budget } of format === 'table' && !output ? [] : result.regions) {
    if (count + unfinished.count === 0 && budget === undefined) onWarning(`region "${name}" was never entered`);
  }
  const isBroken = !result.isComplete && stop.reason !== 'limit' && stop.reason !== 'asleep';
  process.exit(breaches.length > 0 && !isBroken ? ExitCode.overBudget : exitCodeOf(stop));
}

function addBudget(text: string, earlier: ReadonlyMap<string, number> = new Map()): Map<string, number> {
  const [, name, cycles] = /^(.+)=([^=]*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give NAME=CYCLES, such as filter=2000.');
  if (earlier.has(name.trim())) throw new InvalidArgumentError('That region has a budget already.');
  return new Map([...earlier, [name.trim(), parseCount(cycles)]]);
}
