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
  nameAt(address: number): string;
  labelOf(address: number, size: number): string;
}

export class AccessPlot {
  columnCycles = 1;
  private rowShift = 2;
  private rows = new Map<number, Uint8Array>();

  add(address: number, cycle: number, isStore: boolean): void {
    this.reach(cycle);
    const row = this.rows.get(address >>> this.rowShift) ?? this.addRow(address);
    row[Math.floor(cycle / this.columnCycles)] |= isStore ? STORE : LOAD;
  }

  bands(now: number, legend: Legend): AccessBand[] {
    this.reach(now);
    const rowSize = 2 ** this.rowShift;
    const columns = Math.floor(now / this.columnCycles) + 1;
    const runs: { name: string; first: number; last: number }[] = [];
    for (const key of [...this.rows.keys()].sort((a, b) => a - b)) {
      const name = legend.nameAt(key * rowSize);
      const run = runs.at(-1);
      if (run?.name === name && key - run.last <= WIDEST_GAP) run.last = key;
      else runs.push({ name, first: key, last: key });
    }
    return runs.map(({ name, first, last }) => {
      const keys = Array.from({ length: last - first + 1 }, (_, index) => first + index);
      const textOf = (key: number): string =>
        Array.from(this.rows.get(key)?.subarray(0, columns) ?? [], (cell) => '.rwb'[cell]).join('');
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
      for (const row of this.rows.values()) {
        for (let column = 0; column < COLUMNS / 2; column++) row[column] = row[2 * column] | row[2 * column + 1];
        row.fill(0, COLUMNS / 2);
      }
    }
  }

  private addRow(address: number): Uint8Array {
    while (this.rows.size >= MOST_ROWS) {
      const merged = new Map<number, Uint8Array>();
      for (const [key, row] of this.rows) {
        const other = merged.get(key >>> 1);
        merged.set(key >>> 1, other ? row.map((cell, column) => cell | other[column]) : row);
      }
      this.rows = merged;
      this.rowShift++;
    }
    const row = this.rows.get(address >>> this.rowShift) ?? new Uint8Array(COLUMNS);
    this.rows.set(address >>> this.rowShift, row);
    return row;
  }
}
