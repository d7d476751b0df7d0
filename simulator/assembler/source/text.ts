/** A source file's text, and places in it. */

import type { Place } from '../../support/errors';

/** Offsets are in UTF-16 units, as an editor's are. */
export interface Span {
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
}

export class SourceText {
  private knownLineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
    /** With `latin1` each character stands for one byte of the file. It is absent for an editor's text. */
    readonly encoding?: 'utf8' | 'latin1',
  ) {}

  get lineStarts(): readonly number[] {
    if (this.knownLineStarts) return this.knownLineStarts;
    const { text } = this;
    const starts = [0];
    for (let offset = 0; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code === 10 || (code === 13 && text.charCodeAt(offset + 1) !== 10)) starts.push(offset + 1);
    }
    this.knownLineStarts = starts;
    return starts;
  }

  /** Lines count from 0 here. */
  lineAt(offset: number): number {
    const starts = this.lineStarts;
    let low = 0;
    for (let high = starts.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Without its line end. */
  line(index: number): string {
    const [start = this.text.length, end] = this.lineStarts.slice(index, index + 2);
    return this.text.slice(start, end).replace(/\r?\n$|\r$/, '');
  }
}

export function placeOf({ source, start }: Span): Required<Place> {
  const line = source.lineAt(start);
  return { file: source.file, line: line + 1, column: start - source.lineStarts[line] + 1 };
}

/** The inverse of `placeOf`. A place past the end of the text is at its end. */
export function offsetAt({ text, lineStarts }: SourceText, { line = 1, column = 1 }: Place): number {
  return Math.min(text.length, (lineStarts[line - 1] ?? 0) + column - 1);
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}
