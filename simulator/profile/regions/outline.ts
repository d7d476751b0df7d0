/**
 * Reads the statements of C, C++ or Rust source: which loops and conditions lie around which lines. It expands no
 * macros and refuses nothing, so what it makes of text that it does not understand has to be checked against the code.
 */

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** From its first token to its last. */
export interface Extent {
  readonly start: Position;
  readonly end: Position;
}

export interface Head extends Extent {
  /** How many of its operators join two truth values, or may. */
  readonly joins: number;
  /** It names nothing but what is written in capitals, as macros are. */
  readonly mayBeConstant: boolean;
  /** It is that of a `for` between two constants, so a compiler knows how the first test goes. */
  readonly isCounted: boolean;
  /** The rounds of a `for` that counts up by one between two numbers. */
  readonly rounds: number | undefined;
  /** The two sides of a condition such as `j < i`. Absent for a `for` that starts above zero. */
  readonly below: { readonly counter: string; readonly limit: string } | undefined;
}

const JUMPS = ['break', 'continue', 'return', 'goto'] as const;
type Jump = (typeof JUMPS)[number];

/** A `body` is a pair of braces within a plain statement: those of a function, a class, an initialiser or a macro. */
export interface Statement extends Extent {
  readonly kind: 'plain' | 'block' | 'body' | 'if' | 'switch' | 'loop' | 'case' | 'label' | Jump;
  readonly children: readonly Statement[];
  /** What an `if`, a `switch` or a loop decides by. Absent for a loop that has no condition. */
  readonly head?: Head | undefined;
  /** The tokens of a plain statement. */
  readonly text?: string;
  /** Its first `&&`, `||` or `?`, after which a part of it may be skipped. */
  readonly choice?: Position | undefined;
}

export interface Outline {
  readonly statements: readonly Statement[];
  /** The names that a parenthesis follows. */
  readonly calls: readonly Token[];
}

export interface Token extends Position {
  readonly text: string;
}

const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|^[ \t]*#(?:\\\r?\n|.)*/,
    /("(?:[^"\\\n]|\\[\s\S])*"?|'(?:[^'\\\n]|\\.\w{0,8})'|\w+|::|&&|\|\||\S)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);
const ALWAYS = /^\(?(1[uUlL]*|true|TRUE)\)?$|^\([^;]*;;|^$/;
const NEVER = /^\((0[uUlL]*|false)\)$/;
const COUNTED = /^\([^;=]*=-?[A-Z\d]\w*;\w+[<>!]=?[A-Z\d]\w*;/;
const COUNTING_UP = /^\([^;=]*=(\d+)[uU]?;\w+<(=?)(\d+)[uU]?;(?:\w+\+\+|\+\+\w+)\)$/;
const BELOW = /^\((?:[^;=]*=(?![1-9])[^;]*;)?(\w+)(?:<|!=)([^=;][^;]*)[;)]/;
const DEEPEST = 200;
const LONGEST_SOURCE = 4 << 20;

/** Empty if the text is too long or too deeply nested. */
export function outlineOf(lines: readonly string[], isRust = false): Outline {
  const text = lines.join('\n');
  const tokens = text.length > LONGEST_SOURCE ? [] : tokensOf(text, lines);
  const parser = new Parser(tokens, isRust);
  const statements = parser.all();
  const calls = tokens.filter((_, index) => tokens[index + 1]?.text === '(');
  return { statements: parser.isTooDeep ? [] : statements, calls };
}

export function isJump({ kind }: Statement): boolean {
  return JUMPS.includes(kind as Jump);
}

export function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.column < b.column);
}

/** It and all the statements within it. */
export function within(statement: Statement): Statement[] {
  return [statement, ...statement.children.flatMap(within)];
}

function tokensOf(text: string, lines: readonly string[]): Token[] {
  const tokens: Token[] = [];
  let [line, lineStart] = [0, 0];
  for (const { 1: word, index } of text.matchAll(TOKEN)) {
    while (index > lineStart + lines[line].length) lineStart += lines[line++].length + 1;
    if (word) tokens.push({ text: word, line: line + 1, column: index - lineStart + 1 });
  }
  return tokens;
}

