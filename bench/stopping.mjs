/** Breakpoints that are hit all the time and do not stop, and stepping back over code that writes much memory. */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withAdapter } from './debugger.mjs';
import { medians, row, timeProcess, verdict } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

const SOURCE = resolve('bench/workloads/stopping.c');
const LEVELS = ['-O0', '-O2'];
const REPEATS = 3;
const HITS = 500_000;
/** 30 times the 11,600 a second of the first release. */
const WANTED_HITS = 350_000;
const WANTED_RATIO = 10;
const WANTED_PAUSE = 100;

/** None of them ever stops. The target is for conditions of one comparison, and `members` shows what a long one costs. */
const BREAKPOINTS = {
  register: { condition: '$sp == 0' },
  global: { condition: 'rounds == 0' },
  local: { condition: 'i == 4000000000' },
  members: { condition: 'samples[i & 63].level > 100 && samples[i & 63].channel == 3' },
  'hit count': { hitCondition: '4000000000' },
  'log point': { logMessage: 'i is {i}' },
  backwards: { condition: 'i == 4000000000' },
};
/** The tag of the line that is stepped over. */
const STRETCHES = { 'a call': 'call', 'a second call': 'again', 'a loop': 'loop' };

function lineOf(tag) {
  const lines = readFileSync(SOURCE, 'utf8').split('\n');
  return lines.findIndex((line) => line.includes(`@${tag} `)) + 1;
}

function build(level) {
  const program = join(SCRATCH, `stopping${level}.elf`);
  const flags = ['-march=rv32imc', '-mabi=ilp32', '-g', level, '-ffreestanding', '-nostdlib'];
  const common = ['-T', 'examples/common/virt.ld', 'examples/common/start.S'];
  timeProcess('riscv64-unknown-elf-gcc', [...flags, ...common, SOURCE, '-o', program]);
  return program;
}

/** Runs to a tagged line. `use` also gets the means to set breakpoints, and to time a motion that must end on a line. */
function stoppedAt(program, tag, use) {
  return withAdapter(program, async ({ ask, go }) => {
    const breakAt = (...breakpoints) => ask('setBreakpoints', { source: { path: SOURCE }, breakpoints });
    const secondsTo = async (line, command) => {
      const started = performance.now();
      await go(command);
      const seconds = (performance.now() - started) / 1000;
      const [frame] = (await ask('stackTrace')).stackFrames;
      if (frame.line !== line) throw new Error(`${command} stopped on line ${frame.line}, and not on ${line}`);
      return seconds;
    };
    await breakAt({ line: lineOf(tag) });
    await secondsTo(lineOf(tag), 'configurationDone');
    await breakAt();
    return use({ ask, go, breakAt, secondsTo });
  });
}

function hitsPerSecond(program, name) {
  return stoppedAt(program, 'start', async ({ ask, breakAt, secondsTo }) => {
    const [first, last] = [{ line: lineOf('sum') }, { line: lineOf('summed') }];
    const hot = { line: lineOf('hot'), ...BREAKPOINTS[name] };
    await ask('evaluate', { expression: `rounds = ${HITS}`, context: 'repl' });
    await breakAt(last, ...(name === 'backwards' ? [] : [hot]));
    const forwards = await secondsTo(last.line, 'continue');
    if (name !== 'backwards') return HITS / forwards;
    await breakAt(first, hot);
    return HITS / (await secondsTo(first.line, 'reverseContinue'));
  });
}

/** The slowest of five, in milliseconds. */
function timeToPause(program, name) {
  return stoppedAt(program, 'start', async ({ ask, go, breakAt }) => {
    await ask('evaluate', { expression: 'rounds = 1000000000', context: 'repl' });
    await breakAt({ line: lineOf('hot'), ...BREAKPOINTS[name] });
    let slowest = 0;
    for (let round = 0; round < 5; round++) {
      await ask('continue');
      await new Promise((wake) => setTimeout(wake, 100));
      const started = performance.now();
      await go('pause');
      slowest = Math.max(slowest, performance.now() - started);
    }
    return slowest;
  });
}

/** The seconds of Step Over, and of the Step Back that undoes it. */
function stepOverAndBack(program, tag) {
  const line = lineOf(tag);
  return stoppedAt(program, tag, async ({ secondsTo }) => ({
    over: await secondsTo(line + 1, 'next'),
    back: await secondsTo(line, 'stepBack'),
  }));
}

async function benchmarkHits(programs) {
  console.log('\nA breakpoint in a hot loop that does not stop: thousands of hits a second.\n');
  row('', LEVELS);
  let slowest = Infinity;
  for (const name of Object.keys(BREAKPOINTS)) {
    const rates = await medians(REPEATS, ...programs.map((program) => () => hitsPerSecond(program, name)));
    if (name !== 'members') slowest = Math.min(slowest, ...rates);
    row(
      name,
      rates.map((rate) => (rate / 1000).toFixed(0)),
    );
  }
  return slowest;
}

async function benchmarkSteppingBack(programs) {
  console.log('\nStep Over and then Step Back, on a line that writes 32 MiB. Times are in ms.\n');
  row('', ['level', 'over', 'back', 'back / over']);
  let worst = 0;
  for (const [name, tag] of Object.entries(STRETCHES)) {
    for (const [index, program] of programs.entries()) {
      const runs = [];
      for (let repeat = 0; repeat < REPEATS; repeat++) runs.push(await stepOverAndBack(program, tag));
      const { over, back } = runs.sort((a, b) => a.back / a.over - b.back / b.over)[REPEATS >> 1];
      worst = Math.max(worst, back / over);
      row(name, [LEVELS[index], (1000 * over).toFixed(0), (1000 * back).toFixed(0), back / over]);
    }
  }
  return worst;
}

export async function benchmarkStopping() {
  const programs = LEVELS.map(build);
  const slowest = await benchmarkHits(programs);
  const pause = Math.max(await timeToPause(programs[0], 'members'), await timeToPause(programs[0], 'log point'));
  const worst = await benchmarkSteppingBack(programs);
  console.log();
  const [rate, wanted] = [Math.round(slowest), WANTED_HITS].map((count) => count.toLocaleString('en-US'));
  verdict(`breakpoints that do not stop: ${rate} hits a second at least (${wanted})`, slowest >= WANTED_HITS);
  verdict(`Pause among those hits: ${pause.toFixed(0)} ms at most (within ${WANTED_PAUSE})`, pause <= WANTED_PAUSE);
  verdict(`Step Back: ${worst.toFixed(1)} times Step Over at most (under ${WANTED_RATIO})`, worst < WANTED_RATIO);
}
