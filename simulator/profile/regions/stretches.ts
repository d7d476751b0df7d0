/** Works out at which instructions a pass begins and ends, in code that a compiler may have reordered. */

import type { CodeGraph, Host } from './graph';

/** A pass begins before one of `begins`, and ends before one of `ends`. */
export interface Stretch {
  readonly begins: readonly number[];
  readonly ends: readonly number[];
  /** A pass stays in one call, and ends with that at the latest. */
  readonly isLocal: boolean;
}

/** The code of some lines, or of an inlined call, in one function. */
export interface Piece {
  readonly host: Host;
  readonly instructions: ReadonlySet<number>;
  /** Where its statements start. An instruction that is far from any was moved out, as from a loop. */
  readonly statements: ReadonlySet<number>;
}

/**
 * A pass lasts while more of the piece is to come without starting it anew. What the compiler has put in between is
 * part of it, but for a call or a branch, which belongs to the code around it.
 */
export function stretchOf(graph: CodeGraph, piece: Piece): Stretch {
  const { host, instructions } = piece;
  const core = coreOf(piece);
  const isFiller = (address: number): boolean => instructions.has(address) || graph.at(address)?.decides === false;
  const around = [...graph.reach(core, isFiller)].filter((address) => isFiller(address) && !core.has(address));
  const firstAfter = (starts: readonly number[]): number[] =>
    [...graph.reach(starts, (address) => !core.has(address))].filter((address) => core.has(address));

  const begins = new Set(firstAfter(host.starts));
  if (begins.size === 0) begins.add([...core][0]);
  for (;;) {
    const later = [...core].filter((address) => !begins.has(address));
    const linked = [...core, ...graph.leadingTo(later, around)];
    const isLinked = new Set(linked);
    const belongs = (address: number): boolean => isLinked.has(address) || instructions.has(address);
    const ends = graph.exitsOf(new Set([...graph.reach(core, belongs)].filter(belongs)));
    const more = firstAfter(ends).filter((address) => !begins.has(address));
    if (more.length === 0) return { begins: [...begins], ends, isLocal: true };
    for (const address of more) begins.add(address);
  }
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

/** The piece's instructions in the basic blocks that have one of its statements. */
function coreOf({ host, instructions, statements }: Piece): Set<number> {
  const leaders = new Set(host.nodes.flatMap(({ isPlain, next, end }) => (isPlain ? [] : [end, ...next])));
  const blocks: number[][] = [[]];
  for (const { address } of host.nodes) {
    if (leaders.has(address)) blocks.push([]);
    blocks[blocks.length - 1].push(address);
  }
  const core = blocks
    .filter((block) => block.some((address) => statements.has(address)))
    .flatMap((block) => block.filter((address) => instructions.has(address)));
  return new Set(core.length > 0 ? core : instructions);
}
