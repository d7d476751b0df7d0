/**
 * Chooses what holds at the start of each block: which guest registers are in locals, which of those are newer than
 * their copy in memory, and how much fuel is still owed. Every edge establishes its target's plan, so any plan is
 * correct. A good one makes the hot edges free.
 */

import { priceOf } from './fuel';
import { type Block, isBlock } from './graph';
import { blocksOf, headerOf, type Item } from './structure';

/** Registers are bit sets. */
export interface Plan {
  readonly held: number;
  readonly dirty: number;
  readonly owed: number;
}

export const NOTHING_HELD: Plan = { held: 0, dirty: 0, owed: 0 };

/** Beyond this the host runs out of registers, and it is cheaper to store a value where it belongs than to spill it. */
const MOST_DIRTY = 12;

interface Arrival extends Plan {
  readonly weight: number;
}

export function planBlocks(items: readonly Item[]): Map<Block, Plan> {
  const plans = new Map<Block, Plan>();
  const arrivals = new Map<Block, Arrival[]>();
  const uses = new Map(blocksOf(items).map((block) => [block, registersUsedBy(block)]));

  const planBlock = (block: Block, plan: Plan): void => {
    plans.set(block, plan);
    const { read, written } = uses.get(block) as Uses;
    const within = block.kind === 'code' ? priceOf(block.steps.flatMap((step) => step.charges)) : 0;
    for (const { to, charges, weight } of block.edges) {
      if (!isBlock(to)) continue;
      const owed = plan.owed + within + priceOf(charges);
      const arrival = { held: plan.held | read | written, dirty: plan.dirty | written, owed, weight };
      arrivals.set(to, [...(arrivals.get(to) ?? []), arrival]);
    }
  };

  const planItems = (list: readonly Item[], headerPlan: Plan): void => {
    for (const item of list) {
      if (item.kind === 'loop') planItems(item.items, planLoop(item.items, uses));
      else if (item === headerOf(list[0])) planBlock(item, headerPlan);
      else planBlock(item, item.kind === 'code' ? merge(arrivals.get(item) ?? []) : NOTHING_HELD);
    }
  };
  planItems(items, NOTHING_HELD);
  return plans;
}

interface Uses {
  readonly read: number;
  readonly written: number;
}

/** An innermost loop without calls keeps all its registers in locals. Any other starts each round from memory. */
function planLoop(items: readonly Item[], uses: ReadonlyMap<Block, Uses>): Plan {
  let held = 0;
  let dirty = 0;
  for (const item of items) {
    if (item.kind !== 'code') return NOTHING_HELD;
    const { read, written } = uses.get(item) as Uses;
    held |= read | written;
    dirty |= written;
  }
  return { held, dirty, owed: 0 };
}

/** Follows the way in that is most used. */
function merge(arrivals: readonly Arrival[]): Plan {
  const hottest = arrivals.reduce((best, each) => (each.weight > best.weight ? each : best));
  if (arrivals.length === 1) return hottest;
  const dirty = countBits(hottest.dirty) > MOST_DIRTY ? 0 : hottest.dirty;
  const held = arrivals.reduce((all, each) => all & each.held, hottest.held);
  return { held: held | dirty, dirty, owed: hottest.owed };
}

function registersUsedBy(block: Block): Uses {
  let read = 0;
  let written = 0;
  for (const { instruction } of block.kind === 'code' ? block.steps : []) {
    read |= instruction.reads;
    written |= instruction.writes;
  }
  return { read, written };
}

function countBits(set: number): number {
  return set === 0 ? 0 : 1 + countBits(set & (set - 1));
}
