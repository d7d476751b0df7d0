/** Exact cycles on PicoRV32 against plain QEMU and against the host's own code, peak memory, and start-up. */

import { geometricMean, HARTBEAT, medians, megabytesOf, row, timeProcess, verdict, WITH_PEAK } from './measure.mjs';
import { printing, QEMU } from './workloads.mjs';

const REPEATS = 5;

export async function benchmarkRunning(workloads) {
  console.log(`Whole process, median of ${REPEATS}, core picorv32.\n`);
  row('workload', ['Hartbeat s', 'QEMU s', 'speed', 'host s', 'peak MB']);
  const [ratios, peaks] = [[], []];
  for (const { name, program, expected, native } of workloads) {
    const words = ['run', program, '--core', 'picorv32'];
    const [hartbeat, qemu, host] = await medians(
      REPEATS,
      printing(expected, process.execPath, [HARTBEAT, ...words]),
      printing(expected, 'qemu-system-riscv32', [...QEMU, program]),
      native ? printing(expected, native, []) : () => '',
    );
    ratios.push(qemu / hartbeat);
    peaks.push(megabytesOf(timeProcess(process.execPath, [...WITH_PEAK, ...words]).stderr));
    row(name, [hartbeat, qemu, ratios.at(-1), host, peaks.at(-1).toFixed(0)]);
  }
  const [trivial, bare] = await medians(
    15,
    () => timeProcess(process.execPath, [HARTBEAT, 'run', 'examples/timer/timer.elf']).seconds,
    () => timeProcess(process.execPath, ['-e', '0']).seconds,
  );
  const [speed, lowest, peak] = [geometricMean(ratios), Math.min(...ratios), Math.max(...peaks)];
  const startUp = 1000 * (trivial - bare);
  console.log();
  verdict(`speed: ${speed.toFixed(2)} times QEMU as a geometric mean (at least 2.0)`, speed >= 2);
  verdict(`slowest workload: ${lowest.toFixed(2)} times QEMU (at least 1.0)`, lowest >= 1);
  verdict(`memory: ${peak.toFixed(0)} MB (under 200)`, peak < 200);
  verdict(`start-up: ${startUp.toFixed(0)} ms more than node -e 0 (under 100)`, startUp < 100);
}
