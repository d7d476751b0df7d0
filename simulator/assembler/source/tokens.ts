/** Splits assembly into lines of tokens. It never fails: what is wrong with a token shows when it is parsed. */

import type { SourceText, Span } from './text';

/**
 * A `parameter` is `\name`, `\@`, `\+` or `\()`. An `unclosed` token is a string or a comment without its end. An
 * `argument` is a string that was passed to a macro, and loses its quotes where it is used.
 */
export type TokenKind = 'word' | 'number' | 'string' | 'character' | 'parameter' | 'mark' | 'unclosed' | 'argument';

/** After a macro's expansion, `text` need not be what the span holds. */
export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
  /** White space or a line start comes before it. */
  readonly isSpaced: boolean;
  /** The use of a `#define` or an `.eqv` that it came from. */
  readonly origin: Token | undefined;
}

export type Line = readonly Token[];

export interface Lexed {
  /** Those that have tokens. */
  readonly lines: readonly Line[];
  readonly comments: readonly Span[];
}

/** Which lines that start with `#` are for the C preprocessor: none, `#if`, or `#if` and `# if`. */
export type Directives = 'none' | 'tight' | 'all';

const DIRECTIVE =
  /#([ \t]*)(?:define|undef|include|include_next|if|ifdef|ifndef|elif|elifdef|elifndef|else|endif|error|warning|pragma|line)(?![\w.$])/y;
