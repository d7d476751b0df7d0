/**
 * Finds the setting of optimised code whose source is not at hand, from the debug information alone. That cannot show
 * a condition or a loop that the compiler removed, so only straight code, with signs that it was written once, has a setting.
 */

import { At, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { hasSingleOperation } from './copies';
import type { CodeNode } from './graph';
import { type Block, type Loop, lastOf } from './loops';
import { isAnchor } from './origins';
import type { Piece } from './pieces';
import { exitsFrom, isAuxiliary } from './rounds';
import type { Setting, SourceLoop } from './setting';

export function inferredSetting(piece: Piece): Setting | undefined {
  const { origins, nodes } = piece;
  const { blocks, loops } = origins.flow;
  const workIn = (among: Iterable<Block>): CodeNode[] =>
    [...among].flatMap((block) => block.nodes.filter((node) => origins.isLocated(node) && !isAuxiliary(node)));
  const holding = loops.filter((loop) => workIn(loop.blocks).some((node) => nodes.has(node)));
  const foreign = holding.filter((loop) => !isOwnLoop(piece, loop)).sort((a, b) => a.blocks.size - b.blocks.size);
  const round = foreign.at(0)?.blocks ?? new Set(blocks);
  const loop = foreign.length > 0 ? sourceLoopOf(piece, round, workIn(round)) : undefined;
  if (foreign.length > 0 && !loop) return undefined;

  const work = workIn(round);
  const own = work.filter((node) => nodes.has(node));
  const tests = exitsFrom(round).map(lastOf);
  // A test that is worked out as a value may be that of the loop joined with one of the piece's.
  if (work.some(({ name }) => name.startsWith('slt'))) return undefined;
  const ownLoops = holding.filter((each) => !foreign.includes(each));
  const isPlain = (block: Block): boolean => {
    const node = lastOf(block);
    const endsOwnLoop = ownLoops.some(
      ({ latch, header }) => latch === block || (block.next.includes(header) && nodes.has(node)),
    );
    return node.kind !== 'branch' || tests.includes(node) || endsOwnLoop;
  };
  if (
    ![...round].every(isPlain) ||
    !(loop || (origins.marksStatements && own.some(isAnchor))) ||
    !isWrittenOnce(piece, round, work)
  )
    return undefined;
  const unconditional = { deciders: [], conditions: [], mayLeave: false, followsLabel: false };
  return {
    loops: loop ? [loop] : [],
    ...unconditional,
    ownLoops: undefined,
    openings: [],
    before: [],
    rivals: [],
    twins: [],
  };
}

/** Its own loops have its code alone, and their test on their first line. */
function isOwnLoop({ origins, nodes, scope }: Piece, { blocks }: Loop): boolean {
  const anchors = [...blocks].flatMap((block) => block.nodes.filter(isAnchor));
  const lineOf = (node: CodeNode): number => origins.lineIn(node, scope as Entry) ?? 0;
  const first = anchors.reduce((least, node) => Math.min(least, lineOf(node)), Infinity);
  return anchors.every((node) => nodes.has(node)) && exitsFrom(blocks).some((exit) => lineOf(lastOf(exit)) === first);
}

/** It must have one test, or none. */
function sourceLoopOf(piece: Piece, blocks: ReadonlySet<Block>, work: readonly CodeNode[]): SourceLoop | undefined {
  const { origins, nodes } = piece;
  const tests = exitsFrom(blocks).map(lastOf);
  const [own] = nodes;
  if (tests.length > 1 || tests.some((test) => nodes.has(test) || !origins.isLocated(test))) return undefined;
  const isShared = (scope: Entry): boolean => work.every((node) => origins.lineIn(node, scope) !== undefined);
  const scope = origins.chainOf(own).findLast((site) => site.scope && isShared(site.scope))?.scope;
  if (!scope) return undefined;
  const lines = work.map((node) => origins.lineIn(node, scope) as number).sort((a, b) => a - b);
  const [first, last] = [lines[0], lines[lines.length - 1]];
  const line = tests.length > 0 ? origins.lineIn(tests[0], scope) : undefined;
  const statement = {
    kind: 'loop',
    start: { line: first, column: 0 },
    end: { line: last, column: 0 },
    children: [],
  } as const;
  return {
    scope,
    first,
    last,
    statement,
    head: line === undefined ? undefined : { scope, first: line, last: line, joins: 0 },
  };
}

/** Whether a round has one copy of the piece, and not one for each round of a loop around it that was unrolled. */
function isWrittenOnce(
  { origins, nodes, range }: Piece,
  round: ReadonlySet<Block>,
  work: readonly CodeNode[],
): boolean {
  const own = work.filter((node) => nodes.has(node));
  if (own.length === 0) return false;
  const { lines, debugInfo, tolerate } = origins.program;
  if (origins.marksStatements) {
    const marks = [...round].flatMap((block) => origins.marksIn(block));
    const ownLines = new Set(own.map((node) => lines.at(node.address)?.line));
    const marked = marks.filter(({ line }) => ownLines.has(line)).map(({ line }) => line);
    return (
      marked.length > 0 &&
      marked.every(
        (line, _, all) =>
          all.indexOf(line) === all.lastIndexOf(line) ||
          own.some((node) => node.kind === 'branch' && lines.at(node.address)?.line === line),
      )
    );
  }
  if (hasSingleOperation(origins, own)) return true;
  // The piece may declare the counter of such a loop itself. Then the block around it must have been written once.
  const declares = (block: Entry): boolean =>
    block.tag === Tag.lexical_block &&
    block.children.some((child) => child.tag === Tag.variable && child.number(At.decl_line) === range?.first);
  const counted = tolerate(() => debugInfo.scopesAt(own[0].address).find(declares));
  if (!counted || !own.every(({ address }) => counted.covers(address))) return false;
  return hasSingleOperation(
    origins,
    work.filter((node) => !nodes.has(node) && node.kind === 'store' && counted.parent?.covers(node.address)),
  );
}
