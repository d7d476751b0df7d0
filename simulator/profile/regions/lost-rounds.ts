/** Looks for rounds of a loop that a compiler has left no code for, because it saw that they do nothing or could sum them up. */

import { type Block, lastOf, spread } from './loops';
import type { Edge } from './passage';
import type { Piece } from './pieces';
import { isAuxiliary, onwardIn, type Round, roundsOf } from './rounds';
import type { SourceLoop } from './setting';

/** The edges by which tests of the loop's condition, ahead of this copy of the loop, go round every copy. */
export function bypassesOf({ origins }: Piece, rounds: readonly Round[], round: Round, { head }: SourceLoop): Edge[] {
  if (!head) return [];
  const { isForward } = origins.flow;
  const upTo = (blocks: Iterable<Block>): Set<Block> =>
    spread(blocks, (block) => block.previous.filter((earlier) => isForward(earlier, block)));
  const all = new Set(rounds.flatMap(({ blocks }) => [...blocks]));
  const towards = upTo(all);
  return [...upTo(round.blocks)]
    .filter((block) => !all.has(block) && lastOf(block).kind === 'branch' && origins.isIn(lastOf(block), head))
    .flatMap((block) => block.next.filter((next) => !towards.has(next)).map((next): Edge => [block, next]));
}

/** Whether a loop further out was unrolled into fewer copies of the innermost than it has rounds. */
export function hasLostCopy(piece: Piece, rounds: readonly Round[], around: readonly SourceLoop[]): boolean {
  let expected = 1;
  for (let depth = 1; depth < around.length; depth++) {
    if (roundsOf(piece, around.slice(depth)).length === 0) expected *= around[depth].statement.head?.rounds ?? 2;
  }
  return rounds.length < expected;
}

/** A loop that counts up to the counter of this one is empty in the first round, so the code must have a way round its body. */
export function hasLostFirstRound({ origins }: Piece, round: Round, { scope, statement }: SourceLoop): boolean {
  const counter = statement.head?.below?.counter;
  const parts = statement.children.flatMap((child) => (child.kind === 'block' ? child.children : child));
  return parts.some(({ kind, start, head, end }) => {
    if (kind !== 'loop' || !head?.below || head.below.limit !== counter || head.start.line !== start.line) return false;
    const body = { scope, first: head.end.line + 1, last: end.line };
    const isClear = ({ nodes }: Block): boolean =>
      !nodes.some((node) => !isAuxiliary(node) && origins.isIn(node, body));
    const reached = onwardIn(
      round,
      round.loops.map(({ header }) => header),
      isClear,
    );
    return !round.loops.some(({ latch }) => reached.has(latch) && isClear(latch));
  });
}
