/** Looks for rounds of a loop that a compiler has left no code for, because it saw that they do nothing or could sum them up. */

import { isJoin } from './flaws';
import type { Block } from './loops';
import { isJump, type Statement, within } from './outline';
import type { Edge } from './passage';
import type { Piece } from './pieces';
import { isAuxiliary, onwardIn, type Round, roundsOf } from './rounds';
import type { SourceLoop } from './setting';

/** The edges by which tests of the loop's condition, ahead of this copy of the loop, go round every copy. */
export function bypassesOf({ origins }: Piece, rounds: readonly Round[], round: Round, { head }: SourceLoop): Edge[] {
  if (!head) return [];
  const all = new Set(rounds.flatMap(({ blocks }) => [...blocks]));
  const towards = origins.flow.upTo(all);
  return [...origins.flow.upTo(round.blocks)]
    .filter((block) => !all.has(block) && origins.branchesOn(block, head))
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
  return partsOf(statement).some(({ kind, start, head, end }) => {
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

/**
 * Whether the whole body depends on a condition of which the round tests only a part. The rest was moved ahead of the
 * loop, where it can pass for the loop's own first test.
 */
export function hasHoistedCondition({ origins }: Piece, round: Round, { scope, statement }: SourceLoop): boolean {
  const parts = partsOf(statement);
  const gate = parts.at(0);
  if (gate?.kind !== 'if' || !gate.head) return false;
  if (parts.length + gate.children.length > 2 && !within(gate).some(isJump)) return false;
  const condition = { scope, first: gate.head.start.line, last: gate.head.end.line };
  const tests = [...round.blocks]
    .flatMap(({ nodes }) => nodes)
    .filter((node) => (node.kind === 'branch' || isJoin(node)) && origins.isIn(node, condition));
  return tests.length <= gate.head.joins;
}

function partsOf(loop: Statement): Statement[] {
  return loop.children.flatMap((child) => (child.kind === 'block' ? child.children : child));
}
