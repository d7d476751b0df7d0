/** Finds the instructions of some source lines, or of an inlined call. Each copy of them is a piece of its own. */

import type { Entry } from '../../firmware/dwarf/entry';
import { callSiteOf, type SourceLine } from '../../firmware/dwarf/functions';
import type { CodeNode, Host } from './graph';
import type { Origins } from './origins';
import type { SourceCode } from './source-code';

export interface LineRange {
  /** The spellings of one file. */
  readonly files: readonly string[];
  readonly first: number;
  readonly last: number;
}

/** The code of some lines, or of an inlined call, in one copy of a function. */
export interface Piece {
  readonly origins: Origins;
  /** The function or the inlined call whose lines they are. Absent in assembly. */
  readonly scope: Entry | undefined;
  /** Absent for all of an inlined call. */
  readonly range: LineRange | undefined;
  readonly nodes: Set<CodeNode>;
}

/** What was inlined into the lines is part of them. A copy of their function that has none of them is an empty piece. */
export function piecesOfLines(code: SourceCode, range: LineRange): Piece[] {
  const { program, graph } = code;
  const { files, first, last } = range;
  const isWanted = (at: SourceLine | undefined): boolean =>
    at !== undefined && at.line >= first && at.line <= last && files.includes(at.file);
  const hostsAt = (addresses: number[]): Set<Host> => new Set(addresses.flatMap((each) => graph.hostAt(each) ?? []));
  const rows = files.flatMap((file) => program.lines.statementsOf(file));
  const near = new Set(rows.flatMap(({ address }) => program.symbols.functionAt(address) ?? []));
  const units = new Set([...near].flatMap(({ address }) => program.debugInfo.unitsAt(address)));
  const functions = [...units].flatMap((unit) => code.scopesIn(unit));
  const copies = new Set(functions.filter((scope) => code.overlaps(scope, range)));
  const calls = functions.filter((call) => isWanted(callSiteOf(program, call)));
  const hosts = hostsAt([
    ...[...near].flatMap((each) =>
      program.lines
        .rowsIn(each)
        .filter(isWanted)
        .map(({ address }) => address),
    ),
    ...[...copies, ...calls].map(({ ranges }) => ranges[0].address),
  ]);

  const pieces = [...hosts].flatMap((host) => {
    const origins = code.originsOf(host);
    const byScope = new Map<Entry | undefined, Piece>();
    const pieceOf = (scope: Entry | undefined): Piece =>
      byScope.get(scope) ?? (byScope.set(scope, { origins, scope, range, nodes: new Set() }).get(scope) as Piece);
    const misplaced: CodeNode[] = [];
    for (const node of host.nodes) {
      const chain = origins.chainOf(node);
      const site = chain.find(isWanted);
      const copy = chain.find(({ scope }) => scope && copies.has(scope));
      // The ranges of an inlined call and the line table do not always agree on whose an instruction is.
      if (site?.scope && code.overlaps(site.scope, range) === false) misplaced.push(node);
      else if (site) pieceOf(site.scope).nodes.add(node);
      else if (copy && origins.isOptimised) pieceOf(copy.scope);
    }
    for (const node of misplaced) (nearestTo(node, [...byScope.values()]) ?? pieceOf(origins.function)).nodes.add(node);
    return [...byScope.values()];
  });
  return pieces.some(({ nodes }) => nodes.size > 0) ? pieces : [];
}

/** The copies of a function that were inlined, except into the functions at `own`, where a pass is under way. */
export function piecesOfCalls(code: SourceCode, calls: readonly Entry[], own: ReadonlySet<number>): Piece[] {
  const range = calls.length > 0 ? code.linesOf(calls[0]) : undefined;
  const pieces = range
    ? piecesOfLines(code, range)
    : calls.flatMap((scope) => {
        const host = code.graph.hostAt(scope.ranges[0].address);
        // An instruction that the compiler gave no line has that of the one before it.
        const isOwn = ({ address }: CodeNode): boolean =>
          scope.covers(address) || scope.covers(code.program.lines.at(address)?.address ?? -1);
        const nodes = new Set(host?.nodes.filter(isOwn));
        return host && nodes.size > 0 ? { origins: code.originsOf(host), scope, range, nodes } : [];
      });
  return pieces.filter(({ origins }) => !own.has(origins.host.address));
}

function nearestTo({ address }: CodeNode, pieces: readonly Piece[]): Piece | undefined {
  const distanceOf = ({ nodes }: Piece): number =>
    [...nodes].reduce((least, node) => Math.min(least, Math.abs(node.address - address)), Infinity);
  return pieces.length > 1 ? pieces.toSorted((a, b) => distanceOf(a) - distanceOf(b))[0] : pieces.at(0);
}
