/** Finds the addresses at which a source line's breakpoint stops. */

import type { LineRow } from '../firmware/dwarf/line-program';
import type { Firmware } from '../firmware/firmware';
import { baseName, normalisePath, pathKey } from '../support/paths';
import type { Sources } from './sources';

export interface LinePlacement {
  /** The line asked for, or the next that has code. */
  readonly line: number;
  readonly addresses: readonly number[];
}

/** The statements of the file that the editor knows as `path`, however the debug information spells it. */
export function statementsIn(program: Firmware, sources: Sources, path: string): LineRow[] {
  const { statementsByFile } = program.lines;
  const name = baseName(path).toLowerCase();
  const sameName = [...statementsByFile.keys()].filter((file) => baseName(file).toLowerCase() === name);
  let files = sameName.filter((file) => pathKey(sources.find(file) ?? file) === pathKey(path));
  if (files.length === 0) {
    // Of the files that are not known to be somewhere else, take those whose folders agree the furthest.
    const unplaced = sameName.filter((file) => !sources.isElsewhere(file, path));
    const best = Math.max(...unplaced.map((file) => sharedEnd(file, path)));
    files = unplaced.filter((file) => sharedEnd(file, path) === best);
  }
  return files.flatMap((file) => statementsByFile.get(file) ?? []);
}

/** A line stops once in each function that holds code of it, at its first instruction there. */
export function placeOnLine(
  program: Firmware,
  statements: readonly LineRow[],
  wanted: number,
): LinePlacement | undefined {
  const line = statements.reduce((next, row) => (row.line >= wanted ? Math.min(next, row.line) : next), Infinity);
  if (line === Infinity) return undefined;
  const firsts = new Map<unknown, number>();
  for (const { address } of statements.filter((row) => row.line === line)) {
    const within = program.symbols.functionAt(address);
    firsts.set(within, Math.min(address, firsts.get(within) ?? address));
  }
  return { line, addresses: [...firsts.values()] };
}

function sharedEnd(a: string, b: string): number {
  const [first, second] = [a, b].map((path) => normalisePath(path).toLowerCase().split('/').reverse());
  const differs = first.findIndex((part, index) => part !== second[index]);
  return differs < 0 ? first.length : differs;
}
