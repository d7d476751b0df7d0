/** Programs with much code: a broad mix of picolibc against plain QEMU, and cold code against the last release. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { coldCode } from './cold-code.mjs';
import { HARTBEAT, medians, megabytesOf, row, timeProcess, verdict, WITH_PEAK } from './measure.mjs';
import { observing, reportObserved, timeCommand } from './observed.mjs';
import { RELEASE, releasedCommand } from './released.mjs';
import { assembleText, printing, QEMU, SCRATCH } from './workloads.mjs';

const REPEATS = 3;
const CORE = 'hazard3';
const ROUNDS = 1000;
const ENDLESS = 2 ** 31;

/** In `COLD_CYCLES`, each function is called about 1,000, 200 and 50 times. */
const COLD_FUNCTIONS = [2000, 10_000, 40_000];
const COLD_CYCLES = 25_000_000;

const PICOLIBC = ['--specs=picolibc.specs', '--crt0=hosted', '--picolibc-buildtype=release'];
/** Data has pages of its own, because QEMU is slow to store into a page that holds code. */
const LAYOUT = { flash: 0x80000000, flash_size: 0x100000, ram: 0x80100000, ram_size: 0x100000, stack_size: 0x10000 };

export async function benchmarkLarge() {
  await benchmarkLibrary();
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

async function benchmarkLibrary() {
  const subject = { name: 'picolibc', program: buildLibraryMix(ROUNDS), endless: buildLibraryMix(ENDLESS), core: CORE };
  const { stdout, stderr } = timeCommand(subject, ['run'], WITH_PEAK);
  const [qemu, run, profile, dap] = await medians(
    REPEATS,
    printing(stdout.trim(), 'qemu-system-riscv32', [...QEMU, subject.program]),
    () => timeCommand(subject, ['run']).seconds,
    ...observing(subject),
  );
  const [speed, peak] = [qemu / run, megabytesOf(stderr)];
  console.log(`\nWhole process, median of ${REPEATS}, core ${CORE}.\n`);
  row('workload', ['Hartbeat s', 'QEMU s', 'speed', 'peak MB']);
  row(subject.name, [run, qemu, speed, peak.toFixed(0)]);
  console.log();
  verdict(`a broad mix of picolibc: ${speed.toFixed(2)} times QEMU (at least 1.0)`, speed >= 1);
  verdict(`its memory: ${peak.toFixed(0)} MB (under 200)`, peak < 200);
  await reportObserved([{ ...subject, run, profile, dap }]);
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