class Parser {
  isTooDeep = false;
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly isRust: boolean,
  ) {}

  all(): Statement[] {
    const statements: Statement[] = [];
    while (this.next !== undefined) if (!this.take('}')) statements.push(this.statement());
    return statements;
  }

  private get next(): string | undefined {
    return this.tokens[this.at]?.text;
  }

  private get last(): Token {
    return this.tokens[this.at - 1];
  }

  private take(text: string): boolean {
    if (this.next !== text) return false;
    this.at++;
    return true;
  }

  private statement(): Statement {
    const start = this.tokens[this.at];
    if (++this.depth > DEEPEST) {
      this.isTooDeep = true;
      this.at = this.tokens.length;
    }
    const parts = this.parts();
    this.depth--;
    return { start, end: this.last, children: [], ...parts };
  }

  private parts(): Pick<Statement, 'kind'> & Partial<Statement> {
    if (this.take('_Pragma')) this.head();
    if (this.take('{')) return { kind: 'block', children: this.untilBrace() };
    if (this.take('if')) {
      this.take('constexpr');
      const { head } = this.head();
      return { kind: 'if', head, children: [...this.inner(), ...(this.take('else') ? this.inner() : [])] };
    }
    if (this.take(this.isRust ? 'match' : 'switch'))
      return { kind: 'switch', head: this.head().head, children: this.inner() };
    if (this.take('for') || this.take('while') || (this.isRust && this.take('loop'))) {
      const { head, text } = this.head();
      return { kind: 'loop', head: ALWAYS.test(text) ? undefined : head, children: this.inner() };
    }
    if (!this.isRust && this.take('do')) {
      const children = this.inner();
      this.take('while');
      const { head, text } = this.head();
      this.take(';');
      // One that never repeats is only something to break out of.
      if (NEVER.test(text)) return { kind: 'switch', children };
      return { kind: 'loop', head: ALWAYS.test(text) ? undefined : head, children };
    }
    const isCase = this.next === 'case' || (this.next === 'default' && this.tokens[this.at + 1]?.text === ':');
    if (!this.isRust && (isCase || this.tokens[this.at + 1]?.text === ':')) {
      while (this.next !== undefined && !this.take(':')) this.at++;
      return { kind: isCase ? 'case' : 'label' };
    }
    return { kind: JUMPS.find((jump) => jump === this.next) ?? 'plain', ...this.expression() };
  }

  private inner(): Statement[] {
    return this.next === undefined || this.next === '}' ? [] : [this.statement()];
  }

  private untilBrace(): Statement[] {
    const statements: Statement[] = [];
    while (this.next !== undefined && !this.take('}')) statements.push(this.statement());
    return statements;
  }

  /** After a keyword: what is in parentheses, or in Rust all up to the brace. */
  private head(): { head: Head; text: string } {
    const [start, first] = [this.last, this.at];
    for (let open = 0; this.next !== undefined; ) {
      const isOver = this.isRust ? this.next === '{' : this.at > first || this.next !== '(';
      if (open <= 0 && isOver) break;
      open += nestingOf(this.tokens[this.at++]);
    }
    const words = this.tokens.slice(first, this.at).map(({ text }) => text);
    const joins = words.filter(
      (word, index) => /^(&&|\|\|)$/.test(word) || (/^[&|]$/.test(word) && !/^\d/.test(words[index + 1])),
    ).length;
    const mayBeConstant = words.every((word) => !/^_*[a-z]/.test(word) || ['true', 'false', 'sizeof'].includes(word));
    const text = words.join('');
    const [, from, orEqual, to] = COUNTING_UP.exec(text) ?? [];
    const rounds = to === undefined ? undefined : Number(to) - Number(from) + orEqual.length;
    const [, counter, limit] = BELOW.exec(text) ?? [];
    const below = counter === undefined ? undefined : { counter, limit };
    const isCounted = COUNTED.test(text);
    return { head: { start, end: this.last, joins, mayBeConstant, isCounted, rounds, below }, text };
  }

  private expression(): Pick<Statement, 'children' | 'choice' | 'text'> {
    const first = this.at;
    const children: Statement[] = [];
    let choice: Token | undefined;
    for (let open = 0; this.next !== undefined && this.next !== '}'; ) {
      const token = this.tokens[this.at++];
      open += nestingOf(token);
      if (['&&', '||', '?'].includes(token.text)) choice ??= token;
      if (token.text === '{')
        children.push({ kind: 'body', start: token, children: this.untilBrace(), end: this.last });
      if (open <= 0 && (token.text === ';' || token.text === '{')) break;
    }
    const words = children.length > 0 ? [] : this.tokens.slice(first, this.at).map(({ text }) => text);
    return { children, choice, text: words.join(' ') };
  }
}

function nestingOf({ text }: Token): number {
  return text === '(' ? 1 : text === ')' ? -1 : 0;
}
