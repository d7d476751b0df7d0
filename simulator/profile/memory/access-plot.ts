/** Which addresses are accessed when, in a fixed amount of memory: the cells grow as the run spreads and goes on. */

import type { AccessBand } from '../model';

const COLUMNS = 512;
/** Past this many rows with an access, rows are made twice as high. */
const MOST_ROWS = 1024;
/** Rows that are further apart than this go in different bands. */
const WIDEST_GAP = 8;
const [LOAD, STORE] = [1, 2];

/** What the plot has to know of the board and the program. */
export interface Legend {
  /** The memory or device. */
  nameAt(physical: number): string;
  labelOf(address: number, size: number): string;
}

interface Row {
  readonly cells: Uint8Array;
  /** Where its first access went, if that was to another address. */
  readonly physical: number | undefined;
}

export class AccessPlot {
  columnCycles = 1;
  private rowSize = 4;
  private rows = new Map<number, Row>();

  add(address: number, physical: number, cycle: number, isStore: boolean): void {
    this.reach(cycle);
    const row = this.rows.get(Math.floor(address / this.rowSize)) ?? this.addRow(address, physical);
    row.cells[Math.floor(cycle / this.columnCycles)] |= isStore ? STORE : LOAD;
  }

  bands(now: number, legend: Legend): AccessBand[] {
    this.reach(now);
    const { rowSize } = this;
    const columns = Math.floor(now / this.columnCycles) + 1;
    const runs: { name: string; first: number; last: number }[] = [];
    for (const key of [...this.rows.keys()].sort((a, b) => a - b)) {
      const name = legend.nameAt(this.rows.get(key)?.physical ?? key * rowSize);
      const run = runs.at(-1);
      if (run?.name === name && key - run.last <= WIDEST_GAP) run.last = key;
      else runs.push({ name, first: key, last: key });
    }
    return runs.map(({ name, first, last }) => {
      const keys = Array.from({ length: last - first + 1 }, (_, index) => first + index);
      const textOf = (key: number): string =>
        Array.from(this.rows.get(key)?.cells.subarray(0, columns) ?? [], (cell) => '.rwb'[cell]).join('');
      return {
        name,
        address: first * rowSize,
        size: keys.length * rowSize,
        rowSize,
        labels: keys.map((key) => legend.labelOf(key * rowSize, rowSize)),
        rows: keys.map((key) => textOf(key).replace(/\.+$/, '')),
      };
    });
  }

  private reach(cycle: number): void {
    while (cycle >= COLUMNS * this.columnCycles) {
      this.columnCycles *= 2;
      for (const { cells: row } of this.rows.values()) {
        for (let column = 0; column < COLUMNS / 2; column++) row[column] = row[2 * column] | row[2 * column + 1];
        row.fill(0, COLUMNS / 2);
      }
    }
  }

  private addRow(address: number, physical: number): Row {
    while (this.rows.size >= MOST_ROWS) {
      const merged = new Map<number, Row>();
      for (const [key, row] of this.rows) {
        const half = Math.floor(key / 2);
        const other = merged.get(half);
        merged.set(
          half,
          other ? { ...other, cells: row.cells.map((cell, column) => cell | other.cells[column]) } : row,
        );
      }
      this.rows = merged;
      this.rowSize *= 2;
    }
    const key = Math.floor(address / this.rowSize);
    const row = this.rows.get(key) ?? {
      cells: new Uint8Array(COLUMNS),
      physical: physical === address ? undefined : physical,
    };
    this.rows.set(key, row);
    return row;
  }
}
