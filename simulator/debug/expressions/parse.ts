/** Parses the C expressions of watches, hovers and conditions. */

import { InputError } from '../../support/errors';
import type { Radix } from '../values/present';
import { arrayOf, builtInType, pointerTo, TYPE_WORDS, type Type } from '../values/types';

export interface Leaf {
  readonly kind: 'number' | 'character' | 'string' | 'name' | 'register';
  readonly text: string;
}

export type Node =
  | Leaf
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Node }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Node; readonly right: Node }
  /** `operator` is that of a compound assignment, or empty. */
  | { readonly kind: 'assignment'; readonly operator: string; readonly left: Node; readonly right: Node }
  | { readonly kind: 'conditional'; readonly condition: Node; readonly left: Node; readonly right: Node }
  | { readonly kind: 'member'; readonly operand: Node; readonly name: string }
  | { readonly kind: 'cast'; readonly type: Type; readonly operand: Node }
  | { readonly kind: 'sizeof'; readonly type: Type };

export interface Parsed {
  readonly node: Node;
  /** From a suffix such as `,x`. */
  readonly radix: Radix | undefined;
}

/** What the grammar needs to know of the program's names. */
export interface Names {
  /** With `isTagged`, the name came after `struct`, `union`, `class` or `enum`. */
  findType(name: string, isTagged: boolean): Type | undefined;
  /** Whether text such as `a<b>` names an instance of a template, and is not a pair of comparisons. */
  isInstance(name: string): boolean;
}

export const LONGEST_EXPRESSION = 2000;
const DEEPEST_EXPRESSION = 100;

const TOKEN =
  /\s*(0[xX]\w+|(?:\d+\.?\d*|\.\d+)[eE][-+]?\d+\w*|\d+\.\w*|\.?\d\w*|\$?(?:::)?[A-Za-z_]\w*(?:::[A-Za-z_]\w*)*|'(?:\\.[^']*|[^'\\])'|"(?:\\.|[^"\\])*"|<<=|>>=|->|&&|\|\||<<|>>|[-+*/%&|^<>=!]=?|[~?:,.()[\]@])/y;
/** Loosest first. `@` makes an array of its left side, as in GDB. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '@', '+ -', '* / %'].map((level) =>
  level.split(' '),
);
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;
const TAGS = ['struct', 'union', 'class', 'enum'];
const QUALIFIERS = ['const', 'volatile'];
const RADIXES: Readonly<Record<string, Radix>> = { x: 'x', h: 'x', d: 'd', u: 'u', o: 'o', b: 'b', t: 'b', c: 'c' };

export function parseExpression(text: string, names: Names, xlen: number): Parsed {
  if (text.length > LONGEST_EXPRESSION)
    throw new InputError(`an expression has at most ${LONGEST_EXPRESSION} characters`);
  return new Parser(text.trim().replace(/;$/, ''), names, xlen).parse();
}

/** The position after the `>` that matches a `<` at `start`, if what lies between could be a template's arguments. */
function endOfArguments(text: string, start: number): number | undefined {
  const [candidate] = /^\s*<(?![<=])(?:[-\w\s:,*&<>()[\]]|'[^']+')*/.exec(text.slice(start)) ?? [''];
  let depth = 0;
  for (const { 0: bracket, index } of candidate.matchAll(/'[^']+'|->|[<>]/g)) {
    if (bracket === '<') depth++;
    else if (bracket === '>' && --depth === 0) return start + index + 1;
  }
  return undefined;
}

