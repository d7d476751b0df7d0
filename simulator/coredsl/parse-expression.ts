/** Parses CoreDSL's expressions, types and attributes. */

import { InputError } from '../support/errors';
import type { Attribute, Expression, IntegerType, Type } from './syntax';
import type { Token, Tokens } from './tokens';
import { checkWidth } from './values';

/** C's binary operators and concatenation, loosest first. */
export const PRECEDENCE = new Map(
  ['::', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index] as const),
  ),
);
const ASSIGNMENTS = new Set('= += -= *= /= %= &= |= ^= <<= >>='.split(' '));
const PREFIXES = new Set(['+', '-', '~', '!']);
const NAMED_WIDTHS = new Map([
  ['char', 8],
  ['short', 16],
  ['int', 32],
  ['long', 64],
]);
const UNSUPPORTED_TYPES = new Set(['struct', 'union', 'enum', 'float', 'double']);
const TYPE_WORDS = new Set(['void', 'bool', 'signed', 'unsigned', ...NAMED_WIDTHS.keys(), ...UNSUPPORTED_TYPES]);
const RADIX_PREFIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x' };

export function startsType(token: Token): boolean {
  return TYPE_WORDS.has(token.text);
}

export function parseType(tokens: Tokens): Type {
  const place = tokens.current;
  if (!startsType(place)) throw tokens.expected('a type');
  if (UNSUPPORTED_TYPES.has(place.text)) throw new InputError(`${place.text} types are not supported`, place);
  if (tokens.accept('void')) return { kind: 'void', place };
  if (tokens.accept('bool')) return { kind: 'integer', place, signed: false, width: 1 };
  const signed = tokens.accept('signed') || !tokens.accept('unsigned');
  if (NAMED_WIDTHS.has(tokens.current.text)) {
    const { text } = tokens.next();
    if (text === 'long') tokens.accept('long');
    if (text === 'long' || text === 'short') tokens.accept('int');
    return { kind: 'integer', place, signed, width: NAMED_WIDTHS.get(text) };
  }
  if (!tokens.accept('<')) return { kind: 'integer', place, signed, width: undefined };
  const width = parseBinary(tokens, PRECEDENCE.get('+'));
  tokens.expect('>');
  return { kind: 'integer', place, signed, width };
}

function parseIntegerType(tokens: Tokens): IntegerType {
  const type = parseType(tokens);
  if (type.kind === 'void') throw new InputError('void has no values', type.place);
  return type;
}

export function atAttribute(tokens: Tokens): boolean {
  return tokens.at('[') && tokens.peek(1).text === '[';
}

export function parseAttributes(tokens: Tokens): Attribute[] {
  const attributes: Attribute[] = [];
  while (atAttribute(tokens)) {
    const place = tokens.next();
    tokens.next();
    const name = tokens.expectName();
    let values: Expression[] = [];
    if (tokens.accept('=')) values = [parseExpression(tokens)];
    else if (tokens.at('(')) values = parseArguments(tokens);
    tokens.expect(']');
    tokens.expect(']');
    attributes.push({ kind: 'attribute', place, name, arguments: values });
  }
  return attributes;
}

/** The first and last token of each whole expression, with its parentheses. */
export const SPANS = new WeakMap<Expression, readonly [Token, Token]>();

export function parseExpression(tokens: Tokens): Expression {
  const first = tokens.current;
  const expression = tokens.nested(parseAssignment);
  SPANS.set(expression, [first, tokens.previous]);
  return expression;
}

function parseAssignment(tokens: Tokens): Expression {
  const left = parseBinary(tokens);
  const place = tokens.current;
  if (tokens.accept('?')) {
    const whenTrue = parseExpression(tokens);
    tokens.expect(':');
    return { kind: 'conditional', place, condition: left, whenTrue, whenFalse: parseExpression(tokens) };
  }
  if (!ASSIGNMENTS.has(place.text)) return left;
  const operator = tokens.next().text.slice(0, -1) || undefined;
  return { kind: 'assignment', place, target: left, operator, value: parseExpression(tokens), yieldsOldValue: false };
}

function parseBinary(tokens: Tokens, loosest = 0): Expression {
  let left = parsePrefix(tokens);
  for (let length = 0; ; length++) {
    tokens.checkChain(length);
    const place = tokens.current;
    const precedence = PRECEDENCE.get(place.text);
    if (precedence === undefined || precedence < loosest) return left;
    tokens.next();
    left = { kind: 'binary', place, operator: place.text, left, right: parseBinary(tokens, precedence + 1) };
  }
}

