/** Counts the text that macros, repeats and includes add to a file, and stops them at the limits. */

import { byteSize, grouped } from '../../support/format';
import { LIMITS } from '../limits';
import { FatalFault } from '../problems';
import { type Line, spanOf, type Token } from './tokens';

export class Budget {
  private statements = 0;
  private characters = 0;

  /** Accounts for `lines`, used `times` over because of `cause`. */
  spend(lines: readonly Line[], cause: Token, times = 1): void {
    this.statements += times * Math.max(1, lines.length);
    if (this.statements > LIMITS.statements) throw overrun(`${grouped(LIMITS.statements)} statements`, cause);
    for (const line of lines) this.spendOn(line, cause, times);
  }

  /** A token counts for a few characters more than its text, since many short ones cost more than a long one. */
  spendOn(tokens: Line, cause: Token, times = 1): void {
    for (const { text } of tokens) this.characters += times * (text.length + 3);
    if (this.characters > LIMITS.characters) throw overrun(`${byteSize(LIMITS.characters)} of text`, cause);
  }
}

export function checkNesting(depth: number, cause: Token): void {
  if (depth < LIMITS.nesting) return;
  throw new FatalFault(
    `macros, repeats and includes are nested more than ${LIMITS.nesting} deep here, which is the limit. Does one use itself without end?`,
    spanOf(cause),
  );
}

function overrun(limit: string, cause: Token): FatalFault {
  return new FatalFault(
    `macros, repeats and includes expand to more than ${limit} here, which is the limit`,
    spanOf(cause),
  );
}
