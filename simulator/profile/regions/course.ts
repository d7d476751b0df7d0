/**
 * Works out where the passes through a piece of code begin and end. A compiler may have moved its instructions out of a
 * loop or ahead of a condition, or copied them, so each way through the code is checked against the source. A way on
 * which they differ gets a doubt, which counts only if the program takes it.
 */

import type { Course } from '../../engine/calls/tracks';
import type { Entry } from '../../firmware/dwarf/entry';
import { lastAtOrBelow } from '../../support/search';
import { Doubt } from './doubts';
import type { CodeNode } from './graph';
import { inferredSetting } from './inferred';
import { type Block, lastOf, spread } from './loops';
import { hostsWithLostCalls } from './lost-calls';
import { isAnchor } from './origins';
import type { Piece } from './pieces';
import {
  copiesOutside,
  flawOf,
  isAuxiliary,
  isOfBody,
  leadingTo,
  onwardIn,
  type Round,
  roundsOf,
  staysIn,
} from './rounds';
import type { Setting } from './setting';
import type { SourceCode } from './source-code';

export interface PlottedCourse extends Course {
  /** There was no source to check its passes against. */
  readonly isInferred?: boolean;
}

/** One for each piece, and one for each function in which a call to theirs has left no code. */
export function coursesOf(code: SourceCode, pieces: readonly Piece[]): PlottedCourse[] {
  const lost = Array.from(
    hostsWithLostCalls(
      code,
      pieces.flatMap(({ scope }) => scope ?? []),
    ),
    (host) => {
      const origins = code.originsOf(host);
      const plotter = new Plotter({ origins, scope: undefined, range: undefined, nodes: new Set() });
      plotter.doubt(origins.flow.blocks.slice(0, 1), Doubt.lost);
      return plotter.course;
    },
  );
  return [...pieces.map((piece) => courseOf(code, piece)), ...lost];
}

function courseOf(code: SourceCode, piece: Piece): PlottedCourse {
  const { origins, scope, range } = piece;
  const written = scope ? code.settingOf(scope, range) : 'noSource';
  const setting = (written === 'noSource' && origins.isOptimised && inferredSetting(piece)) || written;
  const plotter = new Plotter(piece);
  if (typeof setting !== 'string') plotter.follow(setting);
  else if (origins.isOptimised) plotter.doubt(plotter.blocksWithCode, Doubt[setting]);
  else plotter.asWritten();
  return { ...plotter.course, isInferred: setting !== written };
}

class Plotter {
  private readonly opens = new Set<number>();
  private readonly keeps = new Set<number>();
  private readonly restarts = new Map<number, number[]>();
  private readonly doubts = new Map<number, string>();
  private readonly skips = new Map<number, number[]>();

  constructor(private readonly piece: Piece) {}

  get course(): Course {
    const { opens, keeps, restarts, doubts, skips, piece } = this;
    const { host } = piece.origins;
    const nodes = [...piece.nodes];
    return {
      address: host.address,
      end: host.end,
      exits: new Set(nodes.flatMap(({ next }) => next).filter((next) => next < host.address || next >= host.end)),
      charged: new Set(nodes.map(({ address }) => address)),
      ...{ opens, keeps, restarts, doubts, skips },
      skipped: Doubt.merged,
      wakes: host.nodes.filter(({ name }) => name === 'wfi').map(({ end }) => end),
      before: (address) => host.nodes[lastAtOrBelow(host.nodes, address - 1)]?.address,
    };
  }

  get blocksWithCode(): Block[] {
    return this.piece.origins.flow.blocks.filter(({ nodes }) => nodes.some((node) => this.piece.nodes.has(node)));
  }

  doubt(blocks: Iterable<Block>, reason: string): void {
    for (const { nodes } of blocks) if (!this.doubts.has(nodes[0].address)) this.doubts.set(nodes[0].address, reason);
  }

  /** In assembly, and in code that is not optimised, each arrival from other lines begins a pass. */
  asWritten(): void {
    const { origins, nodes } = this.piece;
    const own = new Set([...nodes].map(({ address }) => address));
    for (const node of nodes)
      (origins.isLocated(node) || !origins.function ? this.opens : this.keeps).add(node.address);
    // A closing brace has the jump to the next part of its loop.
    for (const { address, kind, next } of origins.function ? origins.host.nodes : [])
      if (kind === 'jump' && next.some((target) => target > address && own.has(target))) this.keeps.add(address);
  }

