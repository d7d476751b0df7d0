/**
 * Cuts the firmware's output into the events that VS Code's Debug Console takes in constant time.
 *
 * The console counts equal lines in one row. When it takes an unfinished row away again, to split it or to count it, a
 * remote window searches all rows for URLs, in a time that grows with the square of each count. So the end of an
 * unfinished line goes in an event of its own, and never makes that line equal to the one before.
 */

/** The console lays a row out again whenever it grows, so a longer line is broken. */
export const LONGEST_ROW = 4096;

export interface Piece {
  /** For the Debug Console. */
  readonly output: string;
  /** What the firmware printed, which differs only in the ends of lines. */
  readonly printed: string;
}

export class ConsoleLines {
  private lastRow = '';
  private unfinished = '';

  /** To be called when other text comes between, which starts a row of its own. */
  interrupt(): void {
    this.lastRow = '';
    this.unfinished = '';
  }

  cut(text: string): Piece[] {
    const pieces: Piece[] = [];
    let start = 0;
    if (this.unfinished !== '') {
      start = text.indexOf('\n') + 1 || text.length;
      pieces.push(this.extend(text.slice(0, start)));
    }
    if (start < text.length) pieces.push(this.begin(text.slice(start)));
    return pieces;
  }

  private extend(printed: string): Piece {
    const isTooLong = !printed.endsWith('\n') && this.unfinished.length + printed.length > LONGEST_ROW;
    let output = isTooLong ? `${printed}\n` : printed;
    if (this.unfinished + output === this.lastRow) output = `${output.slice(0, -1)}\r\n`;
    this.note(this.unfinished + output);
    return { output, printed };
  }

  private begin(printed: string): Piece {
    this.note(printed);
    return { output: printed, printed };
  }

  /** `rows` begin at the start of a row. */
  private note(rows: string): void {
    const end = rows.lastIndexOf('\n') + 1;
    this.unfinished = rows.slice(end);
    if (end > 0) this.lastRow = rows.slice(rows.slice(0, end - 1).lastIndexOf('\n') + 1, end);
  }
}
