/** Finds the blocks of a round that show the source to be in a piece, and the ways through the round that show nothing. */

import { Doubt } from './doubts';
import { hasLostTest, isInOtherLoop, joinsMore } from './flaws';
import type { CodeNode } from './graph';
import { type Block, lastOf } from './loops';
import { isAnchor } from './origins';
import type { Piece } from './pieces';
import { isAuxiliary, isOfBody, leadingTo, onwardFrom, onwardIn, type Round, staysIn } from './rounds';
import { type Condition, type Decider, type Lines, type Setting, waysOutOf } from './setting';

export type Edge = readonly [from: Block, to: Block];

export interface Passage {
  /** The blocks in which an instruction of the piece means that a pass is under way. */
  readonly opening: ReadonlySet<Block>;
  /** The edges by which the code goes round the piece where the source may not. */
  readonly skips: readonly Edge[];
  /** The blocks that show the source to pass the piece where the code does not, or the reverse. */
  readonly strays: readonly Block[];
  /** How many tests of the loop's condition come before its body. */
  readonly earlyTests: number;
}

/** Or else why there is none. */
export function passageOf(piece: Piece, round: Round, setting: Setting): Passage | string {
  const { origins, nodes } = piece;
  const blocks = [...round.blocks];
  const decides = (block: Block, lines: Lines): boolean =>
    origins.branchesOn(block, lines) && !nodes.has(lastOf(block));
  const deciders = new Set(blocks.filter((block) => setting.deciders.some((lines) => decides(block, lines))));
  const early = testsAtTop(piece, round, setting);
  if (!early) return Doubt.copied;

  // What comes before a decision runs whichever way that goes, and what follows the last test is for the next round.
  const undecided = new Set([...deciders, ...early, ...leadingTo(round, [...deciders, ...early])]);
  const late = onwardFrom(
    round,
    [...round.tests].filter((test) => !early.includes(test)),
  );
  const evidence = evidenceOf(piece);
  const showing = blocks.filter((block) => block.nodes.some((node) => evidence.has(node)));
  if (showing.some((block) => late.has(block) && round.tests.has(block))) return Doubt.copied;
  const decided = showing.filter((block) => !undecided.has(block) && !late.has(block));
  // GCC shares the ends of the ways through a condition, but not the marks at which their statements start.
  const marked = origins.marksStatements && setting.conditions.length > 0 ? markedAmong(piece, blocks) : undefined;
  const afterMark = marked && onwardFrom(round, marked);
  const isShared = (block: Block): boolean =>
    block.previous.some((earlier) => !marked?.has(earlier) && !afterMark?.has(earlier));
  const shared =
    marked &&
    onwardIn(
      round,
      [...(afterMark ?? [])].filter((block) => !marked.has(block) && isShared(block)),
      (block) => !marked.has(block),
    );
  const core = new Set(
    decided.filter((block) => !marked || marked.has(block) || (afterMark?.has(block) && !shared?.has(block))),
  );
  if (core.size === 0) return setting.conditions.length > 0 ? Doubt.speculated : Doubt.merged;
  if (isInOtherLoop(piece, round, core, setting) || hasLostTest(piece, core, setting)) return Doubt.merged;

  const ahead = leadingTo(round, core);
  const goesOn = (from: Block, to: Block): boolean => staysIn(round, from, to) && (ahead.has(to) || core.has(to));
  const starts = round.loops.length > 0 ? round.loops.map(({ header }) => header) : blocks.slice(0, 1);
  const forks = [...onwardIn(round, starts, (block) => !core.has(block))].filter(
    (block) => !core.has(block) && ahead.has(block) && block.next.some((next) => !goesOn(block, next)),
  );
  const hasCodeOn = (block: Block, lines: Lines): boolean =>
    block.nodes.some((node) => origins.isIn(node, lines) && origins.isLocated(node) && !isAuxiliary(node));
  const isAnchored = [...core].every((block) => block.nodes.some((node) => nodes.has(node) && isAnchor(node)));
  const hasCode = (lines: Lines): boolean => origins.flow.blocks.some((block) => hasCodeOn(block, lines));
  const isConstant = (condition: Condition): boolean =>
    condition.mayBeConstant === true && isAnchored && !hasCode(condition);
  const isTested = (lines: Lines): boolean => forks.some((fork) => deciders.has(fork) && decides(fork, lines));
  if (!setting.conditions.every((each) => isTested(each) || isConstant(each))) return Doubt.speculated;
  // What was moved ahead of the decision may be all that is left of a twin.
  const isApart = (twin: Lines): boolean =>
    origins.flow.blocks.some((block) => !undecided.has(block) && hasCodeOn(block, twin));
  if (!setting.twins.every(isApart)) return Doubt.merged;

  const loop = setting.loops.at(0);
  const ways = loop ? waysOutOf(loop) : [];
  const goingRound = leadingTo(
    round,
    round.loops.map(({ latch }) => latch),
  );
  for (const { latch } of round.loops) goingRound.add(latch);
  const explains = (decider: Decider, [fork, next]: Edge): boolean => {
    if (decider.leads === 'nowhere' || !decides(fork, decider) || joinsMore(piece, fork, decider)) return false;
    return !(
      decider.leads === 'out' &&
      goingRound.has(next) &&
      ways.some((way) => decides(fork, way) && way.scope === decider.scope)
    );
  };
  const skips = forks
    .filter((fork) => !early.includes(fork))
    .flatMap((fork) => fork.next.filter((next) => !goesOn(fork, next)).map((next): Edge => [fork, next]))
    .filter((edge) => !setting.deciders.some((decider) => explains(decider, edge)));
  const behind = onwardIn(round, core);
  const isPassed = (block: Block): boolean =>
    marked?.has(block) === true || setting.before.some((lines) => hasCodeOn(block, lines));
  const strays = blocks.filter(
    (block) => !ahead.has(block) && !behind.has(block) && !undecided.has(block) && isPassed(block),
  );
  const isRival = (block: Block): boolean =>
    !undecided.has(block) &&
    !core.has(block) &&
    !block.nodes.some((node) => evidence.has(node)) &&
    setting.rivals.some((lines) => hasCodeOn(block, lines));
  strays.push(...[...ahead].filter(isRival));
  const unsure = new Set([...forks, ...leadingTo(round, forks)]);
  const opening = new Set([...core, ...[...ahead].filter((block) => !unsure.has(block))]);
  return { opening, skips, strays, earlyTests: early.length };
}