  follow(setting: Setting): void {
    const { piece } = this;
    const { blocks } = piece.origins.flow;
    const loop = setting.loops.at(0);
    const rounds = loop
      ? roundsOf(piece, setting.loops)
      : [{ blocks: new Set(blocks), loops: [], tests: new Set<Block>() }];
    if (rounds.length === 0) this.doubt(blocks.slice(0, 1), Doubt.unrolled);
    const extended = rounds.map((round) => (loop && setting.mayLeave ? withWaysOut(round, blocks[0]) : round));
    for (const [index, round] of extended.entries()) {
      const flaw = (loop && flawOf(piece, rounds[index], loop)) ?? this.plot(round, setting);
      // A test that was merged away may keep the code from entering the loop at all.
      const isLocal = loop && flaw !== Doubt.merged;
      if (flaw) this.doubt(isLocal ? round.loops.map(({ header }) => header) : blocks.slice(0, 1), flaw);
    }
    if (loop) this.doubt(copiesOutside(piece, extended, loop), Doubt.copied);
  }

  /** Returns what keeps it from that. */
  private plot(round: Round, setting: Setting): string | undefined {
    const { piece } = this;
    const { origins, nodes } = piece;
    const blocks = [...round.blocks];
    const isForeignBranch = (node: CodeNode): boolean => node.kind === 'branch' && !nodes.has(node);
    const deciders = new Set(
      blocks.filter((block) => {
        const node = lastOf(block);
        return isForeignBranch(node) && setting.deciders.some((lines) => origins.isIn(node, lines));
      }),
    );
    const early = this.testsAtTop(round, setting);
    if (!early) return Doubt.copied;
    const late = [...round.tests].filter((test) => !early.includes(test));
    const afterLate = onwardIn(
      round,
      late.flatMap((test) => test.next.filter((next) => staysIn(round, test, next))),
    );
    const undecided = new Set([...deciders, ...early, ...leadingTo(round, [...deciders, ...early])]);
    // A compiler gives moves and constants any line that is at hand, so they count only if there is nothing else.
    const located = [...nodes].filter((node) => origins.isLocated(node));
    const evidence = new Set(
      located.every(isAuxiliary) || !origins.isOptimised ? located : located.filter((node) => !isAuxiliary(node)),
    );
    const isEvidence = (node: CodeNode): boolean => evidence.has(node);
    const core = blocks.filter(
      (block) => !undecided.has(block) && !afterLate.has(block) && block.nodes.some(isEvidence),
    );
    if (core.length === 0) return setting.conditions.length > 0 ? Doubt.speculated : Doubt.merged;
    if (this.isInOtherLoop(round, core, setting) || this.hasLostTest(core, setting)) return Doubt.merged;

    // A way round the piece must be one that the source has too.
    const ahead = leadingTo(round, core);
    const goesOn = (from: Block, to: Block): boolean =>
      staysIn(round, from, to) && (ahead.has(to) || core.includes(to));
    const starts = round.loops.length > 0 ? round.loops.map(({ header }) => header) : blocks.slice(0, 1);
    const unopened = [...onwardIn(round, starts, (block) => !core.includes(block))].filter(
      (block) => !core.includes(block),
    );
    const forks = unopened.filter((block) => ahead.has(block) && block.next.some((next) => !goesOn(block, next)));
    const isWitnessed = setting.conditions.every((lines) =>
      forks.some((fork) => deciders.has(fork) && origins.isIn(lastOf(fork), lines)),
    );
    if (!isWitnessed) return Doubt.speculated;
    for (const fork of forks.filter((block) =>
      deciders.has(block) ? this.joinsMore(block, setting) : !early.includes(block),
    ))
      for (const next of fork.next) if (!goesOn(fork, next)) addEdge(this.skips, fork, next);

    const unsure = new Set([...forks, ...leadingTo(round, forks)]);
    const owning = blocks.filter((block) => block.nodes.some((node) => nodes.has(node)));
    const beforeOwn = leadingTo(round, owning);
    for (const block of blocks) {
      const opens = core.includes(block) || (ahead.has(block) && !unsure.has(block));
      const last = beforeOwn.has(block) ? block.nodes.length : block.nodes.findLastIndex((node) => nodes.has(node));
      for (const node of block.nodes.slice(0, last + 1))
        (opens && nodes.has(node) ? this.opens : this.keeps).add(node.address);
      for (const earlier of block.previous) if (!staysIn(round, earlier, block)) addEdge(this.restarts, earlier, block);
    }
    return undefined;
  }

