/** Follows a line through edits. Lines count from 0. */

/** The text from `first` to `last` was replaced by some with `added` line breaks. */
export interface Shift {
  readonly first: number;
  readonly last: number;
  readonly added: number;
  /** It ends at the start of `last`, whose text therefore survives whole. */
  readonly endsAtLineStart: boolean;
  readonly startsAtLineStart: boolean;
}

/** Absent if the line has been deleted. */
export function lineAfter(shifts: Iterable<Shift>, original: number): number | undefined {
  let line = original;
  for (const { first, last, added, endsAtLineStart, startsAtLineStart } of shifts) {
    if (line > last || (line === last && (endsAtLineStart || last > first))) line += added - (last - first);
    else if (line > first || (line === first && startsAtLineStart && last > first)) return undefined;
  }
  return line;
}
