/** The pipelined cores against QEMU with `-icount`, and the cost of sleeping. */

import { geometricMean, HARTBEAT, medians, row, timeProcess, verdict } from './measure.mjs';
import { printing, QEMU_COUNTING } from './workloads.mjs';

const CORES = ['hazard3', 'fe310'];
const REPEATS = 3;
const SLEPT_SECONDS = 1000;

export async function benchmarkCores(workloads) {
  console.log();
  row('workload', ['QEMU -icount', ...CORES.flatMap((core) => [`${core} s`, 'speed'])]);
  const ratios = CORES.map(() => []);
  for (const { name, program, expected } of workloads) {
    const [qemu, ...ours] = await medians(
      REPEATS,
      printing(expected, 'qemu-system-riscv32', [...QEMU_COUNTING, program]),
      ...CORES.map((core) => printing(expected, process.execPath, [HARTBEAT, 'run', program, '--core', core])),
    );
    for (const [index, seconds] of ours.entries()) ratios[index].push(qemu / seconds);
    row(name, [qemu, ...ours.flatMap((seconds) => [seconds, qemu / seconds])]);
  }
  console.log();
  for (const [index, core] of CORES.entries()) {
    const speed = geometricMean(ratios[index]);
    verdict(`${core}: ${speed.toFixed(2)} times QEMU -icount as a geometric mean (at least 1.5)`, speed >= 1.5);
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
