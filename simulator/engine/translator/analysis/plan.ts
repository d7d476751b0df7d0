/**
 * Chooses what holds at the start of each block: which guest registers are in locals, which of those are newer than
 * their copy in memory, and how much fuel is still owed. Every edge establishes its target's plan, so any plan is
 * correct. A good one makes the hot edges free.
 */

import { fuelCostOf } from '../runtime/fuel';
import { type Block, type Edge, isBlock } from './graph';
import { blocksOf, headerOf, type Item } from './structure';

/** `held` and `dirty` are bit sets of registers. `owed` is fuel that has been used but not subtracted. */
export interface Plan {
  readonly held: number;
  readonly dirty: number;
  readonly owed: number;
}

export interface BlockPlan extends Plan {
  /** The registers that may be dirty at the block's end. Any other is stored as soon as it has its last value. */
  readonly kept: number;
}

export const NOTHING_HELD: Plan = { held: 0, dirty: 0, owed: 0 };

/** With more locals than this the host runs out of registers, and storing a guest register is cheaper than a spill. */
const HOST_REGISTERS = 10;
const ALL = -1;

interface Arrival extends Plan {
  readonly weight: number;
}

interface Uses {
  readonly read: number;
  readonly written: number;
  /** The registers that are read before they are written. */
  readonly needed: number;
}

export function planBlocks(items: readonly Item[]): Map<Block, BlockPlan> {
  const plans = new Map<Block, BlockPlan>();
  const arrivals = new Map<Block, Arrival[]>();
  const uses = new Map<Block, Uses>();
  for (const block of blocksOf(items)) uses.set(block, registersUsedBy(block));

  const planBlock = (block: Block, { held, dirty, owed }: Plan, loop: Plan | undefined): void => {
    const { read, written } = uses.get(block) as Uses;
    const kept = countBits(dirty | written) <= HOST_REGISTERS && !loop ? ALL : (loop?.dirty ?? 0);
    plans.set(block, { held, dirty, owed, kept });
    let within = owed;
    if (block.kind === 'code') for (const step of block.steps) within += fuelCostOf(step.charges);
    for (const { to, charges, weight } of block.edges) {
      if (!isBlock(to)) continue;
      const arrival = {
        held: held | read | written,
        dirty: (dirty | written) & kept,
        owed: within + fuelCostOf(charges),
        weight,
      };
      if (!arrivals.get(to)?.push(arrival)) arrivals.set(to, [arrival]);
    }
  };

  const planItems = (list: readonly Item[], loop: Plan | undefined): void => {
    for (const item of list) {
      if (item.kind === 'loop') planItems(item.items, planLoop(item.items, uses));
      else if (item === list[0]) planBlock(item, loop ?? NOTHING_HELD, loop);
      else planBlock(item, item.kind === 'code' ? merge(arrivals.get(item) ?? []) : NOTHING_HELD, loop);
    }
  };
  planItems(items, undefined);
  return plans;
}

/**
 * An innermost loop without calls keeps its registers in locals: all if they are few, and otherwise those that carry a
 * value from one round to the next. Any other loop has no plan, and starts each round from memory.
 */
function planLoop(items: readonly Item[], uses: ReadonlyMap<Block, Uses>): Plan | undefined {
  let held = 0;
  let dirty = 0;
  const needs = new Map<Edge['to'], number>();
  for (const item of items.toReversed()) {
    if (item.kind !== 'code') return undefined;
    const { read, written, needed } = uses.get(item) as Uses;
    held |= read | written;
    dirty |= written;
    needs.set(
      item,
      item.edges.reduce((all, { to }) => all | ((needs.get(to) ?? 0) & ~written), needed),
    );
  }
  if (countBits(held) <= HOST_REGISTERS) return { held, dirty, owed: 0 };
  const needed = needs.get(headerOf(items[0])) as number;
  return { held: countBits(needed) < HOST_REGISTERS ? needed : needed & dirty, dirty: needed & dirty, owed: 0 };
}

/** The plan at a join follows the incoming edge that is taken most. */
function merge(arrivals: readonly Arrival[]): Plan {
  const { held, dirty, owed } = arrivals.reduce((best, each) => (each.weight > best.weight ? each : best));
  return { held: arrivals.reduce((all, each) => all & each.held, held) | dirty, dirty, owed };
}

function registersUsedBy(block: Block): Uses {
  let read = 0;
  let written = 0;
  let needed = 0;
  for (const { instruction } of block.kind === 'code' ? block.steps : []) {
    const { reads, writes } = instruction;
    needed |= reads & ~written;
    read |= reads;
    written |= writes;
  }
  return { read, written, needed };
}

function countBits(set: number): number {
  return set === 0 ? 0 : 1 + countBits(set & (set - 1));
}
