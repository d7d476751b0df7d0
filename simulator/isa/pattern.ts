/** Sets of instruction words, given by the bits that are fixed. Masks and values are signed 32-bit integers. */

export interface Pattern {
  readonly mask: number;
  readonly value: number;
}

/** The words that match a pattern and none of its exclusions. */
export interface ExclusivePattern extends Pattern {
  readonly exclusions: readonly Pattern[];
}

export const ANY_WORD: Pattern = { mask: 0, value: 0 };

export function matches(pattern: Pattern, word: number): boolean {
  return (word & pattern.mask) === pattern.value;
}

export function accepts(pattern: ExclusivePattern, word: number): boolean {
  return matches(pattern, word) && !pattern.exclusions.some((exclusion) => matches(exclusion, word));
}

/** The words that match both, if there are any. */
export function intersect(a: Pattern, b: Pattern): Pattern | undefined {
  return (a.value ^ b.value) & a.mask & b.mask ? undefined : { mask: a.mask | b.mask, value: a.value | b.value };
}

/** Whether every word of `narrow` matches `wide`. */
export function implies(narrow: Pattern, wide: Pattern): boolean {
  return (wide.mask & ~narrow.mask) === 0 && matches(wide, narrow.value);
}

/** The words of `from` that do not match `removed`, as disjoint patterns. */
export function subtract(from: Pattern, removed: Pattern): Pattern[] {
  if (!intersect(from, removed)) return [from];
  const parts: Pattern[] = [];
  let { mask, value } = from;
  for (let open = removed.mask & ~from.mask; open !== 0; open &= open - 1) {
    const bit = open & -open;
    mask |= bit;
    parts.push({ mask, value: value | (~removed.value & bit) });
    value |= removed.value & bit;
  }
  return parts;
}

/** A word that matches `pattern` and none of `exclusions`, if there is one. */
export function findWord(pattern: Pattern, exclusions: readonly Pattern[]): number | undefined {
  if (exclusions.length === 0) return pattern.value >>> 0;
  for (const part of subtract(pattern, exclusions[0])) {
    const word = findWord(part, exclusions.slice(1));
    if (word !== undefined) return word;
  }
  return undefined;
}