const LINE_END = /[\r\n]|$/g;
const STRING = /"[^"\\\r\n]*(?:\\[^\r\n][^"\\\r\n]*)*"/y;
const CHARACTER = /'(?:\\(?:x[\da-f]+|[0-7]{1,3}|[^\r\n])|[^\r\n])'?/iuy;
const PARAMETER = /\\(?:[\w.$]+|@|\+|\(\))/y;
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/y;
const PAIRS = new Set(['<<', '>>', '<=', '>=', '==', '!=', '<>', '&&', '||', '##']);

/** No-break spaces come with text pasted from slides, and Ctrl-Z ends files from DOS. */
function isSpace(code: number): boolean {
  return code === 32 || code === 9 || code === 11 || code === 12 || code === 26 || code === 0xa0 || code === 0xfeff;
}

function isWordCharacter(code: number): boolean {
  const letter = code | 32;
  if (code < 128) return (letter >= 97 && letter <= 122) || isDigit(code) || code === 95 || code === 46 || code === 36;
  // Typographic dashes and quotes are left out, so that they get an error of their own.
  return code >= 0xc0 && code !== 0xfeff && (code < 0x2000 || code > 0x22ff);
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

export function lex(source: SourceText, directives: Directives): Lexed {
  const { text } = source;
  const lines: Line[] = [];
  const comments: Span[] = [];
  let line: Token[] = [];
  let isSpaced = true;
  let isDirective = false;
  let at = 0;
  const endOf = (pattern: RegExp): number | undefined => {
    pattern.lastIndex = at;
    return pattern.test(text) ? pattern.lastIndex : undefined;
  };
  const lineEnd = (): number => {
    LINE_END.lastIndex = at;
    return LINE_END.exec(text)?.index ?? text.length;
  };
  const take = (kind: TokenKind, end: number): void => {
    line.push({ kind, text: text.slice(at, end), source, start: at, end, isSpaced, origin: undefined });
    isSpaced = false;
    at = end;
  };
  const skipComment = (end: number): void => {
    comments.push({ source, start: at, end });
    isSpaced = true;
    at = end;
  };
  const startsDirective = (): boolean => {
    if (directives === 'none' || line.length > 0) return false;
    DIRECTIVE.lastIndex = at;
    const gap = DIRECTIVE.exec(text)?.[1];
    return gap === '' || (gap !== undefined && directives === 'all');
  };

  while (at < text.length) {
    const code = text.charCodeAt(at);
    const character = text[at];
    if (isSpace(code)) {
      isSpaced = true;
      at++;
    } else if (isWordCharacter(code)) {
      let end = at + 1;
      while (end < text.length && isWordCharacter(text.charCodeAt(end))) end++;
      take(isDigit(code) ? 'number' : 'word', end);
    } else if (code === 10 || code === 13) {
      if (line.length > 0) {
        lines.push(line);
        line = [];
      }
      isSpaced = true;
      isDirective = false;
      at++;
    } else if (character === '#' && !isDirective) {
      isDirective = startsDirective();
      if (isDirective) take('mark', at + 1);
      else skipComment(lineEnd());
    } else if (character === '/' && text[at + 1] === '/') {
      skipComment(lineEnd());
    } else if (character === '/' && text[at + 1] === '*') {
      const close = text.indexOf('*/', at + 2);
      if (close < 0) take('unclosed', at + 2);
      skipComment(close < 0 ? text.length : close + 2);
    } else if (character === '"') {
      const end = endOf(STRING);
      take(end ? 'string' : 'unclosed', end ?? lineEnd());
    } else if (character === "'") {
      const end = endOf(CHARACTER);
      take(end ? 'character' : 'mark', end ?? at + 1);
    } else if (character === '\\') {
      const splice = directives === 'none' ? undefined : endOf(SPLICE);
      const end = endOf(PARAMETER);
      if (splice) at = splice;
      else take(end ? 'parameter' : 'mark', end ?? at + 1);
    } else {
      const mayBePair = code !== 44 && code !== 40 && code !== 41;
      take('mark', at + (mayBePair && PAIRS.has(text.slice(at, at + 2)) ? 2 : 1));
    }
  }
  if (line.length > 0) lines.push(line);
  return { lines, comments };
}

/** A token like `model`, with some things changed. */
export function retoken(model: Token, changes: Partial<Token>): Token {
  const { kind, text, source, start, end, isSpaced, origin } = model;
  return Object.assign({ kind, text, source, start, end, isSpaced, origin }, changes);
}

/** The tokens of text that a macro has put together. They all lie where `model` does. */
export function relex(text: string, model: Token): Token[] {
  const { lines } = lex({ text } as SourceText, 'none');
  return lines
    .flat()
    .map(({ kind, text, isSpaced }, index) =>
      retoken(model, { kind, text, isSpaced: index ? isSpaced : model.isSpaced }),
    );
}

/** The text of tokens, with one space where there was any. */
export function spell(tokens: Line): string {
  return tokens.map(({ text, isSpaced }, index) => (isSpaced && index > 0 ? ` ${text}` : text)).join('');
}

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'number';
}

/** Where the user wrote the tokens from `first` to `last`, or as much of that as lies together. */
export function spanOf(first: Token, last = first): Span {
  const from = first.origin ?? first;
  const to = last.origin ?? last;
  const isTogether = from.source === to.source && to.end >= from.end && !/[\r\n]/.test(between(from, to));
  return { source: from.source, start: from.start, end: isTogether ? to.end : from.end };
}

function between(from: Span, to: Span): string {
  return from.source.text.slice(from.end, to.start);
}

/** The index of the first token after a statement's labels. */
export function afterLabels(tokens: Line): number {
  let index = 0;
  while (tokens[index + 1]?.text === ':' && tokens[index].kind !== 'mark') index += 2;
  return index;
}

/** The statements of a line, which `;` divides. */
export function statementsOf(line: Line): Line[] {
  if (!line.some(({ text }) => text === ';')) return [line];
  const statements: Token[][] = [[]];
  for (const token of line) {
    if (token.text === ';') statements.push([]);
    else statements[statements.length - 1].push(token);
  }
  return statements.filter(({ length }) => length > 0);
}

/** As `flatMap`, which is several times slower. */
export function allStatementsOf(lines: readonly Line[]): Line[] {
  const statements: Line[] = [];
  for (const line of lines) for (const statement of statementsOf(line)) statements.push(statement);
  return statements;
}