/** A compiler gives moves and constants any line that is at hand, so they count only if there is nothing else. */
function evidenceOf({ origins, nodes }: Piece): Set<CodeNode> {
  const located = [...nodes].filter((node) => origins.isLocated(node));
  const work = located.filter((node) => !isAuxiliary(node));
  return new Set(work.length > 0 && origins.isOptimised ? work : located);
}

/** Those in which GCC says that a statement of the piece starts. */
function markedAmong({ origins, nodes, range }: Piece, blocks: readonly Block[]): Set<Block> {
  const isMarked = (block: Block): boolean =>
    block.nodes.some((node) => nodes.has(node)) &&
    origins
      .marksIn(block)
      .some(({ file, line }) => !range || (range.files.includes(file) && line >= range.first && line <= range.last));
  return new Set(blocks.filter(isMarked));
}

/** The tests of the loop's condition that come before its body. Absent if one is in the middle of it. */
function testsAtTop(piece: Piece, round: Round, { loops: [loop] }: Setting): Block[] | undefined {
  const bodyIn = (blocks: Iterable<Block>): CodeNode[] =>
    [...blocks].flatMap(({ nodes }) => nodes.filter((node) => isOfBody(piece, loop, node)));
  const early: Block[] = [];
  for (const test of round.tests) {
    const sides = [bodyIn([test, ...leadingTo(round, [test])]), bodyIn(onwardFrom(round, [test]))];
    const anchored = sides.map((nodes) => nodes.some(isAnchor));
    const [isAfterBody, isBeforeBody] = anchored.includes(true) ? anchored : sides.map(({ length }) => length > 0);
    if (isAfterBody && isBeforeBody) return undefined;
    if (isBeforeBody) early.push(test);
  }
  return early;
}
