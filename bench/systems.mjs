/** RV64, floating point, and paged code on four harts. What QEMU prints is the right result. */

import { geometricMean, HARTBEAT, medians, row, timeProcess, verdict } from './measure.mjs';
import { buildFirmware, printing, QEMU, QEMU_COUNTING, RV64 } from './workloads.mjs';

const REPEATS = 3;
const GROUPS = { 'RV64 integer': ['cipher', 'parser', 'tasks'], 'RV64 floating point': ['orbits', 'audio'] };

async function compare(name, ours, theirs) {
  const expected = timeProcess('qemu-system-riscv64', theirs).stdout.trim();
  const [hartbeat, qemu] = await medians(
    REPEATS,
    printing(expected, process.execPath, [HARTBEAT, 'run', ...ours]),
    printing(expected, 'qemu-system-riscv64', theirs),
  );
  row(name, [hartbeat, qemu, qemu / hartbeat]);
  return qemu / hartbeat;
}

export async function benchmarkSystems() {
  console.log();
  row('workload', ['Hartbeat s', 'QEMU s', 'speed']);
  for (const [group, names] of Object.entries(GROUPS)) {
    const ratios = [];
    for (const name of names) {
      const program = buildFirmware(`${name}-64`, ['main', name], [], RV64);
      ratios.push(await compare(name, [program, '--core', 'application'], [...QEMU, program]));
    }
    const speed = geometricMean(ratios);
    verdict(`${group}: ${speed.toFixed(2)} times QEMU as a geometric mean (at least 1.0)`, speed >= 1);
  }
  const paged = buildFirmware('paged', ['paged'], [], RV64);
  const speed = await compare(
    'paged',
    [paged, '--core', 'application', '--harts', '4'],
    ['-smp', '4', ...QEMU_COUNTING, paged],
  );
  verdict(`paged code on four harts, with TLBs: ${speed.toFixed(2)} times QEMU -icount (at least 0.5)`, speed >= 0.5);
}
