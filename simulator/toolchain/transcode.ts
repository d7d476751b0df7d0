/** Lets a compiler read a source that was saved as UTF-16, as Notepad and PowerShell can. */

import { writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { decodeText, isUtf16, LARGEST_SOURCE, readInputFile } from '../support/files';

/** The words that give a source to the compiler. A copy, if one is needed, goes to `stem` with the source's ending. */
export function readableCopyOf(source: string, stem: string): string[] {
  const bytes = readInputFile(source, LARGEST_SOURCE);
  if (!isUtf16(bytes)) return [source];
  const copy = stem + extname(source);
  // Messages and debug information then name the source itself.
  writeFileSync(copy, `#line 1 ${JSON.stringify(source)}\n${decodeText(bytes)}`);
  return ['-iquote', dirname(source), copy];
}
