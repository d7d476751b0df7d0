/**
 * Joins single instructions into blocks, and places the checks of the fuel. A check lets the code go on only if its
 * longest path to the next check ends before the horizon. Translated code therefore never runs past an event, and the
 * interpreter takes the last few instructions up to it.
 */

import type { Charge } from '../runtime/fuel';
import type { Exploration } from './explore';
import { type Block, type Edge, firstPositionOf, isBlock, successorsOf } from './graph';

/** A longer path between checks means fewer checks, but more interpreting before each event. */
const MOST_CYCLES_TO_CHECK = 400;
const MOST_STEPS = 64;

export interface Checkpoints {
  readonly blocks: readonly Block[];
  /** The blocks that start with a check. */
  readonly checked: ReadonlySet<Block>;
  /** The most cycles from the start of each block to the next check. */
  readonly cyclesToCheck: ReadonlyMap<Block, number>;
  /** Where the run loop may enter: the start, loop headers, extra entries and the places that calls return to. */
  readonly entries: readonly Block[];
}

export function placeCheckpoints({ called, blocks: single, ownBlocks, extraEntries }: Exploration): Checkpoints {
  const checked = new Set(extraEntries);
  const entries = new Set(extraEntries);
  for (const block of single) {
    if (block.kind === 'code' && block !== called) continue;
    for (const successor of successorsOf(block)) {
      checked.add(successor);
      if (block.kind !== 'interpret') entries.add(successor);
    }
  }
  joinSteps(single, checked);

  const blocks: Block[] = [];
  const cyclesToCheck = new Map<Block, number>();
  const started = new Set<Block>();
  const visit = (block: Block): void => {
    started.add(block);
    for (const successor of successorsOf(block)) {
      if (!started.has(successor)) visit(successor);
      if (cyclesToCheck.has(successor)) continue;
      checked.add(successor);
      entries.add(successor);
    }
    const own = cyclesWithin(block);
    const beyond = block.edges.map(({ to, charges }) => {
      if (!isBlock(to) || checked.has(to)) return cyclesOf(charges);
      const further = cyclesToCheck.get(to) as number;
      if (own + further <= MOST_CYCLES_TO_CHECK || !firstPositionOf(to)) return cyclesOf(charges) + further;
      checked.add(to);
      return cyclesOf(charges);
    });
    cyclesToCheck.set(block, own + Math.max(0, ...beyond));
    blocks.push(block);
  };
  for (const root of [called, ...extraEntries]) if (!started.has(root)) visit(root);
  return { blocks, checked, cyclesToCheck, entries: [...entries].filter((block) => ownBlocks.has(block)) };
}

function joinSteps(blocks: readonly Block[], starts: ReadonlySet<Block>): void {
  const predecessors = new Int32Array(blocks.length);
  for (const { edges } of blocks) for (const { to } of edges) if (isBlock(to)) predecessors[to.id]++;
  const absorbed = new Set<Block>();
  for (const block of blocks) {
    if (block.kind !== 'code' || absorbed.has(block)) continue;
    while (block.choice === 'none' && block.steps.length > 0 && block.steps.length < MOST_STEPS) {
      const { to, charges }: Edge = block.edges[0];
      if (to.kind !== 'code' || to.prediction || to === block || predecessors[to.id] !== 1 || starts.has(to)) break;
      block.steps[block.steps.length - 1].charges = charges;
      block.steps.push(...to.steps);
      block.choice = to.choice;
      block.edges = to.edges;
      absorbed.add(to);
    }
  }
}

function cyclesOf(charges: readonly Charge[]): number {
  return charges.reduce((sum, { cycles }) => sum + cycles, 0);
}

function cyclesWithin(block: Block): number {
  if (block.kind !== 'code') return 0;
  let cycles = 0;
  for (const { charges, extraCycles } of block.steps)
    cycles += cyclesOf(charges) + (extraCycles ? Math.max(...extraCycles) : 0);
  return cycles;
}
