/**
 * Finds the _idle loops_ of a unit: those that read one device register, compute from it, and change nothing else. Once
 * such a loop has gone round, it goes the same way for as long as the register is steady, so its rounds can be skipped.
 */

import { kindOfTransfer } from '../../instrumentation/transfer';
import type { Charge } from '../runtime/fuel';
import { type Block, type CodeBlock, type Edge, type InterpretBlock, isBlock } from './graph';

const MOST_BLOCKS = 12;

export interface IdleLoops {
  /** The charges of one round, by the block that reads. */
  readonly rounds: ReadonlyMap<Block, readonly Charge[]>;
  /** The loops' other blocks. */
  readonly bodies: ReadonlySet<Block>;
  /** The edges by which a round stops being like the one before. */
  readonly exits: ReadonlySet<Edge>;
}

/** To be called before edges are led through dispatchers. */
export function findIdleLoops(blocks: readonly Block[]): IdleLoops {
  const loops = { rounds: new Map<Block, Charge[]>(), bodies: new Set<Block>(), exits: new Set<Edge>() };
  for (const read of blocks) {
    const round = read.kind === 'interpret' ? usualRoundFrom(read) : undefined;
    if (!round || round.body.some((block) => loops.bodies.has(block))) continue;
    loops.rounds.set(read, round.charges);
    for (const block of round.body) {
      loops.bodies.add(block);
      for (const way of block.edges) if (way !== usualEdgeOf(block)) loops.exits.add(way);
    }
  }
  return loops;
}

function usualEdgeOf({ edges, prediction }: CodeBlock): Edge {
  return prediction ? edges[1] : edges.reduce((best, each) => (each.weight > best.weight ? each : best));
}

function usualRoundFrom(read: InterpretBlock): { body: CodeBlock[]; charges: Charge[] } | undefined {
  const access = read.bound?.access;
  if (!access || access.kind === 'store') return undefined;
  const body: CodeBlock[] = [];
  const charges: Charge[] = [];
  let [needed, written] = [1 << access.base, (1 << access.data) & ~1];
  for (let way = read.edges[1]; ; ) {
    const { to } = way;
    charges.push(...way.charges);
    if (to === read) break;
    if (!isBlock(to) || to.kind !== 'code' || body.length === MOST_BLOCKS || !onlyComputes(to)) return undefined;
    for (const step of to.steps) {
      needed |= step.instruction.reads & ~written;
      written |= step.instruction.writes;
      charges.push(...step.charges);
    }
    body.push(to);
    way = usualEdgeOf(to);
  }
  // A register that one round leaves to the next, such as a count to a timeout, makes each round different.
  return (needed & written) === 0 && staysInCodeUnit(charges) ? { body, charges } : undefined;
}

function onlyComputes({ steps, choice }: CodeBlock): boolean {
  return (
    choice !== 'target' &&
    steps.every(({ instruction, behaviour, extraCycles }) => {
      const { custom, probe, accesses } = instruction;
      const isPlain = behaviour.actions.length === 0 && behaviour.writes.every(({ file }) => file.isMain);
      return isPlain && accesses === 0 && !custom && !probe && !extraCycles;
    })
  );
}

/** The profiler's call stack would have to follow each round that does not. */
function staysInCodeUnit(charges: readonly Charge[]): boolean {
  const { unit } = charges[0].instruction;
  return charges.every(
    ({ instruction, way }) =>
      instruction.unit === unit && !(way && kindOfTransfer(instruction, way.taken, way.to, unit)),
  );
}
