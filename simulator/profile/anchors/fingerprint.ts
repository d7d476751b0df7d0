/** Notes what the lines of a source file say, so that they can be found in a later version without keeping their text. */

import { listOf, openGroup, text, type ValueOf } from '../../support/schema';

export const MOST_ANCHORED_LINES = 50_000;
const HASH_LENGTH = 5;

/** @internal */
export const ANCHORS = listOf(
  openGroup(
    'A file, and what its lines said.',
    {
      file: text('The file, as the region names it.'),
      lines: {
        ...text('A hash of each line, in 5 characters.'),
        pattern: `^(?:[0-9a-z-]{${HASH_LENGTH}})*$`,
        maxLength: HASH_LENGTH * MOST_ANCHORED_LINES,
        errorMessage: 'the hashes of an anchor, as Hartbeat wrote them',
      },
    },
    ['file', 'lines'],
  ),
  'The versions of the files that the line numbers of a region are for.',
);

/** A file of a region's `where`, as it was when those line numbers were true. */
export type Anchor = ValueOf<typeof ANCHORS.items>;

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
