/** The tokens of a C++ instruction file, in the form that the CoreDSL parser takes. Each keeps its place. */

import type { Source } from '../../coredsl/imports';
import { type Token, tokenize } from '../../coredsl/tokens';
import { InputError, type Place } from '../../support/errors';

export interface Define {
  readonly name: Token;
  readonly body: readonly Token[];
}

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** Its own, and those of the headers that it includes. */
  readonly defines: ReadonlyMap<string, Define>;
  readonly includes: readonly { readonly path: string; readonly place: Place }[];
}

const DIRECTIVE = /^[ \t]*#[ \t]*(\w*)((?:\\\n|.)*)/gm;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const IGNORED_WORDS = ['static', 'inline', 'volatile'];
const UNSUPPORTED_WORDS = [
  'auto',
  'class',
  'goto',
  'namespace',
  'new',
  'template',
  'typedef',
  'using',
  'asm',
  '__asm__',
];
const MOST_TOKENS = 1_000_000;

/** `definesOf` gives the macros of a header. Only macros without parameters, and guards against a second inclusion, are known. */
export function preprocess(
  { file, text }: Source,
  definesOf: (path: string, place: Place) => Iterable<Define>,
): Preprocessed {
  const blank = (found: string): string => found.replace(/[^\n]/g, ' ');
  const code = text.replace(COMMENT, blank);
  const defines = new Map<string, Define>();
  const includes: Preprocessed['includes'][number][] = [];
  let line = 1;
  let counted = 0;
  for (const { 0: whole, 1: word, 2: rest, index } of code.matchAll(DIRECTIVE)) {
    line += code.slice(counted, index).split('\n').length - 1;
    counted = index;
    const place = { file, line, column: whole.indexOf('#') + 1 };
    const path = word === 'include' ? /"(.*)"/.exec(rest)?.[1] : undefined;
    if (path) {
      includes.push({ path, place });
      for (const define of definesOf(path, place)) defines.set(define.name.text, define);
    } else if (word === 'define') {
      if (/^\s*\w+\(/.test(rest))
        throw new InputError('macros with parameters are not supported; write a function', place);
      const padded = blank(whole.slice(0, whole.length - rest.length)) + rest.replaceAll('\\\n', ' \n');
      const [name, ...body] = tokensAt(padded, file, line).slice(0, -1);
      if (name) defines.set(name.text, { name, body });
    } else if (!['include', 'pragma', 'ifndef', 'endif', ''].includes(word)) {
      throw new InputError(`#${word} is not supported`, place);
    }
  }
  return { tokens: tokenize(code.replace(DIRECTIVE, blank), file), defines, includes };
}

function tokensAt(text: string, file: string, line: number): Token[] {
  try {
    return tokenize(text, file).map((token) => ({ ...token, line: line + (token.line ?? 1) - 1 }));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { file, line }) : error;
  }
}

/** With macros replaced, but for those in `kept`, and with C++'s words for types and casts in CoreDSL's. */
export function translated({ tokens, defines }: Preprocessed, kept: ReadonlySet<string>): Token[] {
  const result: Token[] = [];
  const add = (token: Token, at: Token, active: readonly string[]): void => {
    const define = kept.has(token.text) || active.includes(token.text) ? undefined : defines.get(token.text);
    if (result.length > MOST_TOKENS || active.length > 64) throw new InputError('this macro expands without end', at);
    if (define) for (const part of define.body) add(part, at, [...active, token.text]);
    else result.push(...respelt({ ...at, kind: token.kind, text: token.text }));
  };
  for (const [index, token] of tokens.entries()) {
    const isQualifier = token.text === 'std' || (token.text === '::' && tokens[index - 1]?.text === 'std');
    if (!isQualifier) add(token, token, []);
  }
  return withPlainCasts(result);
}

function respelt(token: Token): Token[] {
  const as = (kind: Token['kind'], text: string): Token => ({ ...token, kind, text });
  const [, unsigned, width] = /^(u?)int(8|16|32|64)_t$/.exec(token.text === 'size_t' ? 'uint64_t' : token.text) ?? [];
  if (width)
    return [as('word', unsigned ? 'unsigned' : 'signed'), as('symbol', '<'), as('number', width), as('symbol', '>')];
  if (UNSUPPORTED_WORDS.includes(token.text))
    throw new InputError(`"${token.text}" is not supported in an instruction file`, token);
  if (token.text === 'constexpr') return [as('word', 'const')];
  return IGNORED_WORDS.includes(token.text) ? [] : [token];
}

/** `static_cast<T>(x)` becomes `(T)(x)`. */
function withPlainCasts(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.flatMap((token, index) => {
    if (token.text === 'static_cast') return [];
    const opens = token.text === '<' && (depth > 0 || tokens[index - 1]?.text === 'static_cast');
    if (opens) return depth++ === 0 ? { ...token, text: '(' } : token;
    return depth > 0 && token.text === '>' && --depth === 0 ? { ...token, text: ')' } : token;
  });
}
