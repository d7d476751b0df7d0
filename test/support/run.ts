/** Runs programs in this process. */

import { fileURLToPath } from 'node:url';
import { CORES, Firmware, Machine, type MachineOptions } from '../../simulator';
import { assemble } from './assemble';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const fixture = (name) => `${ROOT}test/fixtures/${name}`;

/** Every core, as it is for RV32. Assembly for `application` would otherwise be 64-bit. */
export const RV32_CORES = CORES.map(({ name }) =>
  name === 'application' ? fixture('machines/application-32.core.json') : name,
);

/** Both engines. The translator takes over at once, so that short programs test it too. */
export const ENGINES: [string, MachineOptions][] = [
  ['the interpreter', { engine: 'interpreter' }],
  ['the translator', { engine: 'auto', translateAfter: 2 }],
];

/** A machine, and what it has printed so far. */
export function boot(firmware, options: MachineOptions = {}) {
  const chunks: Uint8Array[] = [];
  const machine = new Machine([firmware], { ...options, onOutput: (bytes) => chunks.push(bytes) });
  return { machine, output: () => Buffer.concat(chunks).toString('latin1') };
}

export function bootAssembly(source, options: MachineOptions = {}) {
  const { bytes, labels } = assemble(source);
  const booted = boot(new Firmware(bytes, 'test.bin'), { march: 'rv32imac', ...options });
  // In place of the device tree and OpenSBI's information, so that a test can count in any register.
  for (const register of [11, 12]) booted.machine.system.hart.writeRegister(register, 0);
  return { ...booted, labels };
}

/** Runs assembly until it stops, which an `ebreak` with no handler makes it do. */
export function runAssembly(source, options: MachineOptions = {}) {
  const { machine, output, labels } = bootAssembly(source, options);
  const stop = machine.run({ maxCycles: 50_000_000 });
  return { machine, stop, labels, output: output(), registers: machine.registers };
}

/** All that two engines must agree on. */
export function stateOf(machine) {
  const { cycles, instructions, pc, registers, system } = machine;
  const tallies = [...system.engine.tallies()].filter(([, tally]) => tally.cycles > 0).sort(([a], [b]) => a - b);
  return { cycles, instructions, pc, registers, csrs: { ...system.hart.csr }, tallies };
}

/** Runs a motion of the debugger to its end. */
export function finish(motion) {
  for (;;) {
    const { done, value } = motion.next();
    if (done) return value;
    if (value === 'input') throw new Error('the firmware waits for input');
  }
}