class Parser {
  private readonly tokens: string[] = [];
  private position = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly names: Names,
    private readonly xlen: number,
  ) {
    for (let offset = 0; offset < text.trimEnd().length; ) {
      TOKEN.lastIndex = offset;
      const match = TOKEN.exec(text);
      if (!match) throw new InputError(`unexpected "${text.slice(offset).trim()[0]}" in the expression`);
      const start = TOKEN.lastIndex - match[1].length;
      offset = /^(::)?[A-Za-z_]/.test(match[1]) ? this.endOfName(text, start, TOKEN.lastIndex) : TOKEN.lastIndex;
      this.tokens.push(text.slice(start, offset));
    }
  }

  /** A name goes on over the arguments of a template, and over the scopes after those. */
  private endOfName(text: string, start: number, end: number): number {
    const close = endOfArguments(text, end);
    if (close === undefined) return end;
    const scopes = /^(?:::[A-Za-z_]\w*)+/.exec(text.slice(close))?.[0];
    if (scopes) return this.endOfName(text, start, close + scopes.length);
    return this.names.isInstance(text.slice(start, close)) ? close : end;
  }

  parse(): Parsed {
    const node = this.expression();
    let radix: Radix | undefined;
    if (this.accept(',')) {
      if (!Object.hasOwn(RADIXES, this.current)) throw this.expected('a format: x, d, u, o, b or c');
      radix = RADIXES[this.next()];
    }
    if (this.current !== '') throw this.expected('the end of the expression');
    return { node, radix };
  }

  private get current(): string {
    return this.tokens[this.position] ?? '';
  }

  private next(): string {
    return this.tokens[this.position++] ?? '';
  }

  private accept(text: string): boolean {
    const found = this.current === text;
    if (found) this.position++;
    return found;
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  private expected(what: string): InputError {
    return new InputError(`expected ${what}${this.current === '' ? ' at the end' : `, found "${this.current}"`}`);
  }

  private expression(): Node {
    const left = this.binary(0);
    if (ASSIGNMENT.test(this.current))
      return { kind: 'assignment', operator: this.next().slice(0, -1), left, right: this.expression() };
    if (!this.accept('?')) return left;
    const whenTrue = this.expression();
    this.expect(':');
    return { kind: 'conditional', condition: left, left: whenTrue, right: this.expression() };
  }

  private binary(loosest: number): Node {
    let left = this.unary();
    for (;;) {
      const level = LEVELS.findIndex((operators) => operators.includes(this.current));
      if (level < loosest) return left;
      left = { kind: 'binary', operator: this.next(), left, right: this.binary(level + 1) };
    }
  }

  private unary(): Node {
    if (++this.depth > DEEPEST_EXPRESSION)
      throw new InputError(`an expression nests at most ${DEEPEST_EXPRESSION} deep`);
    const node = this.prefixed();
    this.depth--;
    return node;
  }

  private prefixed(): Node {
    if (['-', '+', '!', '~', '*', '&'].includes(this.current))
      return { kind: 'unary', operator: this.next(), operand: this.unary() };
    const isSizeof = this.accept('sizeof');
    const type = this.typeInParentheses();
    if (isSizeof) return type ? { kind: 'sizeof', type } : { kind: 'unary', operator: 'sizeof', operand: this.unary() };
    if (type) return { kind: 'cast', type, operand: this.unary() };
    let operand = this.primary();
    for (;;) {
      if (this.accept('[')) {
        operand = { kind: 'binary', operator: '[]', left: operand, right: this.expression() };
        this.expect(']');
      } else if (this.accept('.') || this.accept('->')) {
        if (!/^[A-Za-z_]/.test(this.current)) throw this.expected('the name of a member');
        operand = { kind: 'member', operand, name: this.next() };
      } else if (this.current === '(') {
        throw new InputError('functions cannot be called from an expression');
      } else {
        return operand;
      }
    }
  }

  private primary(): Node {
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    const forms = {
      number: /^\.?\d/,
      character: /^'/,
      string: /^"/,
      register: /^\$/,
      name: /^(::)?[A-Za-z_]/,
    } as const;
    const kind = (Object.keys(forms) as (keyof typeof forms)[]).find((each) => forms[each].test(this.current));
    if (!kind) throw this.expected('a value');
    return { kind, text: this.next() };
  }

  /** Takes `(type)` if that is what follows. */
  private typeInParentheses(): Type | undefined {
    const start = this.position;
    let type = this.accept('(') ? this.baseType() : undefined;
    if (!type) {
      this.position = start;
      return undefined;
    }
    const starred = (target: Type): Type => {
      while (QUALIFIERS.includes(this.current)) this.next();
      return this.accept('*') ? starred(pointerTo(() => target, this.xlen / 8)) : target;
    };
    type = starred(type);
    const isPointerToArray = this.accept('(');
    if (isPointerToArray) for (const text of ['*', ')']) this.expect(text);
    const counts: number[] = [];
    while (this.accept('[')) {
      if (!/^(\d{1,9}|0x[\da-f]{1,7})$/i.test(this.current)) throw this.expected('the length of the array');
      counts.push(Number(this.next()));
      this.expect(']');
    }
    this.expect(')');
    const array = counts.reduceRight<Type>(arrayOf, type);
    return isPointerToArray ? pointerTo(() => array, this.xlen / 8) : array;
  }

  private baseType(): Type | undefined {
    while (QUALIFIERS.includes(this.current)) this.next();
    if (TAGS.includes(this.current)) {
      const [tag, name] = [this.next(), this.next()];
      const type = this.names.findType(name, true);
      if (!type) throw new InputError(`there is no ${tag} ${name}`);
      return type;
    }
    const words: string[] = [];
    while (TYPE_WORDS.includes(this.current)) words.push(this.next());
    if (words.length > 0) return builtInType(words, this.xlen);
    const name = this.next();
    const canBeType = /^(::)?[A-Za-z_]/.test(name) && [')', '*', '[', '(', ...QUALIFIERS].includes(this.current);
    return canBeType ? (this.names.findType(name, false) ?? builtInType([name], this.xlen)) : undefined;
  }
}
