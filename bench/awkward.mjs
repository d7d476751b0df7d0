/** Firmware that suits a translator badly: frequent interrupts, a polled device, and much code that hardly runs. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coldCode } from './cold-code.mjs';
import { HARTBEAT, medians, row, timeProcess, verdict } from './measure.mjs';
import { buildFirmware, printing, QEMU_COUNTING, SCRATCH } from './workloads.mjs';

const REPEATS = 3;
/** The 10 MHz ticks in 1,000 cycles. Our `virt` runs at 100 MHz, and QEMU's with `shift=0` at 1 GHz. */
const PERIODS = { hartbeat: 100, qemu: 10 };

export async function benchmarkAwkward() {
  const ticking = (name) => buildFirmware(`ticks-${name}`, ['main', 'tasks', 'ticks'], [`-DPERIOD=${PERIODS[name]}`]);
  const polling = buildFirmware('polling', ['main', 'polling']);
  console.log();
  await againstQemu('a timer interrupt every 1,000 cycles', ticking('hartbeat'), ticking('qemu'));
  await againstQemu('polling a UART', polling, polling);
  await benchmarkColdCode();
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

async function benchmarkColdCode() {
  const [source, program] = [join(SCRATCH, 'cold.s'), join(SCRATCH, 'cold.elf')];
  writeFileSync(source, coldCode());
  timeProcess(process.execPath, [HARTBEAT, 'asm', source, '-o', program]);
  const using = (engine) => () =>
    timeProcess(process.execPath, [HARTBEAT, 'run', program, '--core', 'picorv32', '--engine', engine]).seconds;
  const [auto, interpreter] = await medians(7, using('auto'), using('interpreter'));
  row('', ['auto s', 'interpreter s']);
  row('cold code', [auto, interpreter]);
  // Nothing is translated, so the two do the same work. The margin is the noise of the medians.
  const speed = interpreter / auto;
  verdict(`a megabyte of cold code: ${speed.toFixed(2)} times the interpreter alone (1.0, within 5%)`, speed >= 0.95);
}
