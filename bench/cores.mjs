/** The pipelined cores against QEMU with `-icount`, and the cost of sleeping. */

import { readFileSync } from 'node:fs';
import { geometricMean, HARTBEAT, medians, timeProcess, verdict } from './measure.mjs';

const CORES = ['hazard3', 'fe310'];
const REPEATS = 3;
const SLEPT_SECONDS = 1000;

export async function benchmarkCores(programs, qemuWords) {
  const columns = (values) => values.map((value) => value.padStart(12)).join('');
  console.log(`\nworkload    ${columns(['QEMU -icount', ...CORES.flatMap((core) => [`${core} s`, 'speed'])])}`);
  const ratios = CORES.map(() => []);
  for (const name of programs) {
    const program = `bench/programs/${name}.elf`;
    const expected = readFileSync(`bench/programs/${name}.txt`, 'utf8').trim();
    const checked = (command, words) => () => {
      const { stdout, seconds } = timeProcess(command, words);
      if (stdout.split('\n')[0] !== expected) throw new Error(`${words.join(' ')} printed the wrong result: ${stdout}`);
      return seconds;
    };
    const [qemu, ...ours] = await medians(
      REPEATS,
      checked('qemu-system-riscv32', ['-icount', 'shift=0', ...qemuWords, program]),
      ...CORES.map((core) => checked(process.execPath, [HARTBEAT, 'run', program, '--core', core])),
    );
    for (const [index, seconds] of ours.entries()) ratios[index].push(qemu / seconds);
    const figures = [qemu, ...ours.flatMap((seconds) => [seconds, qemu / seconds])];
    console.log(name.padEnd(12) + columns(figures.map((value) => value.toFixed(2))));
  }
  console.log();
  for (const [index, core] of CORES.entries()) {
    const speed = geometricMean(ratios[index]);
    verdict(`${core}: ${speed.toFixed(2)} times QEMU -icount as a geometric mean (at least 1.0)`, speed >= 1);
  }
  await benchmarkSleep();
}

/** A program that sleeps between timer ticks, less one that ends at once. */
async function benchmarkSleep() {
  const sleeping = (seconds) => () => {
    const words = ['run', 'bench/sleeper.S', '--core', 'fe310', '-D', `SECONDS=${seconds}`];
    return timeProcess(process.execPath, [HARTBEAT, ...words]).seconds;
  };
  const [long, short] = await medians(REPEATS, sleeping(SLEPT_SECONDS), sleeping(1));
  const each = (1000 * (long - short)) / (SLEPT_SECONDS - 1);
  verdict(`a second of wfi with 100 timer ticks: ${each.toFixed(2)} ms (under 10)`, each < 10);
}
