/** Finds the comments `hartbeat: begin NAME` and `hartbeat: end NAME` in source text. */

export interface Marker {
  readonly kind: 'begin' | 'end';
  readonly name: string;
  readonly line: number;
}

const STRING = /"(?:[^"\\]|\\.)*"/g;
const MARKER = /(?:\/\/|\/\*|#|;|^\s*\*)[\s/*#!;]*hartbeat:\s*(begin|end)\s+((?:(?!\*\/)\S)+)/g;
const LONGEST_LINE = 1000;

export function markersIn(lines: readonly string[]): Marker[] {
  return lines.flatMap((text, index) => {
    if (text.length > LONGEST_LINE || !text.includes('hartbeat:')) return [];
    const found = text.replace(STRING, '""').matchAll(MARKER);
    return Array.from(found, ([, kind, name]) => ({ kind: kind as Marker['kind'], name, line: index + 1 }));
  });
}
