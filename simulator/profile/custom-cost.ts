/** Sums the cost of each custom instruction, wherever it is used. */

import { CustomInstruction, hasCustomInstructions } from '../isa/custom/instruction';
import { sizeOfInstruction } from '../isa/encoding';
import type { Machine } from '../machine/machine';
import type { Processor } from '../machine/processor';
import { integerOf } from '../support/bytes';
import type { CustomInstructionCost } from './model';
import { physicalOf } from './physical';

/** An address counts for the instruction that is there now. */
export function customCostsOf(machine: Machine, processors: readonly Processor[]): CustomInstructionCost[] {
  const { bus, hart } = machine.system;
  if (!hasCustomInstructions(hart.isa)) return [];
  const costs = new Map<CustomInstruction, CustomInstructionCost>();
  for (const [pc, { cycles, instructions }] of processors.flatMap(({ engine }) => [...engine.tallies()])) {
    const address = physicalOf(machine, pc);
    const bytes = bus.bytesAt(address, sizeOfInstruction(bus.bytesAt(address, 1)?.[0] ?? 0));
    const found = bytes && hart.isa.decoder.decode(Number(integerOf(bytes)) | 0);
    if (!(found instanceof CustomInstruction) || instructions === 0) continue;
    const { file, line } = found.place;
    const sum = costs.get(found) ?? { name: found.mnemonic, file, line, count: 0, cycles: 0 };
    costs.set(found, { ...sum, count: sum.count + instructions, cycles: sum.cycles + cycles });
  }
  return [...costs.values()].sort((a, b) => b.cycles - a.cycles);
}
