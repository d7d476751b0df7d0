/** Maps addresses to source lines and back. A unit's line program is run when one of its addresses or files is asked for. */

import { once } from '../../support/once';
import { lastAtOrBelow } from '../../support/search';
import { type AddressRange, holds } from '../image';
import { At } from './constants';
import type { DebugInfo } from './debug-info';
import type { Claim } from './discarded';
import { readUnit } from './forms';
import { type LineProgram, type LineRow, readLineProgram } from './line-program';
import type { Unit } from './unit';

/** One line program. */
interface Part {
  readonly offset: number;
  readonly unit?: Unit;
  readonly directory: string;
  /** Absent if no unit says where its code is. */
  readonly ranges: readonly AddressRange[] | undefined;
  program?: LineProgram;
  /** Those that start in the program's code. */
  sequences?: LineRow[][];
  /** In order of address. */
  rows?: LineRow[];
}

export class LineTable {
  private knownParts: Part[] | undefined;
  private lastUsed: Part | undefined;
  private readonly sequenceAtZero = once(() => this.info.tolerate(() => this.findSequenceAtZero()));

  constructor(private readonly info: DebugInfo) {}

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  /** The line of the instruction at `address`. Of several rows there, the last counts. */
  at(address: number): LineRow | undefined {
    return this.rowsAt(address).at(-1);
  }

  /** The last statement that starts exactly at `address`. */
  statementAt(address: number): LineRow | undefined {
    return this.rowsAt(address).findLast((row) => row.isStatement && row.address === address);
  }

  /** The line to show while stopped at `address`: a statement, if one starts with its row. */
  shownAt(address: number): LineRow | undefined {
    const rows = this.rowsAt(address);
    return rows.findLast(({ isStatement }) => isStatement) ?? rows.at(-1);
  }

  /** The rows with a line that start in a range of one function's code. */
  rowsIn({ address, end }: AddressRange): LineRow[] {
    const part = this.partAt(address);
    const rows = part ? this.rowsOf(part) : [];
    return rows
      .slice(lastAtOrBelow(rows, address - 1) + 1, lastAtOrBelow(rows, end - 1) + 1)
      .filter(({ line }) => line > 0);
  }

  /** The files that any line program names. */
  get files(): string[] {
    return [...new Set(this.parts.flatMap((part) => this.programOf(part).files))].filter((file) => file !== '');
  }

  /** By file: its MD5 in hexadecimal, where the compiler has noted that. */
  get digests(): Map<string, string> {
    return new Map(this.parts.flatMap((part) => this.programOf(part).digests));
  }

  /** The rows at which the statements of a file start. */
  statementsOf(file: string): LineRow[] {
    return this.parts
      .filter((part) => this.programOf(part).files.includes(file))
      .flatMap((part) => this.rowsOf(part).filter((row) => row.isStatement && row.line > 0 && row.file === file));
  }

  /** A file by the number that a unit's entries use. */
  fileOf(unit: Unit, index: number): string | undefined {
    const part = this.parts.find(({ offset }) => offset === unit.root.sectionOffset(At.stmt_list));
    return (part && this.programOf(part).files[index]) || undefined;
  }

  /** The rows with a line that share the greatest address at or below `address`. */
  private rowsAt(address: number): LineRow[] {
    const part = this.partAt(address);
    const rows = part ? this.rowsOf(part) : [];
    const last = lastAtOrBelow(rows, address);
    let first = last;
    while (first > 0 && rows[first - 1].address === rows[last].address && rows[first - 1].line > 0) first--;
    return part ? rows.slice(first, last + 1) : [];
  }

  private partAt(address: number): Part | undefined {
    const hasLine = (part: Part): boolean => {
      if (part.ranges && !holds(part.ranges, address)) return false;
      const rows = this.rowsOf(part);
      return rows[lastAtOrBelow(rows, address)]?.line > 0;
    };
    if (!this.lastUsed || !hasLine(this.lastUsed)) this.lastUsed = this.parts.find(hasLine);
    return this.lastUsed;
  }

  private get parts(): readonly Part[] {
    if (this.knownParts) return this.knownParts;
    const { units, tolerate, sections } = this.info;
    const described = new Map<number, Omit<Part, 'offset'>>();
    for (const unit of units.filter(({ type }) => !type)) {
      const { root } = unit;
      tolerate(() => {
        const ranges = root.ranges.length > 0 ? root.ranges : undefined;
        described.set(root.sectionOffset(At.stmt_list) ?? -1, {
          unit,
          directory: root.string(At.comp_dir) ?? '',
          ranges,
        });
      });
    }
    // The section is walked by itself, so that lines survive damage to the units.
    const parts: Part[] = [];
    tolerate(() => {
      for (const section = sections.reader('.debug_line'); !section.isAtEnd; readUnit(section)) {
        parts.push({ offset: section.position, directory: '', ranges: undefined, ...described.get(section.position) });
      }
    });
    this.knownParts = parts;
    return parts;
  }

  private programOf(part: Part): LineProgram {
    const { tolerate, sections } = this.info;
    part.program ??= tolerate(() =>
      readLineProgram(sections.reader('.debug_line', part.offset), sections, part.directory),
    );
    part.program ??= { files: [], digests: [], run: () => [] };
    return part.program;
  }

  private sequencesOf(part: Part): readonly LineRow[][] {
    const { tolerate, code } = this.info;
    part.sequences ??=
      tolerate(() => this.programOf(part).run())?.filter(([first]) => holds(code, first.address)) ?? [];
    return part.sequences;
  }

  /** The sequences of discarded code start at 0 too. */
  private findSequenceAtZero(): readonly LineRow[] | undefined {
    const claims = this.parts
      .filter(({ ranges }) => !ranges || holds(ranges, 0))
      .flatMap((part): Claim[] => {
        const atZero = this.sequencesOf(part).filter(([first]) => first.address === 0);
        return atZero.map((rows) => ({ unit: part.unit, rows, isAlone: atZero.length === 1 }));
      });
    let next = Infinity;
    for (const part of this.parts) {
      if (part.ranges && !part.ranges.some(({ address }) => address < next)) continue;
      for (const [{ address }] of this.sequencesOf(part)) if (address > 0) next = Math.min(next, address);
    }
    return this.info.discards.sequenceAtZero(claims.filter(({ rows }) => rows[rows.length - 1].address <= next))?.rows;
  }

  private rowsOf(part: Part): readonly LineRow[] {
    if (part.rows) return part.rows;
    const linked = this.sequencesOf(part).filter((each) => each[0].address !== 0 || each === this.sequenceAtZero());
    const rows: LineRow[] = [];
    for (const sequence of linked.sort(([a], [b]) => a.address - b.address)) {
      if (sequence[0].address < (rows.at(-1)?.address ?? 0)) continue;
      const end = sequence[sequence.length - 1];
      for (const row of sequence) if (row === end || row.address < end.address) rows.push(row);
    }
    part.rows = rows;
    return rows;
  }
}
