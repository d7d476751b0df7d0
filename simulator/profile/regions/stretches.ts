/** Works out at which instructions a pass from one point to another begins and ends. */

import type { CodeGraph, CodeNode } from './graph';
import { type Block, lastOf, spread } from './loops';
import type { Piece } from './pieces';

/** A pass begins before one of `begins`, and ends before one of `ends`. */
export interface Stretch {
  readonly begins: readonly number[];
  readonly ends: readonly number[];
  /** A pass stays in one call, and ends with that at the latest. */
  readonly isLocal: boolean;
}

/**
 * Where a line starts: at its read of the cycle counter, or else at its first instruction after any code that decides
 * on the way. Only blocks with one of its statements count, since an instruction that is far from any was moved out.
 */
export function startsOf(piece: Piece): number[] {
  const { origins, nodes, range } = piece;
  const reads = clockReadsOf(piece);
  if (reads.length > 0) return reads;
  const { blocks } = origins.flow;
  const isOwn = (node: CodeNode): boolean => nodes.has(node);
  const hasStatement = (block: Block): boolean =>
    origins
      .marksIn(block)
      .some(
        ({ address, file, line }) =>
          (line === range?.first && range.files.includes(file)) ||
          block.nodes.some((node) => node.address === address && isOwn(node) && origins.chainOf(node).length > 1),
      );
  const owning = blocks.filter((block) => block.nodes.some(isOwn));
  const core = new Set(owning.some(hasStatement) ? owning.filter(hasStatement) : owning);
  const isFiller = (block: Block): boolean => isOwn(lastOf(block)) || !lastOf(block).decides;
  const around = blocks.filter((block) => !owning.includes(block) && block.previous.length === 0);
  const outer = spread([blocks[0], ...around], (block) => (core.has(block) ? [] : block.next));
  const elsewhere = blocks.filter((block) => !isFiller(block)).flatMap(({ next }) => next);
  const later = spread(elsewhere, (block) => (core.has(block) ? [] : block.next));
  const starts = [...core].filter((block) => outer.has(block) || later.has(block));
  return starts.map((block) => (block.nodes.find(isOwn) as CodeNode).address);
}

export function clockReadsOf({ nodes }: Piece): number[] {
  return [...nodes].filter(({ kind }) => kind === 'clock').map(({ address }) => address);
}

/** A pass from `begins` up to `goals`. Within one call, it also ends where no way to them is left. */
export function stretchBetween(graph: CodeGraph, begins: readonly number[], goals: readonly number[]): Stretch {
  const isGoal = (address: number): boolean => goals.includes(address);
  const reached = graph.reach(begins, (address) => !isGoal(address));
  const onTheWay = graph.leadingTo(
    goals,
    [...reached].filter((address) => !isGoal(address)),
  );
  const isLocal = begins.every((address) => onTheWay.has(address));
  return { begins, ends: isLocal ? graph.exitsOf(onTheWay) : goals, isLocal };
}
