/** Finds the code of one round of a source loop, and checks that a round of that code is a round of the source. */

import { Doubt } from './doubts';
import type { CodeNode } from './graph';
import { type Block, type Loop, lastOf, spread } from './loops';
import { isAnchor, type Origins } from './origins';
import { isJump, type Statement } from './outline';
import type { Piece } from './pieces';
import { type Lines, loopsIn, type SourceLoop, waysOutOf } from './setting';

/** One copy of a loop in the code, or all of a function. */
export interface Round {
  readonly blocks: ReadonlySet<Block>;
  /** The edges back to its start. */
  readonly loops: readonly Loop[];
  /** The blocks that end in a test of the loop's condition. */
  readonly tests: ReadonlySet<Block>;
}

/** These mostly make addresses and constants, of which one may serve several rounds. */
const AUXILIARY = /^(addiw?|lui|auipc|li|mv|nop)$/;
const ADDRESSING = /^(addw?|subw?|s[lr][la]iw?|or|sh[123]add)$/;

export function isAuxiliary(node: CodeNode): boolean {
  return node.kind === 'spill' || node.kind === 'jump' || (node.kind === 'other' && AUXILIARY.test(node.name));
}

export function exitsFrom(blocks: ReadonlySet<Block>): Block[] {
  return [...blocks].filter((block) => lastOf(block).kind === 'branch' && block.next.some((next) => !blocks.has(next)));
}

/** `around` has the loop and then those outside it. */
export function roundsOf({ origins, nodes }: Piece, around: readonly SourceLoop[]): Round[] {
  const { loops } = origins.flow;
  const testsOf = (blocks: ReadonlySet<Block>, head: Lines | undefined): Block[] =>
    exitsFrom(blocks).filter((block) => head && !nodes.has(lastOf(block)) && origins.isIn(lastOf(block), head));
  const [own, ...outer] = around;
  const inner = loops.filter(({ blocks }) =>
    outer.every(({ head }) => head === undefined || sharesLine(head, own) || testsOf(blocks, head).length === 0),
  );
  const found = own.head
    ? inner.filter(({ blocks }) => testsOf(blocks, own.head).length > 0)
    : endlessAmong(origins, inner, own);
  const groups: Loop[][] = [];
  for (const loop of found.toSorted((a, b) => b.blocks.size - a.blocks.size)) {
    const group = groups.find((each) => each.some(({ blocks }) => blocks.has(loop.header)));
    if (group) group.push(loop);
    else groups.push([loop]);
  }
  return groups.map((group) => {
    const blocks = new Set(group.flatMap((loop) => [...loop.blocks]));
    return { blocks, loops: group, tests: new Set(group.flatMap((loop) => testsOf(loop.blocks, own.head))) };
  });
}

function sharesLine(head: Lines, loop: SourceLoop): boolean {
  return head.scope === loop.scope && head.last >= loop.first && head.first <= loop.last;
}

/** A loop with no condition has no branch to be known by. It is the one that has only its lines, and is no loop within it. */
function endlessAmong(origins: Origins, loops: readonly Loop[], own: SourceLoop): Loop[] {
  const located = ({ blocks }: Loop): CodeNode[] =>
    [...blocks].flatMap(({ nodes }) => nodes.filter((node) => origins.isLocated(node)));
  const inside = loops.filter((loop) => {
    const nodes = located(loop).filter((node) => !isAuxiliary(node));
    return (
      nodes.some((node) => origins.isIn(node, own)) && nodes.every((node) => !isAnchor(node) || origins.isIn(node, own))
    );
  });
  const nested = loopsIn(own.scope, own.statement);
  const direct = (node: CodeNode): boolean => !nested.some((lines) => origins.isIn(node, lines));
  return inside.filter((loop) => {
    const isOutermost = !inside.some(({ blocks }) => blocks.size > loop.blocks.size && blocks.has(loop.latch));
    const lines = new Set(
      located(loop)
        .filter(isAnchor)
        .filter(direct)
        .map((node) => origins.lineIn(node, own.scope)),
    );
    const exits = exitsFrom(loop.blocks).map(lastOf);
    const leaves = (node: CodeNode): boolean => direct(node) && waysOutOf(own).some((way) => origins.isIn(node, way));
    if (exits.length > 0 && !exits.some(leaves)) return false;
    return isOutermost || lines.size > 1;
  });
}

