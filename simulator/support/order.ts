/** The order of numbers, and of text by its code units, which unlike a locale's is the same on every machine. */

export function ascending<Key extends string | number>(a: Key, b: Key): number {
  return Number(a > b) - Number(a < b);
}
