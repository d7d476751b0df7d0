/** Assembles and boots programs for either XLEN. */

import type { MachineOptions } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { assembled } from './assembly';
import { boot } from './run';

export const marchOf = (xlen) => `rv${xlen}imafdc_zba_zbb_zbs_zbkb`;

export function bootFor(xlen, source, options: MachineOptions = {}) {
  const warnings: string[] = [];
  const firmware = firmwareOf(assembled(source, { march: marchOf(xlen) }));
  const booted = boot(firmware, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { ...booted, warnings, addressOf: (name) => firmware.symbols.named(name).address };
}

export function runFor(xlen, source, options: MachineOptions = {}) {
  const { output, ...booted } = bootFor(xlen, source, options);
  const stop = booted.machine.run({ maxCycles: 20_000_000 });
  return { ...booted, stop, output: output() };
}

/** All that two runs of a machine with several harts must agree on. */
export function stateOfAll({ system }) {
  return system.processors.map(({ hart, engine }) => ({
    time: system.timeOf(hart.id),
    retired: hart.retired,
    pc: hart.pc,
    registers: Buffer.from(
      hart.linear.bytes.subarray(hart.stateOffset, hart.stateOffset + hart.isa.stateSize),
    ).toString('hex'),
    csrs: { ...hart.csr },
    misses: { ...engine.mmu.misses },
    tallies: [...engine.tallies()].filter(([, { cycles }]) => cycles > 0).sort(([a], [b]) => a - b),
  }));
}

export const EXITED = { reason: 'exit', exitCode: 0 };
