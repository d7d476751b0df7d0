/** Finds the code of one round of a source loop. */

import type { CodeNode } from './graph';
import { type Block, type Loop, lastOf, spread } from './loops';
import { isAnchor, type Origins } from './origins';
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
  const isOutside = (node: CodeNode, around: SourceLoop): boolean =>
    isAnchor(node) && origins.isLocated(node) && origins.isIn(node, around) && !origins.isIn(node, own);
  const isOuter = ({ blocks }: Loop, around: SourceLoop): boolean =>
    around.head
      ? !sharesLine(around.head, own) && testsOf(blocks, around.head).length > 0
      : [...blocks].some((block) => block.nodes.some((node) => isOutside(node, around)));
  const inner = loops.filter((loop) => !outer.some((each) => isOuter(loop, each)));
  const found = own.head
    ? inner.filter(({ blocks }) => testsOf(blocks, own.head).length > 0)
    : endlessAmong(origins, inner, own);
  return grouped(found).map((group) => {
    const tests = new Set(group.flatMap((loop) => testsOf(loop.blocks, own.head)));
    return { blocks: blocksIn(group), loops: group, tests };
  });
}

/** Those that lie within one another, or share a header, go together. The largest comes first. */
function grouped(loops: readonly Loop[]): Loop[][] {
  const groups: Loop[][] = [];
  for (const loop of loops.toSorted((a, b) => b.blocks.size - a.blocks.size)) {
    const group = groups.find((each) => each.some(({ blocks }) => blocks.has(loop.header)));
    if (group) group.push(loop);
    else groups.push([loop]);
  }
  return groups;
}

function blocksIn(loops: readonly Loop[]): Set<Block> {
  return new Set(loops.flatMap(({ blocks }) => [...blocks]));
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
  const ways = waysOutOf(own);
  const leaves = (node: CodeNode): boolean => direct(node) && ways.some((way) => origins.isIn(node, way));
  return grouped(inside).flatMap((group) => {
    const exits = exitsFrom(blocksIn(group)).map(lastOf);
    if (exits.length > 0 && !exits.some(leaves)) return [];
    return group.filter((loop) => {
      const isOutermost = !group.some(({ blocks }) => blocks.size > loop.blocks.size && blocks.has(loop.latch));
      const anchors = located(loop).filter(isAnchor);
      const lines = new Set(anchors.map((node) => origins.lineIn(node, own.scope)));
      return isOutermost || (lines.size > 1 && anchors.some(direct));
    });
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

/** The same without them. */
export function onwardFrom(round: Round, starts: Iterable<Block>): Set<Block> {
  return onwardIn(
    round,
    [...starts].flatMap((start) => start.next.filter((next) => staysIn(round, start, next))),
  );
}

/** The blocks that can come before `goals` in the same round, without them. */
export function leadingTo(round: Round, goals: Iterable<Block>): Set<Block> {
  const before = (block: Block): Block[] => block.previous.filter((earlier) => staysIn(round, earlier, block));
  return spread([...goals].flatMap(before), before);
}

export function staysIn({ blocks, loops }: Round, from: Block, to: Block): boolean {
  return blocks.has(from) && blocks.has(to) && !loops.some(({ latch, header }) => latch === from && header === to);
}

export function isOfBody({ origins, nodes }: Piece, loop: SourceLoop, node: CodeNode): boolean {
  if (!origins.isLocated(node) || !origins.isIn(node, loop)) return false;
  if (nodes.has(node) || !loop.head || !origins.isIn(node, loop.head)) return true;
  return origins.chainOf(node).at(-1)?.scope !== loop.scope && loop.first === loop.last;
}

/** Adds the blocks that only a `break` or a `return` leads to. */
export function withWaysOut(round: Round, start: Block): Round {
  const outside = (block: Block): Block[] => block.next.filter((next) => !round.blocks.has(next));
  const shared = spread(
    [start, ...[...round.tests].flatMap(outside)].filter((block) => !round.blocks.has(block)),
    outside,
  );
  const blocks = spread(round.blocks, (block) => block.next.filter((next) => !shared.has(next)));
  return { ...round, blocks };
}