/** The blocks that can follow `starts` in the same round, with them. */
export function onwardIn(
  round: Round,
  starts: Iterable<Block>,
  passes: (block: Block) => boolean = () => true,
): Set<Block> {
  return spread(starts, (block) => (passes(block) ? block.next.filter((next) => staysIn(round, block, next)) : []));
}

/** The blocks that can come before `goals` in the same round, without them. */
export function leadingTo(round: Round, goals: Iterable<Block>): Set<Block> {
  const before = (block: Block): Block[] => block.previous.filter((earlier) => staysIn(round, earlier, block));
  return spread([...goals].flatMap(before), before);
}

export function staysIn({ blocks, loops }: Round, from: Block, to: Block): boolean {
  return blocks.has(from) && blocks.has(to) && !loops.some(({ latch, header }) => latch === from && header === to);
}

/** Why a round of the code may be more or less than a round of the source. */
export function flawOf(piece: Piece, round: Round, loop: SourceLoop): string | undefined {
  const { origins } = piece;
  const headers = round.loops.map(({ header }) => header);
  // Where a loop has several ways in, nothing says which of its edges start a round.
  const entrances = [...round.blocks].filter(({ previous }) => previous.some((block) => !round.blocks.has(block)));
  if (entrances.length > 1) return Doubt.copied;
  const untested = onwardIn(round, headers, (block) => !round.tests.has(block));
  if (loop.head && round.loops.some(({ latch }) => untested.has(latch) && !round.tests.has(latch))) return Doubt.merged;
  const marks = origins.marksStatements ? countMarks(origins, round.blocks, loop) : [];
  if (marks.length > 0) return marks.includes(1) ? undefined : Doubt.unrolled;

  const nested = loopsIn(loop.scope, loop.statement);
  const direct = [...round.blocks]
    .flatMap(({ nodes }) => nodes)
    .filter((node) => isOfBody(piece, loop, node) && !isAuxiliary(node))
    .filter((node) => !nested.some((lines) => origins.isIn(node, lines)));
  return direct.length === 0 || hasSingleOperation(origins, direct) ? undefined : Doubt.unrolled;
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
  return origins.flow.blocks.filter(
    (block) =>
      !isInside(block) &&
      (ofBody(block).some(isCopy) || (origins.marksStatements && countMarks(origins, [block], loop, true).length > 0)),
  );
}

export function isOfBody({ origins, nodes }: Piece, loop: SourceLoop, node: CodeNode): boolean {
  if (!origins.isLocated(node) || !origins.isIn(node, loop)) return false;
  if (nodes.has(node) || !loop.head || !origins.isIn(node, loop.head)) return true;
  return origins.chainOf(node).at(-1)?.scope !== loop.scope && loop.first === loop.last;
}

function operationOf(origins: Origins, node: CodeNode): string {
  const place = origins.chainOf(node).map(({ line }) => line);
  return `${place} ${node.kind === 'other' ? node.name : node.kind}`;
}

/** For each statement that a round of the source runs at most once, how often GCC says that it starts, if at all. */
function countMarks(origins: Origins, blocks: Iterable<Block>, loop: SourceLoop, isFirst = false): number[] {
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
    const range = { address: block.nodes[0].address, end: lastOf(block).end };
    for (const { isStatement, line, file, address } of origins.program.lines.rowsIn(range)) {
      if (!isStatement || !wanted.has(line)) continue;
      const node = block.nodes.find((each) => each.address === address);
      const site = node && origins.chainOf(node).find(({ scope }) => scope === loop.scope);
      if (site?.file === file) counts.set(line, (counts.get(line) ?? 0) + 1);
    }
  }
  return [...counts.values()];
}
