/** Reads the tokens of one statement in turn. */

import { decodeName } from '../../support/files';
import { type Details, Fault, type Problems, quoted, respelt } from '../problems';
import { stringBytes } from './literals';
import type { Span } from './text';
import { type Line, spanOf, spell, type Token } from './tokens';

/** What a word processor makes of the marks that assembly needs. */
const TYPOGRAPHIC: Readonly<Record<string, string>> = {
  '−': '-',
  '–': '-',
  '—': '-',
  '‘': "'",
  '’': "'",
  '“': '"',
  '”': '"',
};

export class Cursor {
  constructor(
    readonly tokens: Line,
    public index = 0,
  ) {}

  get current(): Token | undefined {
    return this.tokens[this.index];
  }

  get previous(): Token {
    return this.tokens[this.index - 1];
  }

  get isAtEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  peek(distance: number): Token | undefined {
    return this.tokens[this.index + distance];
  }

  next(wanted: string): Token {
    if (this.isAtEnd) throw this.expected(wanted);
    return this.tokens[this.index++];
  }

  accept(text: string): boolean {
    const isThere = this.current?.text === text;
    if (isThere) this.index++;
    return isThere;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  /** A name, which may be in quotes. */
  name(wanted = 'a name'): Token {
    const token = this.current;
    if (token?.kind !== 'word' && token?.kind !== 'string') throw this.expected(wanted);
    return this.next(wanted);
  }

  bytes(): Uint8Array {
    if (this.current?.kind !== 'string') throw this.expected('a string in double quotes');
    return stringBytes(this.next(''));
  }

  string(): string {
    return decodeName(this.bytes());
  }

  /** A string, or the tokens up to the next comma or space, such as `.note.GNU-stack` or `-1.5e-3`. */
  chunk(wanted: string): string {
    if (this.current?.kind === 'string') return this.string();
    if (this.current?.text === ',' || this.current?.kind === 'unclosed') throw this.expected(wanted);
    let { text } = this.next(wanted);
    while (this.current && !this.current.isSpaced && this.current.text !== ',') text += this.next('').text;
    return text;
  }

  rest(): Line {
    const rest = this.tokens.slice(this.index);
    this.index = this.tokens.length;
    return rest;
  }

  /** Calls `read` for each item up to the end. The commas may be left out, as RARS and Venus allow. */
  each(read: () => void): void {
    while (!this.isAtEnd) {
      read();
      this.accept(',');
    }
  }

  expectEnd(): void {
    if (this.isAtEnd) return;
    const rest = this.tokens.slice(this.index);
    throw this.misfit() ?? new Fault(`unexpected ${quoted(spell(rest))}`, spanOf(rest[0], rest.at(-1)));
  }

  /** What has been read since the token at `index`. */
  since(index: number): Span {
    return spanOf(this.tokens[Math.min(index, this.index - 1)], this.previous);
  }

  expected(wanted: string, details?: Details): Fault {
    const token = this.current;
    if (!token) return new Fault(`expected ${wanted} after ${quoted(this.previous.text)}`, spanOf(this.previous));
    return this.misfit() ?? new Fault(`expected ${wanted}, not ${quoted(token.text)}`, spanOf(token), details);
  }

  /** The fault of a token that is wrong wherever it stands. */
  private misfit(): Fault | undefined {
    const token = this.current;
    if (!token) return undefined;
    const { kind, text } = token;
    const span = spanOf(token);
    if (kind === 'parameter') return new Fault(`${text} is not a parameter of a macro here`, span);
    if (kind === 'unclosed') {
      return new Fault(text === '/*' ? 'this comment is never closed' : 'this string is not closed on its line', span);
    }
    if (kind !== 'mark' || !Object.hasOwn(TYPOGRAPHIC, text)) return undefined;
    const fixes = respelt(token, TYPOGRAPHIC[text]);
    return new Fault(`${text} is a typographic mark; write ${TYPOGRAPHIC[text]}`, span, { fixes });
  }
}

/** For what GNU's tools pass over at the end of a statement. */
export function warnOfRest(cursor: Cursor, problems: Problems): void {
  const rest = cursor.rest();
  if (rest.length > 0) problems.warn(`${quoted(spell(rest))} has no effect here`, spanOf(rest[0], rest.at(-1)));
}

/** The name that a word or a string gives. */
export function nameOf(token: Token): string {
  return token.kind === 'string' ? decodeName(stringBytes(token)) : token.text;
}
