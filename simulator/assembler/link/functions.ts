/** Marks the functions of assembly that has no `.type` and `.size`, so that stacks and profiles go by those. */

import { type Expression, firstReference } from '../expression';
import { offsetOf, type Position, type Section } from '../section';
import type { AssemblySymbol } from '../symbols';
import type { Unit } from '../unit';

/** A label that only branches and plain jumps lead to is a part of the function before it. */
export function markFunctions({ symbols, instructions, fixups }: Unit): void {
  const named = new Set<AssemblySymbol | undefined>(fixups.map(({ value }) => firstReference(value)?.symbol));
  for (const { operands, encoder } of instructions) {
    const isJump = encoder.definition?.class === 'jump' && (encoder.mnemonic === 'c.j' || operands[0].value === 0);
    const operand = operands.findLast(({ value }) => typeof value === 'object');
    if (!operand || isJump || encoder.definition?.class === 'branch' || operand.relocation === 'pcrel_lo') continue;
    named.add(firstReference(operand.value as Expression)?.symbol);
  }
  const labels = new Map<Section, AssemblySymbol[]>();
  for (const symbol of symbols.byName.values()) {
    const section = symbol.position?.section;
    if (!section?.flags.isCode || symbol.isTemporary) continue;
    const own = labels.get(section) ?? [];
    labels.set(section, own);
    own.push(symbol);
  }
  const startOf = ({ position }: AssemblySymbol): number => offsetOf(position as Position);
  const code = new Map<Section, Set<number>>(instructions.map(({ section }) => [section, new Set()]));
  for (const placed of instructions) code.get(placed.section)?.add(offsetOf(placed));
  for (const [section, offsets] of code) {
    const own = (labels.get(section) ?? []).sort((a, b) => startOf(a) - startOf(b));
    if (own.some(({ type, size }) => type !== undefined || size !== undefined)) continue;
    const starts = own.filter((label, index) => {
      const isKnown = label.binding !== 'local' || label.name === 'main' || label.name === '_start';
      return isKnown || named.has(label) || (index === 0 && startOf(label) === 0);
    });
    let end = section.size;
    for (let index = starts.length - 1; index >= 0; index--) {
      const start = startOf(starts[index]);
      if (offsets.has(start)) starts[index].functionSize = end - start;
      if (index === 0 || startOf(starts[index - 1]) < start) end = start;
    }
  }
}