  /** If the piece starts with a test that has become part of some other, it may be passed with none of its code. */
  private hasLostTest(core: readonly Block[], { openings, loops, deciders }: Setting): boolean {
    const { origins } = this.piece;
    if (!origins.isOptimised || loops.length + deciders.length === 0) return false;
    const nodes = core.flatMap((block) => block.nodes).filter((node) => origins.isLocated(node) && !isAuxiliary(node));
    for (const opening of openings) {
      const own = nodes.filter((node) => origins.isIn(node, opening));
      if (opening.kind === 'exit') return !own.some(({ kind }) => kind === 'branch');
      if (own.length > 0) return false;
    }
    return openings.some(({ kind }) => kind === 'test');
  }

  /** Whether a branch goes by more truth values than the condition that it has the line of. */
  private joinsMore(block: Block, { deciders }: Setting): boolean {
    const { origins } = this.piece;
    const decider = deciders.find((lines) => origins.isIn(lastOf(block), lines));
    const own = block.nodes.filter((node) => decider && origins.isIn(node, decider));
    const joins = own.filter(({ name }) => name === 'and' || name === 'or').length;
    return origins.isOptimised && own.some(({ name }) => name.startsWith('slt')) && joins > (decider?.joins ?? 0);
  }

  /** The tests of the loop's condition that come before its body. Absent if one is in the middle of it. */
  private testsAtTop(round: Round, { loops: [loop] }: Setting): Block[] | undefined {
    const { piece } = this;
    const early: Block[] = [];
    for (const test of round.tests) {
      const bodyIn = (blocks: Iterable<Block>): CodeNode[] =>
        [...blocks].flatMap(({ nodes }) => nodes.filter((node) => isOfBody(piece, loop, node)));
      const sides = [
        bodyIn([test, ...leadingTo(round, [test])]),
        bodyIn(
          onwardIn(
            round,
            test.next.filter((next) => staysIn(round, test, next)),
          ),
        ),
      ];
      const anchored = sides.map((nodes) => nodes.some(isAnchor));
      const [isAfterBody, isBeforeBody] = anchored.includes(true) ? anchored : sides.map(({ length }) => length > 0);
      if (isAfterBody && isBeforeBody) return undefined;
      if (isBeforeBody) early.push(test);
    }
    return early;
  }

  /** Whether the code repeats it in a loop that is neither its own nor the round, as one made of `goto` or of recursion. */
  private isInOtherLoop(round: Round, core: readonly Block[], { followsLabel, ownLoops, openings }: Setting): boolean {
    const { origins, nodes, scope } = this.piece;
    return origins.flow.loops.some(({ header, latch, blocks }) => {
      if (!staysIn(round, latch, header) || !core.some((block) => blocks.has(block))) return false;
      const anchors = [...blocks].flatMap((block) =>
        block.nodes.filter((node) => isAnchor(node) && origins.isLocated(node)),
      );
      if (anchors.some((node) => !nodes.has(node))) return true;
      if (anchors.length > 0 && ownLoops?.some((lines) => anchors.every((node) => origins.isIn(node, lines))))
        return false;
      // What is left is a loop in a macro, or in a function that was inlined.
      const sites = anchors.map((node) => origins.chainOf(node).at(-1));
      const isInlined = sites.length > 0 && sites.every((site) => site?.scope !== scope);
      const lines = new Set(anchors.map((node) => origins.lineIn(node, scope as Entry)));
      const isPlain = openings.some(
        (each) => each.kind === 'plain' && anchors.every((node) => origins.isIn(node, each)),
      );
      const isOfRound = round.loops.some((loop) => loop.header === header);
      return followsLabel || (ownLoops !== undefined && (lines.size > 1 || (isOfRound && !isInlined && !isPlain)));
    });
  }
}

/** Adds the blocks that only a `break` or a `return` leads to. */
function withWaysOut(round: Round, start: Block): Round {
  const outside = (block: Block): Block[] => block.next.filter((next) => !round.blocks.has(next));
  const shared = spread(
    [start, ...[...round.tests].flatMap(outside)].filter((block) => !round.blocks.has(block)),
    outside,
  );
  const blocks = spread(round.blocks, (block) => block.next.filter((next) => !shared.has(next)));
  return { ...round, blocks };
}

function addEdge(edges: Map<number, number[]>, from: Block, to: Block): void {
  const { address } = to.nodes[0];
  edges.set(address, [...(edges.get(address) ?? []), lastOf(from).address]);
}
