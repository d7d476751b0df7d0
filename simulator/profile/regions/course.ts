/**
 * Works out where the passes through a piece of code begin and end. A compiler may have moved its instructions out of a
 * loop or ahead of a condition, or copied them, so each way through the code is checked against the source. A way on
 * which they differ gets a doubt, which counts only if the program takes it.
 */

import { lastAtOrBelow } from '../../support/search';
import type { Course } from '../calls/tracks';
import { copiesOutside, flawOf, isDistributed, joinedGuardsOf, shortcutsOf } from './copies';
import { Doubt } from './doubts';
import { inferredSetting } from './inferred';
import { type Block, lastOf } from './loops';
import { hostsWithLostCalls } from './lost-calls';
import { bypassesOf, hasHoistedCondition, hasLostCopy, hasLostFirstRound } from './lost-rounds';
import { type Edge, type Passage, passageOf } from './passage';
import type { Piece } from './pieces';
import { leadingTo, type Round, roundsOf, staysIn, withWaysOut } from './rounds';
import type { Setting, SourceLoop } from './setting';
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
  const { origins, scope, range, nodes } = piece;
  const written = scope ? code.settingOf(scope, range) : 'noSource';
  const plotter = new Plotter(piece);
  if (!origins.isOptimised) {
    // Such code does what its source says, so what seems amiss is a macro's doing.
    if (typeof written !== 'string' && plotter.follow(written))
      return { ...plotter.course, doubts: new Map(), skips: new Map(), shortcuts: new Map() };
    return new Plotter(piece).asWritten();
  }
  const setting = (written === 'noSource' && inferredSetting(piece)) || written;
  if (typeof setting !== 'string') {
    plotter.follow(setting);
    if (setting === written && setting.loops.length > 0) plotter.checkEntry(code, setting.loops[0]);
  } else
    plotter.doubt(
      origins.flow.blocks.filter((block) => block.nodes.some((node) => nodes.has(node))),
      Doubt[setting],
    );
  return { ...plotter.course, isInferred: setting !== written };
}

class Plotter {
  private readonly opens = new Set<number>();
  private readonly keeps = new Set<number>();
  private readonly restarts = new Map<number, number[]>();
  private readonly doubts = new Map<number, string>();
  private readonly skips = new Map<number, number[]>();
  private readonly shortcuts = new Map<number, number[]>();

  constructor(private readonly piece: Piece) {}

  get course(): Course {
    const { opens, keeps, restarts, doubts, skips, shortcuts, piece } = this;
    const { host } = piece.origins;
    const nodes = [...piece.nodes];
    return {
      address: host.address,
      end: host.end,
      exits: new Set(nodes.flatMap(({ next }) => next).filter((next) => next < host.address || next >= host.end)),
      charged: new Set(nodes.map(({ address }) => address)),
      ...{ opens, keeps, restarts, doubts, skips, shortcuts },
      edgeDoubt: Doubt.merged,
      wakes: host.nodes.filter(({ name }) => name === 'wfi').map(({ end }) => end),
      before: (address) => host.nodes[lastAtOrBelow(host.nodes, address - 1)]?.address,
    };
  }

  doubt(blocks: Iterable<Block>, reason: string): void {
    for (const { nodes } of blocks) if (!this.doubts.has(nodes[0].address)) this.doubts.set(nodes[0].address, reason);
  }

  /** In assembly, and in code that is not optimised, each arrival from other lines begins a pass. */
  asWritten(): Course {
    const { origins, nodes } = this.piece;
    const own = new Set([...nodes].map(({ address }) => address));
    for (const node of nodes)
      (origins.isLocated(node) || !origins.function ? this.opens : this.keeps).add(node.address);
    // A closing brace has the jump to the next part of its loop.
    for (const { address, kind, next } of origins.function ? origins.host.nodes : [])
      if (kind === 'jump' && next.some((target) => target > address && own.has(target))) this.keeps.add(address);
    return this.course;
  }

