/** `hartbeat sweep` */

import { extname, resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  Firmware,
  formatSweep,
  InputError,
  mergeSweeps,
  readSavedSweep,
  type Shard,
  SWEEP_FORMATS,
  type Sweep,
  type SweepFormat,
  type SweepPlan,
} from '../simulator';
import { picked, withPaths } from '../simulator/machine/settings';
import { parseRegion } from '../simulator/profile/regions/where';
import { unlessRefused } from '../simulator/support/errors';
import { counted, grouped } from '../simulator/support/format';
import { SOURCE_FILE } from '../simulator/support/paths';
import { AXIS_OPTIONS, axesOf, type Given, portable } from '../simulator/sweep/axis-options';
import { describeExtent } from '../simulator/sweep/columns';
import { checkChoice } from '../simulator/sweep/formats';
import { pointsOf } from '../simulator/sweep/grid';
import { hasFailed, SAVED_SWEEP, USUAL_CYCLE_LIMIT } from '../simulator/sweep/model';
import { RECORDED_KEYS } from '../simulator/sweep/schema';
import { describeSummary } from '../simulator/sweep/summary';
import { ExitCode } from './exit-codes';
import { addRegionOption, addSharedOptions, type MachineFlags, PROGRAM_KINDS } from './machine-options';
import { checkResultFile, printError, printNote, writeResult } from './output';
import { onWarning, resolvePrograms, warnIfOutdated } from './programs';
import { showProgress } from './progress';
import { collect, optionNamed, parseCount } from './setting-options';

interface SweepFlags extends Omit<MachineFlags, 'board' | 'core' | 'harts'> {
  readonly region?: readonly string[];
  readonly setAt?: string;
  readonly maxCycles?: number;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly format?: SweepFormat;
  readonly output?: readonly string[];
  readonly plotX?: string;
  readonly plotY?: string;
}

const OPTIONS_OF_MERGE = ['format', 'output', 'plotX', 'plotY'];
const MOST_WARNINGS = 8;

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('run a program over a grid of inputs, cores and parameters, or merge the shards of such a sweep')
    .argument('<program...>', `${PROGRAM_KINDS}; or sweeps that were saved as JSON`)
    .option('--core <names>', 'run on each of these cores')
    .option('--board <names>', 'run on each of these boards')
    .option('--harts <values>', 'run with each of these numbers of harts')
    .option('--input <files...>', 'give each of these files to the console')
    .option('--text <text>', 'type this into the console; give it once for each text')
    .option('--line <values>', 'type each of these values into the console, with a line feed')
    .option('--set <variable=values>', 'give a global variable, or an element or a member of one, each of these values')
    .option('--set-at <function>', 'set the variables when this is reached (default: main, or else at reset)')
    .option('--param <path=values>', 'the same for a member of a core or board file, such as core.timing.stages');
  addRegionOption(addSharedOptions(command))
    .option(
      '--max-cycles <count>',
      `stop each point after this many cycles (default: ${grouped(USUAL_CYCLE_LIMIT)})`,
      parseCount,
    )
    .option('--workers <count>', 'the number of threads (default: one for each processor)', parseCount)
    .option('--shard <i/n>', 'run only every nth point, from the ith', parseShard)
    .addOption(
      new Option('--format <format>', 'how to write it (default: by the name of the file, or table)').choices(
        SWEEP_FORMATS,
      ),
    )
    .option('-o, --output <file>', 'write the results here; give it once for each format', collect)
    .option('--plot-x <axis>', 'the axis to plot along (default: the one with the most values)')
    .option('--plot-y <figure>', 'the column to plot (default: cycles)')
    .addHelpText(
      'after',
      '\nValues are lists and ranges, such as 1,2,5 or 0..100:10 or 1K..16K:x2. So is the text of a -D.',
    );
  // The axes are in the order of the command line, which the parsed options do not keep.
  const given: Given[] = [];
  for (const option of Object.keys(AXIS_OPTIONS) as Given[0][])
    command.on(`option:${option}`, (text: string) => given.push([option, text]));
  command.action((files: string[], flags: SweepFlags) => sweep(files, flags, given));
}

async function sweep(files: string[], flags: SweepFlags, given: readonly Given[]): Promise<void> {
  const { sweep: results, status } = files.some((file) => SAVED_SWEEP.test(file))
    ? merge(files, flags)
    : await run(planOf(await builtPrograms(files, flags), flags, given), flags);
  const isWritten = write(results, flags);
  printWarnings(results);
  if (flags.output || formatOf(undefined, flags) !== 'table') {
    const [ends = 'none done', ...rest] = describeSummary(results);
    for (const line of [`${describeExtent(results)}: ${ends}`, ...rest]) printNote(line);
  }
  process.exit(status || Number(!isWritten || results.points.some(hasFailed)));
}

