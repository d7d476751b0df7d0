/** Splits CoreDSL text into tokens, and gives the parser a cursor over them. */

import { InputError, type Place } from '../support/errors';
import { printable } from '../support/format';

export interface Token extends Place {
  readonly kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  readonly text: string;
}

const MAXIMUM_NESTING = 200;
const LONGEST_CHAIN = 512;

// Brackets are single tokens, so that `a[b[3]]` and `[[attribute]]` need no context here.
const TOKEN =
  /(\s+|\/\/.*|\/\*[\s\S]*?\*\/)|([A-Za-z_]\w*)|(\d\w*(?:'\w+)?)|("(?:[^"\\\n]|\\.)*")|(<<=|>>=|::|\+\+|--|&&|\|\||<<|>>|[-+*/%&|^<>=!]=|\/(?!\*)|[-+*%&|^<>=!~?:;,.(){}[\]])/y;

export function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let lineStart = 0;
  for (let offset = 0; offset < text.length; offset = TOKEN.lastIndex) {
    const column = offset - lineStart + 1;
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text);
    if (!match) throw new InputError(describeStray(text, offset), { file, line, column });
    if (match[1] === undefined) {
      const kind = match[2] ? 'word' : match[3] ? 'number' : match[4] ? 'string' : 'symbol';
      tokens.push({ kind, text: match[0], file, line, column });
      continue;
    }
    for (let at = match[1].indexOf('\n'); at >= 0; at = match[1].indexOf('\n', at + 1)) {
      line++;
      lineStart = offset + at + 1;
    }
  }
  tokens.push({ kind: 'end', text: '', file, line, column: text.length - lineStart + 1 });
  return tokens;
}

function describeStray(text: string, offset: number): string {
  if (text.startsWith('/*', offset)) return 'this comment is never closed';
  if (text[offset] === '"') return 'this string is not closed on its line';
  if (text[offset] === '#') return 'CoreDSL has no preprocessor; use import, and parameters in architectural_state';
  return `unexpected character "${printable(String.fromCodePoint(text.codePointAt(offset) as number))}"`;
}

export class Tokens {
  private position = 0;
  private nesting = 0;

  /** The last is of the kind `end`. */
  constructor(private readonly tokens: readonly Token[]) {}

  get previous(): Token {
    return this.tokens[Math.max(0, this.position - 1)];
  }

  get current(): Token {
    return this.tokens[this.position];
  }

  peek(distance: number): Token {
    return this.tokens[Math.min(this.position + distance, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.current;
    if (token.kind !== 'end') this.position++;
    return token;
  }

  at(text: string): boolean {
    return this.tokens[this.position].text === text;
  }

  accept(text: string): boolean {
    const found = this.tokens[this.position].text === text;
    if (found) this.position++;
    return found;
  }

  expect(text: string): Token {
    if (!this.at(text)) throw this.expected(`"${text}"`);
    return this.next();
  }

  expectName(): string {
    if (this.current.kind !== 'word') throw this.expected('a name');
    return this.next().text;
  }

  expectString(): string {
    if (this.current.kind !== 'string') throw this.expected('a string');
    return this.next().text.slice(1, -1).replace(/\\(.)/g, '$1');
  }

  expected(what: string): InputError {
    const found = this.current.kind === 'end' ? 'the end of the file' : `"${printable(this.current.text)}"`;
    return new InputError(`expected ${what}, found ${found}`, this.current);
  }

  /** One or more items with `separator` between them. */
  separated<Item>(separator: string, parse: (tokens: Tokens) => Item): Item[] {
    const items = [parse(this)];
    while (this.accept(separator)) items.push(parse(this));
    return items;
  }

  /** Any number of items in braces. */
  braced<Item>(parse: (tokens: Tokens) => Item): Item[] {
    const items: Item[] = [];
    this.expect('{');
    while (!this.accept('}')) {
      if (this.current.kind === 'end') throw this.expected('"}"');
      items.push(parse(this));
    }
    return items;
  }

  /** A chain of operators nests too, though the parser does not recurse for it. */
  checkChain(length: number): void {
    if (length + this.nesting > LONGEST_CHAIN)
      throw new InputError(`this has more than ${LONGEST_CHAIN} operators in a row`, this.current);
  }

  /** Parses one level deeper, within a limit that keeps the parser off the end of the stack. */
  nested<Item>(parse: (tokens: Tokens) => Item): Item {
    if (++this.nesting > MAXIMUM_NESTING) {
      throw new InputError(`this is nested more than ${MAXIMUM_NESTING} levels deep`, this.current);
    }
    const item = parse(this);
    this.nesting--;
    return item;
  }
}