  /** Returns whether it has found passes in each copy of the loop around the piece. */
  follow(setting: Setting): boolean {
    const { piece } = this;
    const { blocks } = piece.origins.flow;
    const start = blocks.slice(0, 1);
    const loop = setting.loops.at(0);
    const rounds = loop
      ? roundsOf(piece, setting.loops)
      : [{ blocks: new Set(blocks), loops: [], tests: new Set<Block>() }];
    if (rounds.length === 0) this.doubt(start, Doubt.unrolled);
    const extended = rounds.map((round) => (loop && setting.mayLeave ? withWaysOut(round, blocks[0]) : round));
    const passages = extended.map((round, index) => {
      const flaw = loop && piece.origins.isOptimised ? flawOf(piece, rounds[index], loop) : undefined;
      return flaw ?? passageOf(piece, round, setting);
    });
    for (const [index, passage] of passages.entries()) {
      const round = extended[index];
      if (typeof passage !== 'string') this.plot(round, passage);
      // A test that was merged away may keep the code from entering the loop at all.
      else this.doubt(loop && passage !== Doubt.merged ? round.loops.map(({ header }) => header) : start, passage);
    }
    if (loop) {
      if (hasLostCopy(piece, rounds, setting.loops)) this.doubt(start, Doubt.unrolled);
      if (isDistributed(piece, rounds, loop) || rounds.some((round) => hasLostFirstRound(piece, round, loop)))
        this.doubt(start, Doubt.copied);
      for (const [index, passage] of passages.entries())
        if (typeof passage !== 'string') this.checkGuards(rounds, rounds[index], loop, passage.earlyTests);
      this.doubt(copiesOutside(piece, extended, loop), Doubt.copied);
      this.doubt(joinedGuardsOf(piece, loop), Doubt.merged);
      addEdges(
        this.shortcuts,
        rounds.flatMap((round) => shortcutsOf(piece, round, loop)),
      );
    }
    return passages.length > 0 && passages.every((passage) => typeof passage !== 'string');
  }

  /** The source tests its condition once before the first round. Further tests stand for rounds that have no code. */
  private checkGuards(rounds: readonly Round[], round: Round, loop: SourceLoop, earlyTests: number): void {
    const { head } = loop.statement;
    const bypasses = bypassesOf(this.piece, rounds, round, loop);
    if (!head || bypasses.length === 0) return;
    const isSurplus = bypasses.length + earlyTests > head.joins + 1;
    if (isSurplus || head.isCounted || hasHoistedCondition(this.piece, round, loop)) addEdges(this.shortcuts, bypasses);
    if (isSurplus && earlyTests > 0)
      this.doubt(
        round.loops.map(({ header }) => header),
        Doubt.copied,
      );
  }

  /** A way round the whole loop that the source does not have loses its passes. */
  checkEntry(code: SourceCode, loop: SourceLoop): void {
    const { origins } = this.piece;
    const files = code.definitionOf(loop.scope)?.files;
    if (!files) return;
    const range = { files, first: loop.first, last: loop.last };
    const setting = code.settingOf(loop.scope, range);
    if (typeof setting === 'string') return;
    const nodes = new Set(origins.host.nodes.filter((node) => origins.isIn(node, loop)));
    const whole = new Plotter({ origins, scope: loop.scope, range, nodes });
    whole.follow(setting);
    for (const [to, from] of whole.skips) this.shortcuts.set(to, [...(this.shortcuts.get(to) ?? []), ...from]);
  }

  /** A pass stays open for as long as more of the piece can come in its round. */
  private plot(round: Round, { opening, skips, strays }: Passage): void {
    const { nodes } = this.piece;
    const blocks = [...round.blocks];
    const beforeOwn = leadingTo(
      round,
      blocks.filter((block) => block.nodes.some((node) => nodes.has(node))),
    );
    for (const block of blocks) {
      const last = beforeOwn.has(block) ? block.nodes.length : block.nodes.findLastIndex((node) => nodes.has(node));
      for (const node of block.nodes.slice(0, last + 1))
        (opening.has(block) && nodes.has(node) ? this.opens : this.keeps).add(node.address);
      const outside = block.previous.filter((earlier) => !staysIn(round, earlier, block));
      addEdges(
        this.restarts,
        outside.map((earlier) => [earlier, block]),
      );
    }
    addEdges(this.skips, skips);
    this.doubt(strays, Doubt.merged);
  }
}

function addEdges(byTarget: Map<number, number[]>, edges: readonly Edge[]): void {
  for (const [from, to] of edges) {
    const { address } = to.nodes[0];
    byTarget.set(address, [...(byTarget.get(address) ?? []), lastOf(from).address]);
  }
}