function parsePrefix(tokens: Tokens): Expression {
  const place = tokens.current;
  if (PREFIXES.has(place.text)) {
    return { kind: 'unary', place, operator: tokens.next().text, operand: tokens.nested(parsePrefix) };
  }
  if (tokens.accept('++') || tokens.accept('--')) return increment(place, tokens.nested(parsePrefix), false);
  if (place.text !== '(' || !startsType(tokens.peek(1))) return parsePostfix(tokens);
  tokens.next();
  const type = tokens.nested(parseIntegerType);
  tokens.expect(')');
  return { kind: 'cast', place, type, operand: tokens.nested(parsePrefix) };
}

function parsePostfix(tokens: Tokens): Expression {
  let target = parsePrimary(tokens);
  for (let length = 0; ; length++) {
    const place = tokens.current;
    tokens.checkChain(length);
    if (tokens.at('.')) throw new InputError('members of structs and unions are not supported', place);
    if (tokens.accept('++') || tokens.accept('--')) {
      target = increment(place, target, true);
    } else if (!atAttribute(tokens) && tokens.accept('[')) {
      const index = parseExpression(tokens);
      const end = tokens.accept(':') ? parseExpression(tokens) : undefined;
      tokens.expect(']');
      target = { kind: 'index', place: target.place, target, index, end };
    } else {
      return target;
    }
  }
}

function increment(place: Token, target: Expression, yieldsOldValue: boolean): Expression {
  const one: Expression = { kind: 'number', place, value: 1n, width: 1, signed: false };
  return { kind: 'assignment', place, target, operator: place.text[0], value: one, yieldsOldValue };
}

function parsePrimary(tokens: Tokens): Expression {
  const place = tokens.current;
  if (place.kind === 'number') return { kind: 'number', place, ...parseNumber(tokens) };
  if (place.kind === 'string') return { kind: 'string', place, text: tokens.expectString() };
  if (tokens.at('(')) return parseParenthesised(tokens);
  if (place.kind !== 'word' || startsType(place)) throw tokens.expected('an expression');
  const name = tokens.next().text;
  if (name === 'true' || name === 'false') {
    return { kind: 'number', place, value: name === 'true' ? 1n : 0n, width: 1, signed: false };
  }
  if (name === 'sizeof' || name === 'bitsizeof') {
    tokens.expect('(');
    const of = startsType(tokens.current) ? tokens.nested(parseIntegerType) : parseExpression(tokens);
    tokens.expect(')');
    return { kind: 'size', place, inBits: name === 'bitsizeof', of };
  }
  return tokens.at('(')
    ? { kind: 'call', place, name, arguments: parseArguments(tokens) }
    : { kind: 'name', place, name };
}

export function parseParenthesised(tokens: Tokens): Expression {
  tokens.expect('(');
  const expression = parseExpression(tokens);
  tokens.expect(')');
  return expression;
}

function parseArguments(tokens: Tokens): Expression[] {
  tokens.expect('(');
  const values = tokens.at(')') ? [] : tokens.separated(',', parseExpression);
  tokens.expect(')');
  return values;
}

/** A C literal, which has the narrowest unsigned type that holds it, or a Verilog one such as `5'b00110`. */
export function parseNumber(tokens: Tokens): { value: bigint; width: number; signed: boolean } {
  if (tokens.current.kind !== 'number') throw tokens.expected('a number');
  const token = tokens.next();
  const text = token.text
    .replaceAll('_', '')
    .toLowerCase()
    .replace(/u?l{0,2}$/, '');
  const sized = /^(\d+)'(s?)([bodh])(\w+)$/.exec(text);
  let value: bigint;
  try {
    value = BigInt(sized ? RADIX_PREFIXES[sized[3]] + sized[4] : text.replace(/^0(?=\d)/, '0o'));
  } catch {
    throw new InputError(`"${token.text}" is not a number`, token);
  }
  const needed = value.toString(2).length;
  const width = checkWidth(sized ? Number(sized[1]) : needed, token);
  if (needed > width) throw new InputError(`${token.text} does not fit in ${width} bits`, token);
  return { value, width, signed: sized?.[2] === 's' };
}
