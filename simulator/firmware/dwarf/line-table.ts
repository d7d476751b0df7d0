/** Maps addresses to source lines and back. */

import { lastAtOrBelow } from '../../support/search';
import type { AddressRange } from '../image';
import { MalformedError } from '../reader';
import type { Sections } from './forms';
import { type LineRow, readLineProgram } from './line-program';
import { readCompilationDirectories } from './units';

export class LineTable {
  private statements: Map<string, LineRow[]> | undefined;

  /** `rows` are in order of address. */
  constructor(readonly rows: readonly LineRow[]) {}

  /** The line of the instruction at `address`. Of several rows there, the last counts. */
  at(address: number): LineRow | undefined {
    const row = this.rows[lastAtOrBelow(this.rows, address)] as LineRow | undefined;
    return row?.line ? row : undefined;
  }

  /** The last statement that starts exactly at `address`. */
  statementAt(address: number): LineRow | undefined {
    for (let index = lastAtOrBelow(this.rows, address); this.rows[index]?.address === address; index--) {
      const row = this.rows[index];
      if (row.line === 0) break;
      if (row.isStatement) return row;
    }
    return undefined;
  }

  /** The files that have code, each with the rows at which its statements start. */
  get statementsByFile(): ReadonlyMap<string, readonly LineRow[]> {
    if (this.statements) return this.statements;
    this.statements = new Map();
    for (const row of this.rows) {
      if (!row.isStatement || row.line === 0) continue;
      const rows = this.statements.get(row.file) ?? [];
      rows.push(row);
      this.statements.set(row.file, rows);
    }
    return this.statements;
  }
}

/** Reads what it can. Each damaged part is passed to `onDamage`. */
export function readLineTable(
  sections: Sections,
  code: readonly AddressRange[],
  onDamage: (error: MalformedError) => void,
): LineTable {
  const tolerate = <Result>(read: () => Result): Result | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      onDamage(error);
      return undefined;
    }
  };
  let directories: Map<number, string> | undefined;
  const sequences: LineRow[][] = [];
  const section = tolerate(() => sections('.debug_line'));
  while (section && !section.isAtEnd) {
    const start = section.position;
    const directory = (): string => {
      directories ??= tolerate(() => readCompilationDirectories(sections)) ?? new Map();
      return directories.get(start) ?? '';
    };
    const found = tolerate(() => readLineProgram(section, sections, directory));
    for (const sequence of found ?? []) sequences.push(sequence);
    // Without a length, nothing says where the next program starts.
    if (!found && section.position <= start + 4) break;
  }

  // The lines of code that the linker discarded stay behind, at addresses where there is no code.
  const isLinked = ([first]: LineRow[]): boolean =>
    code.some(({ address, end }) => first.address >= address && first.address < end);
  const rows: LineRow[] = [];
  for (const sequence of sequences.filter(isLinked).sort(([a], [b]) => a.address - b.address)) {
    if (sequence[0].address < (rows.at(-1)?.address ?? 0)) continue;
    const end = sequence[sequence.length - 1];
    for (const row of sequence) if (row === end || row.address < end.address) rows.push(row);
  }
  return new LineTable(rows);
}