/** A project builds once, and the sweep is of its program. Sources with none are built for each machine and macro. */
async function builtPrograms(given: readonly string[], flags: SweepFlags): Promise<readonly string[]> {
  // Here these three are lists, and no setting of one machine.
  const settings = { ...flags, board: undefined, core: undefined, harts: undefined };
  const { files, builtBy } = await resolvePrograms(given, settings);
  for (const file of files.filter((each) => !SOURCE_FILE.test(each))) {
    const program = unlessRefused(() => Firmware.read(file));
    if (program) warnIfOutdated(program, builtBy.get(file));
  }
  return files;
}

async function run(plan: SweepPlan, flags: SweepFlags): Promise<{ sweep: Sweep; status: number }> {
  const { workers, shard } = flags;
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  let done = 0;
  const onPoint = (): void => void done++;
  let timer: NodeJS.Timeout | undefined;
  const onReady = (checked: SweepPlan): void => {
    checkOutputs(checked, flags);
    const all = counted(pointsOf(checked.axes, shard).length, 'point');
    timer = setInterval(
      showProgress(() => `${grouped(done)} of ${all}`),
      100,
    );
  };
  const { run: runPlan } = await import('../simulator/sweep/run');
  const results = await runPlan(plan, { workers, shard, signal: interruption.signal, onPoint, onWarning }, onReady);
  clearInterval(timer);
  const isWhole = results.points.length === pointsOf(results.plan.axes, shard).length;
  if (isWhole) return { sweep: results, status: 0 };
  if (results.points.length === 0) {
    printNote('interrupted before any point was done, so nothing is written');
    process.exit(ExitCode.interrupted);
  }
  if (interruption.signal.aborted) printNote('interrupted; the results have the points that were done');
  return { sweep: results, status: interruption.signal.aborted ? ExitCode.interrupted : 1 };
}

function merge(files: readonly string[], flags: SweepFlags): { sweep: Sweep; status: number } {
  const program = files.find((file) => !SAVED_SWEEP.test(file));
  if (program) throw new InputError('a program cannot be given together with saved sweeps', { file: program });
  const stray = Object.keys(flags).find((key) => !OPTIONS_OF_MERGE.includes(key));
  if (stray) throw new InputError(`${optionNamed(stray)} is for running a program, and these are saved sweeps`);
  const { sweep: merged, missing } = mergeSweeps(files.map((file) => ({ file, sweep: readSavedSweep(file) })));
  checkOutputs(merged.plan, flags);
  if (missing) printError(new InputError(missing));
  return { sweep: merged, status: Number(missing !== undefined) };
}

function planOf(files: readonly string[], flags: SweepFlags, given: readonly Given[]): SweepPlan {
  const { axes, define } = axesOf(given);
  const { setAt, maxCycles } = flags;
  const shared = withPaths(picked(flags, RECORDED_KEYS), portable);
  return {
    programs: files.map(portable),
    axes,
    settings: { ...shared, define: define.length > 0 ? define : undefined },
    regions: flags.region?.map(parseRegion),
    setAt,
    maxCycles,
  };
}

/** To be called once all files have been read, and before anything runs. */
function checkOutputs(plan: SweepPlan, { output = [], plotX, plotY }: SweepFlags): void {
  checkChoice({ plan }, { x: plotX, y: plotY });
  for (const [index, file] of output.entries()) {
    checkResultFile(file, []);
    if (output.findIndex((other) => resolve(other) === resolve(file)) < index)
      throw new InputError('this file is given twice for the results', { file });
  }
}

function formatOf(file: string | undefined, { format, output = [] }: SweepFlags): SweepFormat {
  const named = SWEEP_FORMATS.find((each) => `.${each}` === extname(file ?? '').toLowerCase());
  return (output.length > 1 ? (named ?? format) : (format ?? named)) ?? 'table';
}

/** Returns whether all went well. One file that cannot be written does not cost the others. */
function write(results: Sweep, flags: SweepFlags): boolean {
  const written = (flags.output ?? [undefined]).map((file) => {
    try {
      writeResult(file, formatSweep(formatOf(file, flags), results, { x: flags.plotX, y: flags.plotY }));
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      printError(error);
      return false;
    }
  });
  return written.every(Boolean);
}

/** Each once, with the first point that has it. */
function printWarnings({ points }: Sweep): void {
  const found = new Map<string, { first: number; count: number }>();
  for (const { point, warnings = [] } of points) {
    for (const text of warnings) {
      const { first = point, count = 0 } = found.get(text) ?? {};
      found.set(text, { first, count: count + 1 });
    }
  }
  for (const [text, { first, count }] of [...found].slice(0, MOST_WARNINGS))
    onWarning(`point ${first}${count > 1 ? ` and ${grouped(count - 1)} more` : ''}: ${text}`);
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/4.');
}
