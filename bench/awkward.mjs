/** Firmware that suits a translator badly: frequent interrupts, and a polled device. */

import { HARTBEAT, medians, timeProcess, verdict } from './measure.mjs';
import { buildFirmware, printing, QEMU_COUNTING } from './workloads.mjs';

const REPEATS = 3;
/** The 10 MHz ticks in 1,000 cycles. Our `virt` runs at 100 MHz, and QEMU's with `shift=0` at 1 GHz. */
const PERIODS = { hartbeat: 100, qemu: 10 };

export async function benchmarkAwkward() {
  const ticking = (name) => buildFirmware(`ticks-${name}`, ['main', 'tasks', 'ticks'], [`-DPERIOD=${PERIODS[name]}`]);
  const polling = buildFirmware('polling', ['main', 'polling']);
  console.log();
  await againstQemu('a timer interrupt every 1,000 cycles', ticking('hartbeat'), ticking('qemu'));
  await againstQemu('polling a UART', polling, polling);
}

/** On `ideal` a cycle is an instruction, as in QEMU, so both take the same number of interrupts. */
async function againstQemu(title, program, qemuProgram) {
  const words = [HARTBEAT, 'run', program, '--core', 'ideal'];
  const expected = timeProcess(process.execPath, words).stdout.trim().split('\n').at(-1);
  const [hartbeat, qemu] = await medians(
    REPEATS,
    printing(expected, process.execPath, words),
    printing(expected, 'qemu-system-riscv32', [...QEMU_COUNTING, qemuProgram]),
  );
  const times = `${hartbeat.toFixed(2)} s against ${qemu.toFixed(2)} s`;
  verdict(`${title}: ${times}, ${(qemu / hartbeat).toFixed(2)} times QEMU -icount (at least 1.0)`, qemu >= hartbeat);
}
