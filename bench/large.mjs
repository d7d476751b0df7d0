/** Programs with much code: a broad mix of picolibc against plain QEMU, and cold code against the last release. */

import { readdirSync } from 'node:fs';
import { delimiter, join, parse } from 'node:path';
import { coldCode } from './cold-code.mjs';
import { HARTBEAT, medians, megabytesOf, row, timeProcess, verdict, WITH_PEAK } from './measure.mjs';
import { observing, reportObserved, timeCommand } from './observed.mjs';
import { RELEASE, releasedCommand } from './released.mjs';
import { assembleText, printing, QEMU, SCRATCH } from './workloads.mjs';

const REPEATS = 3;
const CORE = 'hazard3';
/** About 0.7 and 4 billion instructions. Decoding and translating take as long in both. */
const [ROUNDS, MORE_ROUNDS] = [1000, 6000];
const ENDLESS = 2 ** 31;

/** ELF files for RV32 on `virt`, such as Lua or SQLite. Each has to end by printing a line, and exit with 0. */
const MORE_PROGRAMS = process.env.HARTBEAT_PROGRAMS?.split(delimiter).filter(Boolean) ?? [];

/** In `COLD_CYCLES`, each function is called about 1,000, 200 and 50 times. */
const COLD_FUNCTIONS = [2000, 10_000, 40_000];
const COLD_CYCLES = 25_000_000;

const PICOLIBC = ['--specs=picolibc.specs', '--crt0=hosted', '--picolibc-buildtype=release'];
/** Data has pages of its own, because QEMU is slow to store into a page that holds code. */
const LAYOUT = { flash: 0x80000000, flash_size: 0x100000, ram: 0x80100000, ram_size: 0x100000, stack_size: 0x10000 };

export async function benchmarkLarge() {
  await benchmarkPrograms();
  await benchmarkColdCode();
}

function buildLibraryMix(rounds) {
  const program = join(SCRATCH, `library-${rounds}.elf`);
  const sources = readdirSync('bench/library').flatMap((file) => (file.endsWith('.c') ? `bench/library/${file}` : []));
  const layout = Object.entries(LAYOUT).map(([name, value]) => `-Wl,--defsym=__${name}=${value}`);
  const flags = [...PICOLIBC, '-march=rv32imac', '-mabi=ilp32', '-O2', `-DROUNDS=${rounds}`, ...layout];
  timeProcess('riscv64-unknown-elf-gcc', [...flags, ...sources, '-lm', '-o', program]);
  return program;
}

/** Prints the subject's row, and returns it with its figures. `others` are more measurements to take in turn. */
async function againstQemu(subject, others = []) {
  const { stdout, stderr } = timeCommand(subject, ['run'], WITH_PEAK);
  const [qemu, run, profile, dap] = await medians(
    REPEATS,
    printing(stdout.trim().split('\n').at(-1), 'qemu-system-riscv32', [...QEMU, subject.program]),
    () => timeCommand(subject, ['run']).seconds,
    ...others,
  );
  const [speed, peak] = [qemu / run, megabytesOf(stderr)];
  const cycles = Number(/after ([\d,]+) cycles/.exec(stderr)[1].replaceAll(',', ''));
  row(subject.name, [run, qemu, speed, (cycles / run / 1e6).toFixed(0), peak.toFixed(0)]);
  return { ...subject, run, profile, dap, speed, peak };
}

async function benchmarkPrograms() {
  const mix = { name: 'picolibc', program: buildLibraryMix(ROUNDS), endless: buildLibraryMix(ENDLESS), core: CORE };
  console.log(`\nWhole process, median of ${REPEATS}, core ${CORE}.\n`);
  row('workload', ['Hartbeat s', 'QEMU s', 'speed', 'M cycles/s', 'peak MB']);
  const results = [await againstQemu(mix, observing(mix))];
  results.push(await againstQemu({ name: 'picolibc, long', program: buildLibraryMix(MORE_ROUNDS), core: CORE }));
  for (const program of MORE_PROGRAMS)
    results.push(await againstQemu({ name: parse(program).name, program, core: CORE }));
  console.log();
  const slowest = results.toSorted((one, other) => one.speed - other.speed)[0];
  const peak = Math.max(...results.map((each) => each.peak));
  const figure = `${slowest.name}, at ${slowest.speed.toFixed(2)} times QEMU`;
  verdict(`slowest large program: ${figure} (at least 1.0)`, slowest.speed >= 1);
  verdict(`memory: ${peak.toFixed(0)} MB (under 200)`, peak < 200);
  await reportObserved(results.slice(0, 1));
}

async function benchmarkColdCode() {
  console.log();
  const released = releasedCommand();
  if (!released) {
    const remedy = 'Fetch the whole history, or set HARTBEAT_RELEASED to the dist folder of that release';
    return verdict(`cold code: not measured, because git does not have the commit ${RELEASE}. ${remedy}`, false);
  }
  row('functions', ['Hartbeat s', `${RELEASE} s`, 'speed', 'M cycles/s']);
  const speeds = [];
  for (const functions of COLD_FUNCTIONS) {
    const program = assembleText(`cold-${functions}`, coldCode(functions, 0x80400000), 'virt');
    const using = (command) => () =>
      timeCommand({ program, core: CORE, cycles: COLD_CYCLES }, ['run'], [command]).seconds;
    const [ours, theirs] = await medians(REPEATS, using(HARTBEAT), using(released));
    speeds.push(theirs / ours);
    row(String(functions), [ours, theirs, theirs / ours, (COLD_CYCLES / ours / 1e6).toFixed(0)]);
  }
  console.log();
  const lowest = Math.min(...speeds);
  verdict(`cold and lukewarm code: ${lowest.toFixed(2)} times the release at the worst size (at least 8)`, lowest >= 8);
}
