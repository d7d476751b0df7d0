/** Sums the cost of each function that was inlined, over all its copies. */

import { Tag } from '../firmware/dwarf/constants';
import { definitionOf } from '../firmware/dwarf/functions';
import type { Firmware } from '../firmware/firmware';
import type { Processor } from '../machine/processor';
import { ascending } from '../support/order';
import type { InlinedCost } from './model';

/** Absent if no inlined code ran. */
export function inlinedCostsOf(
  programs: readonly Firmware[],
  processors: readonly Processor[],
): InlinedCost[] | undefined {
  const costs = new Map<string, InlinedCost>();
  for (const [address, { cycles, sleep }] of processors.flatMap(({ engine }) => [...engine.tallies()])) {
    const program = cycles > 0 ? programs.find(({ lines }) => lines.at(address)) : undefined;
    if (!program) continue;
    const calls = program.debugInfo.scopesAt(address).filter(({ tag }) => tag === Tag.inlined_subroutine);
    const functions = calls.map((call) => ({
      name: program.tolerate(() => call.qualifiedName) ?? '',
      ...definitionOf(program, call),
    }));
    // A function that is inlined into itself counts once.
    for (const [key, each] of new Map(functions.map((each) => [`${each.name}\n${each.file}:${each.line}`, each]))) {
      const before = costs.get(key);
      const asleep = (before?.asleep ?? 0) + sleep;
      costs.set(key, { ...each, cycles: (before?.cycles ?? 0) + cycles, ...(asleep > 0 && { asleep }) });
    }
  }
  const ranked = [...costs].sort(([a, one], [b, other]) => other.cycles - one.cycles || ascending(a, b));
  return ranked.length > 0 ? ranked.map(([, cost]) => cost) : undefined;
}
