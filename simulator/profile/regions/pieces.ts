/** Finds the instructions of some source lines, or of an inlined call. Each copy of them is a piece of its own. */

import type { Entry } from '../../firmware/dwarf/entry';
import {
  callSiteOf,
  entryAddress,
  isFunction,
  type SourceLine,
  withInlinedCalls,
} from '../../firmware/dwarf/functions';
import type { Firmware } from '../../firmware/firmware';
import type { CodeGraph, Host } from './graph';
import type { Piece } from './stretches';

export interface LineRange {
  /** The spellings of one file. */
  readonly files: readonly string[];
  readonly first: number;
  readonly last: number;
}

/** What was inlined into the lines is part of them. */
export function piecesOfLines(program: Firmware, graph: CodeGraph, { files, first, last }: LineRange): Piece[] {
  const { lines, debugInfo, tolerate } = program;
  const isWanted = (at: SourceLine | undefined): boolean =>
    at !== undefined && at.line >= first && at.line <= last && files.includes(at.file);
  const statements = files.flatMap((file) => lines.statementsOf(file));
  const starts = new Set(statements.filter(isWanted).map(({ address }) => address));
  const hosts = new Set([...starts].flatMap((address) => graph.hostAt(address) ?? []));

  const calls = new Set<Entry>();
  const functions = new Set(statements.map(({ address }) => program.symbols.functionAt(address)));
  for (const within of functions) {
    const outermost = within && debugInfo.scopesAt(within.address).at(0);
    for (const call of tolerate(() => outermost && withInlinedCalls(outermost)) ?? []) {
      const host = isWanted(callSiteOf(program, call)) && graph.hostAt(call.ranges[0].address);
      if (!host) continue;
      hosts.add(host);
      calls.add(call);
    }
  }

  return [...hosts].flatMap((host) => {
    const copies = new Map<Entry | undefined, { instructions: Set<number>; statements: Set<number> }>();
    for (const { address } of host.nodes) {
      const scopes = debugInfo.scopesAt(address).filter(isFunction);
      const depth = scopes.findIndex((scope) => calls.has(scope));
      const isOwn = depth > 0 || isWanted(lines.at(address));
      if (!isOwn) continue;
      // The function's own code is one piece, however the debug information divides it.
      const owner = scopes.slice(1, depth > 0 ? depth : undefined).at(-1);
      const copy = copies.get(owner) ?? { instructions: new Set(), statements: new Set(starts) };
      copies.set(owner, copy);
      copy.instructions.add(address);
      if (depth > 0 && lines.statementAt(address)) copy.statements.add(address);
    }
    return Array.from(copies.values(), (copy) => ({ host, ...copy }));
  });
}

export function pieceOfCall({ lines }: Firmware, host: Host, call: Entry): Piece | undefined {
  const own = host.nodes.map(({ address }) => address).filter((address) => call.covers(address));
  const statements = new Set([entryAddress(call), ...own.filter((address) => lines.statementAt(address))]);
  return own.length > 0 ? { host, instructions: new Set(own), statements } : undefined;
}
