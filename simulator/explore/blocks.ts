/** The code that a profiled run has executed, in straight runs of instructions. */

import type { Predecoded } from '../engine/predecoded';
import type { Machine } from '../machine/machine';
import { decodeIn } from '../profile/regions/graph';

export interface Block {
  readonly instructions: readonly Predecoded[];
  /** How often it ran, and its cycles in all. */
  readonly count: number;
  readonly cycles: number;
}

/** A longer block is cut, which keeps the search for groups linear. */
const LONGEST_BLOCK = 512;

/** The instruction as it ran, with what the engine has seen of it, or else as the program has it. */
export function instructionAt({ programs, system }: Machine, address: number): Predecoded {
  for (const { engine } of system.processors) {
    const known = engine.interpreter.code.known(address);
    if (known) return known;
  }
  const program = programs.find((each) => each.codeAt(address)) ?? programs[0];
  return decodeIn(program, system.engine.interpreter.code, address);
}

/** Summed over the harts. */
export function talliesOf({ system }: Machine): Map<number, { count: number; cycles: number }> {
  const sums = new Map<number, { count: number; cycles: number }>();
  for (const { engine } of system.processors) {
    for (const [address, { instructions, cycles, sleep }] of engine.tallies()) {
      const { count, cycles: before } = sums.get(address) ?? { count: 0, cycles: 0 };
      if (instructions > 0) sums.set(address, { count: count + instructions, cycles: before + cycles - sleep });
    }
  }
  return sums;
}

/** By address. A block ends at a jump, before a place that is jumped to, and wherever the count changes. */
export function blocksOf(machine: Machine): Block[] {
  const ran = [...talliesOf(machine)]
    .sort(([a], [b]) => a - b)
    .map(([address, tally]) => ({ instruction: instructionAt(machine, address), ...tally }));
  const targets = new Set(
    ran.flatMap(({ instruction }) => instruction.directTarget ?? [...(instruction.targets?.keys() ?? [])]),
  );
  const blocks: { instructions: Predecoded[]; count: number; cycles: number }[] = [];
  for (const { instruction, count, cycles } of ran) {
    const block = blocks.at(-1);
    const last = block?.instructions.at(-1);
    const follows = last?.nextAddress === instruction.address && isStraight(last) && !targets.has(instruction.address);
    if (block && follows && block.count === count && block.instructions.length < LONGEST_BLOCK) {
      block.instructions.push(instruction);
      block.cycles += cycles;
    } else {
      blocks.push({ instructions: [instruction], count, cycles });
    }
  }
  return blocks;
}

function isStraight({ behaviour, class: kind }: Predecoded): boolean {
  return behaviour !== undefined && !behaviour.jump && kind !== 'system';
}
