/** What the assembler and the editor know of a directive. */

import type { Context } from '../context';
import type { Cursor } from '../source/cursor';
import type { Token } from '../source/tokens';
import type { Contents } from '../unit';

/** The cursor is after the name. Whatever is left unread is an error. */
export type Run = (context: Context, cursor: Cursor, name: Token) => void;

export interface Directive {
  readonly names: readonly string[];
  /** Its operands, with those that may be left out in square brackets. */
  readonly usage: string;
  readonly meaning: string;
  readonly run: Run;
  readonly contents?: Contents;
  /** It counts in a part that a conditional skips. */
  readonly isConditional?: boolean;
}

/** `names` are divided by spaces. */
export function directive(names: string, usage: string, meaning: string, run: Run): Directive {
  return { names: names.split(' '), usage, meaning, run };
}

export const ignore: Run = (_, cursor) => void cursor.rest();
