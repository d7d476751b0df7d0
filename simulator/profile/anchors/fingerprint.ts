/** Notes what the lines of a source file say, so that they can be found in a later version without keeping their text. */

/** A file of a region's `where`, as it was when those line numbers were true. */
export interface Anchor {
  readonly file: string;
  /** A hash of each line, in `HASH_LENGTH` characters. */
  readonly lines: string;
}

export const MOST_ANCHORED_LINES = 50_000;
const HASH_LENGTH = 5;
/** In place of the hash of a line that has no code. */
const NO_CODE = '-'.repeat(HASH_LENGTH);
/** Those of C, and those of assembly that cannot be a directive of the preprocessor. */
const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|(?<!\S)#+[ \t].*/g;

/** Comments and spacing do not count. Absent for a file that is too long. */
export function anchorOf(file: string, lines: readonly string[]): Anchor | undefined {
  if (lines.length > MOST_ANCHORED_LINES) return undefined;
  const code = lines
    .join('\n')
    .replace(STRING_OR_COMMENT, (found) => (/^["']/.test(found) ? found : found.replace(/[^\n]/g, '')));
  const hashes = code.split('\n').map((line) => hashOf(line.replace(/\s+/g, '')));
  return { file, lines: hashes.join('') };
}

export function isAnchor(value: unknown): value is Anchor {
  const { file, lines } = (value ?? {}) as Partial<Anchor>;
  const isWhole = typeof lines === 'string' && lines.length % HASH_LENGTH === 0;
  return typeof file === 'string' && isWhole && lines.length <= HASH_LENGTH * MOST_ANCHORED_LINES;
}

/** The lines that have code. They count from 1. */
export function codeLinesOf({ lines }: Anchor): { line: number; hash: string }[] {
  const all = Array.from({ length: lines.length / HASH_LENGTH }, (_, index) => ({
    line: index + 1,
    hash: lines.slice(HASH_LENGTH * index, HASH_LENGTH * (index + 1)),
  }));
  return all.filter(({ hash }) => hash !== NO_CODE);
}

/** FNV-1a, in base 36. */
function hashOf(text: string): string {
  if (text === '') return NO_CODE;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return ((hash >>> 0) % 36 ** HASH_LENGTH).toString(36).padStart(HASH_LENGTH, '0');
}
