/**
 * V8 compiles the assembler only once it has run for a while, so the first edits of a large file would be slow. This
 * checks pieces of the file while the user is still reading it.
 */

import { setImmediate } from 'node:timers/promises';
import { assemble } from '../simulator/assembler/assemble';
import { SourceText } from '../simulator/assembler/source/text';
import { analyseFlow } from '../simulator/flow/analyse';

/** A piece takes a few milliseconds, which is all that a request may have to wait. */
const PIECE_LINES = 250;
const SMALLEST_FILE = 4 * PIECE_LINES;
const DURATION = 300;

export function needsWarmUp({ lineStarts }: SourceText): boolean {
  return lineStarts.length >= SMALLEST_FILE;
}

export async function warmUp({ file, text, lineStarts }: SourceText, isBusy: () => boolean): Promise<void> {
  const started = performance.now();
  for (
    let line = 0;
    performance.now() - started < DURATION;
    line = (line + PIECE_LINES) % (lineStarts.length - PIECE_LINES)
  ) {
    await setImmediate();
    if (isBusy()) return;
    const piece = new SourceText(file, text.slice(lineStarts[line], lineStarts[line + PIECE_LINES]));
    analyseFlow(
      assemble([file], {
        isCheckOnly: true,
        unsaved: (path) => (path === file ? piece : undefined),
        sieve: () => undefined,
      }),
    );
  }
}
