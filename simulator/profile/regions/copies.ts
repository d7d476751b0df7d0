/** Looks for signs that a compiler has unrolled, peeled or cut short a loop, so that its rounds are not the source's. */

import { Doubt } from './doubts';
import { joinsMore } from './flaws';
import type { CodeNode } from './graph';
import { type Block, lastOf } from './loops';
import type { Origins } from './origins';
import { isJump, type Statement } from './outline';
import type { Edge } from './passage';
import type { Piece } from './pieces';
import { exitsFrom, isAuxiliary, isOfBody, onwardFrom, onwardIn, type Round } from './rounds';
import { loopsIn, type SourceLoop, waysOutOf } from './setting';

/** These are often for addresses, of which one may serve several rounds. */
const ADDRESSING = /^(addw?|subw?|s[lr][la]iw?|or|sh[123]add)$/;

/** Why a round of the code may be more or less than a round of the source. */
export function flawOf(piece: Piece, round: Round, loop: SourceLoop): string | undefined {
  const { origins } = piece;
  const headers = round.loops.map(({ header }) => header);
  // Where a loop has several ways in, nothing says which of its edges start a round.
  const entrances = [...round.blocks].filter(({ previous }) => previous.some((block) => !round.blocks.has(block)));
  if (entrances.length > 1) return Doubt.copied;
  const untested = onwardIn(round, headers, (block) => !round.tests.has(block));
  if (loop.head && round.loops.some(({ latch }) => untested.has(latch) && !round.tests.has(latch))) return Doubt.merged;
  const marks = origins.marksStatements ? [...countMarks(origins, round.blocks, loop).values()] : [];
  if (marks.includes(1)) return repeatsStatements(origins, round, loop) ? Doubt.copied : undefined;
  if (marks.length > 0) return Doubt.unrolled;

  const nested = loopsIn(loop.scope, loop.statement);
  const direct = [...round.blocks]
    .flatMap(({ nodes }) => nodes)
    .filter((node) => isOfBody(piece, loop, node) && !isAuxiliary(node))
    .filter((node) => !nested.some((lines) => origins.isIn(node, lines)));
  return direct.length === 0 || hasSingleOperation(origins, direct) ? undefined : Doubt.unrolled;
}

/** Whether one way through a round starts several statements twice, as when it jumps into the middle of the next round. */
function repeatsStatements(origins: Origins, round: Round, loop: SourceLoop): boolean {
  return [...round.blocks].some((block) => {
    const lines = [...countMarks(origins, [block], loop).keys()];
    if (lines.length < 2) return false;
    const later = [...onwardFrom(round, [block])].filter((other) => other !== block);
    const again = countMarks(origins, later, loop);
    return lines.every((line) => again.has(line));
  });
}

/** An unrolled loop has several of each thing that its body does. */
export function hasSingleOperation(origins: Origins, nodes: readonly CodeNode[]): boolean {
  const counts = new Map<string, number>();
  const telling = nodes.filter(({ name }) => !ADDRESSING.test(name));
  for (const node of telling.length > 0 ? telling : nodes) {
    const key = operationOf(origins, node);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  // The copies of a load would share their pointer.
  const pointers = new Set(telling.map(({ kind, reads }) => (kind === 'load' ? reads : undefined)));
  return (
    [...counts.values()].includes(1) ||
    (telling.length > 0 && pointers.size === telling.length && !pointers.has(undefined))
  );
}

/** The blocks outside the rounds that do the work of a round, as when the first or the last is peeled off. */
export function copiesOutside(piece: Piece, rounds: readonly Round[], loop: SourceLoop): Block[] {
  const { origins } = piece;
  const isInside = (block: Block): boolean => rounds.some(({ blocks }) => blocks.has(block));
  const ofBody = ({ nodes }: Block): CodeNode[] => nodes.filter((node) => isOfBody(piece, loop, node));
  const inside = new Set(
    origins.flow.blocks
      .filter(isInside)
      .flatMap(ofBody)
      .map((node) => operationOf(origins, node)),
  );
  const isCopy = (node: CodeNode): boolean => {
    if (node.kind === 'call' || node.kind === 'branch')
      return piece.nodes.has(node) || inside.has(operationOf(origins, node));
    if (node.kind === 'load' || isAuxiliary(node) || ADDRESSING.test(node.name)) return false;
    return inside.has(operationOf(origins, node));
  };
  // LLVM moves code out to just after a loop's first test, so what comes before a test is a round.
  const isTested = (block: Block): boolean =>
    !origins.marksStatements &&
    loop.head !== undefined &&
    origins.branchesOn(block, loop.head) &&
    ofBody(block).some((node) => !isAuxiliary(node) && inside.has(operationOf(origins, node)));
  // What was moved out of a loop lies on a way into it or out of it.
  const all = rounds.flatMap(({ blocks }) => [...blocks]);
  const after = origins.flow.from(all);
  const before = origins.flow.upTo(all);
  const isApart = (block: Block): boolean =>
    !after.has(block) && !before.has(block) && ofBody(block).some((node) => !isAuxiliary(node));
  return origins.flow.blocks.filter(
    (block) =>
      !isInside(block) &&
      (isApart(block) ||
        isTested(block) ||
        ofBody(block).some(isCopy) ||
        (origins.marksStatements && countMarks(origins, [block], loop, true).size > 0)),
  );
}

function operationOf(origins: Origins, node: CodeNode): string {
  const place = origins.chainOf(node).map(({ line }) => line);
  return `${place} ${node.kind === 'other' ? node.name : node.kind}`;
}

/** By line, for each statement that a round of the source runs at most once, how often GCC says that it starts, if at all. */
function countMarks(origins: Origins, blocks: Iterable<Block>, loop: SourceLoop, isFirst = false): Map<number, number> {
  const simple = (each: Statement): Statement[] =>
    (each.kind === 'loop' && !isFirst) || isJump(each)
      ? []
      : each.kind === 'block'
        ? each.children.flatMap(simple)
        : [each];
  const lines = loop.statement.children
    .flatMap(simple)
    .map(({ start }) => start.line)
    .filter((line) => line > loop.first);
  const wanted = new Set(isFirst ? lines.slice(0, 1) : lines);
  const counts = new Map<number, number>();
  for (const block of blocks) {
    for (const { line } of origins.startsIn(block, loop.scope))
      if (wanted.has(line)) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  return counts;
}

/** The edges out of a loop that the source does not have, as where the rounds that are left would do nothing. */
export function shortcutsOf(piece: Piece, round: Round, loop: SourceLoop): Edge[] {
  const ways = waysOutOf(loop);
  return exitsFrom(round.blocks)
    .filter((block) => !round.tests.has(block) && !ways.some((way) => piece.origins.isIn(lastOf(block), way)))
    .flatMap((block) => block.next.filter((next) => !round.blocks.has(next)).map((next): Edge => [block, next]));
}

/** The blocks that skip a loop for a reason from its body as well as for its own. */
export function joinedGuardsOf(piece: Piece, { head }: SourceLoop): Block[] {
  const { origins } = piece;
  return origins.flow.blocks.filter(
    (block) => head && origins.branchesOn(block, head) && joinsMore(piece, block, head),
  );
}

/** Whether a loop was split into several that run one after another, each with other lines of the piece. */
export function isDistributed({ origins, nodes }: Piece, rounds: readonly Round[], loop: SourceLoop): boolean {
  const lines = rounds.map(({ blocks }) => {
    const own = [...blocks].flatMap((block) => block.nodes).filter((node) => nodes.has(node) && !isAuxiliary(node));
    return new Set(own.map((node) => origins.lineIn(node, loop.scope)));
  });
  const hasMore = (a: number, b: number): boolean => [...lines[a]].some((line) => !lines[b].has(line));
  return rounds.some((round, index) => {
    const after = origins.flow.from(round.blocks);
    return rounds.some(
      ({ loops }, other) => hasMore(index, other) && hasMore(other, index) && after.has(loops[0].header),
    );
  });
}
