/** Shows values: one line of text for each, and the parts that it can be opened to. */

import { isUtf8 } from 'node:buffer';
import { MalformedError, UnsupportedError } from '../../firmware/reader';
import { addressOfBits } from '../../support/address';
import { bytesOf } from '../../support/bytes';
import { InputError } from '../../support/errors';
import { decodeName } from '../../support/files';
import { hex } from '../../support/format';
import type { Debugger } from '../debugger';
import { decodeFloat, formatFloat } from './floats';
import { type ArrayType, type IntegerType, type PointerType, type Type, wordType } from './types';
import { bitsOf, elementOf, memberOf, OPTIMIZED_OUT, targetOf, type Value } from './value';

/** `x` hexadecimal, `d` decimal, `u` unsigned, `o` octal, `b` binary, `c` character. */
export type Radix = 'x' | 'd' | 'u' | 'o' | 'b' | 'c';

export interface Part {
  readonly name: string;
  /** Makes an expression for the part from one for the whole. */
  readonly path: (whole: string) => string;
  /** It may throw an `InputError`. */
  readonly value: () => Value;
}

const LONGEST_PREVIEW = 80;
const LONGEST_STRING = 200;
const DEEPEST_PREVIEW = 3;
const ESCAPES: Readonly<Record<number, string>> = {
  7: '\\a',
  8: '\\b',
  9: '\\t',
  10: '\\n',
  11: '\\v',
  12: '\\f',
  13: '\\r',
  92: '\\\\',
};

/** Gives the text, or in angle brackets why there is none. */
export function orProblem(session: Debugger, show: () => string): string {
  try {
    return show();
  } catch (error) {
    if (error instanceof InputError) return `<${error.reason}>`;
    if (!(error instanceof MalformedError)) throw error;
    session.program.warnOfDamage(error);
    return error instanceof UnsupportedError ? `<${error.message}>` : '<damaged debug information>';
  }
}

export function formatValue(session: Debugger, value: Value, radix?: Radix, depth = 0): string {
  return orProblem(session, () => {
    const { type } = value;
    if (type.kind === 'void') return type.problem ? `<${type.problem}>` : 'void';
    if (type.kind === 'function') return formatAddress(session, value.storage.address ?? 0);
    if (type.kind === 'array' || type.kind === 'structure') return formatAggregate(session, value, radix, depth);
    const bits = bitsOf(value);
    if (bits === undefined) return OPTIMIZED_OUT;
    if (type.kind === 'integer') return formatInteger(bits, type, radix ?? (value.prefersHex ? 'x' : undefined), value);
    if (type.kind === 'pointer') return formatPointer(session, value, type, radix, depth);
    return formatFloat(decodeFloat(bits, type.size), type.size);
  });
}

function formatInteger(
  number: bigint,
  type: IntegerType,
  radix: Radix | undefined,
  { bits = 8 * type.size, prefersHex }: Value,
): string {
  const unsigned = BigInt.asUintN(bits, number);
  if (radix === 'x') return hex(unsigned, prefersHex ? Math.ceil(bits / 4) : 1);
  if (radix === 'b') return `0b${unsigned.toString(2)}`;
  if (radix === 'o') return unsigned === 0n ? '0' : `0${unsigned.toString(8)}`;
  if (radix === 'u') return String(unsigned);
  if (radix === 'd') return String(number);
  if (radix === 'c' || type.style === 'character') return `${number} '${escapeByte(Number(unsigned & 255n), "'")}'`;
  if (type.style === 'boolean' && unsigned < 2n) return String(unsigned === 1n);
  const { enumerators = [] } = type;
  const exact = enumerators.find(({ value }) => value === number);
  if (exact) return exact.name;
  const areFlags = enumerators.every(({ value }) => value >= 0n && (value & (value - 1n)) === 0n);
  const flags = areFlags ? enumerators.filter(({ value }) => value & number) : [];
  const covered = flags.reduce((all, { value }) => all | value, 0n);
  return flags.length > 0 && covered === number ? `(${flags.map(({ name }) => name).join(' | ')})` : String(number);
}

function formatAddress(session: Debugger, address: number): string {
  const symbol = session.symbolAt(address);
  return hex(address) + (symbol ? ` <${symbol}>` : '');
}

function formatPointer(
  session: Debugger,
  value: Value,
  type: PointerType,
  radix: Radix | undefined,
  depth: number,
): string {
  if (type.isReference) return formatValue(session, targetOf(session, value, type), radix, depth + 1);
  const bits = bitsOf(value) ?? 0n;
  const address = addressOfBits(bits);
  const { view = session.view } = value.storage;
  if (radix && radix !== 'x') return formatInteger(bits, wordType(view.xlen, false), radix, value);
  const text = formatAddress(session, address);
  if (!isText(type.target()) || !view.hasMemory(address, 1)) return text;
  return `${text} ${quote(view.space.peek(address, LONGEST_STRING + 1))}`;
}

/** Arrays of `uint8_t` are data more often than text. */
function isText(type: Type): boolean {
  return type.kind === 'integer' && type.style === 'character' && !/int8_t|\bu8\b|\bbyte\b/.test(type.spell(''));
}

function formatAggregate(session: Debugger, value: Value, radix: Radix | undefined, depth: number): string {
  const { type, storage, position } = value;
  if (type.kind === 'structure' && !type.members()) return '<incomplete type>';
  if (type.kind === 'array' && isText(type.element) && !radix && type.count > 0) {
    const length = Math.min(type.count, LONGEST_STRING + 1);
    const bits = storage.read(position, 8 * length);
    if (bits !== undefined) return quote(bytesOf(bits, length));
  }
  if (storage.address === undefined && isAllMissing(value)) return OPTIMIZED_OUT;
  if (storage.address !== undefined && type.size > 0) storage.read(position, 8);
  if (depth >= DEEPEST_PREVIEW) return '{...}';
  let text = '';
  for (const part of partsOf(session, value, 0, LONGEST_PREVIEW)) {
    if (text.length > LONGEST_PREVIEW) return `{${text}, ...}`;
    const shown = orProblem(session, () => formatValue(session, part.value(), radix, depth + 1));
    text += `${text === '' ? '' : ', '}${type.kind === 'array' ? '' : `${part.name} = `}${shown}`;
  }
  return `{${text}}`;
}

function isAllMissing({ type, storage, position }: Value): boolean {
  const bytes = Array.from({ length: Math.min(type.size, 256) }, (_, index) => storage.read(position + 8 * index, 8));
  return bytes.length > 0 && bytes.every((byte) => byte === undefined);
}

function quote(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const shown = bytes.subarray(0, end < 0 ? LONGEST_STRING : end);
  const characters = isUtf8(shown) ? [...decodeName(shown)] : Array.from(shown, (byte) => String.fromCharCode(byte));
  const isPlain = (character: string): boolean => isUtf8(shown) && (character.codePointAt(0) ?? 0) >= 0xa0;
  const text = characters
    .map((character) => (isPlain(character) ? character : escapeByte(character.charCodeAt(0), '"')))
    .join('');
  return `"${text}"${end < 0 && bytes.length > LONGEST_STRING ? '...' : ''}`;
}

function escapeByte(byte: number, delimiter: string): string {
  const character = String.fromCharCode(byte);
  if (character === delimiter) return `\\${character}`;
  return ESCAPES[byte] ?? (byte >= 0x20 && byte < 0x7f ? character : `\\${byte.toString(8).padStart(3, '0')}`);
}

/** What is opened when a value is: for a pointer to a structure, the structure. */
export function opened(session: Debugger, value: Value): Value {
  const { type } = value;
  if (type.kind !== 'pointer' || !bitsOf(value)) return value;
  return type.isReference || type.target().kind === 'structure' ? targetOf(session, value, type) : value;
}

/** The parts of a value from `start` on. Only an array has more than a few. */
export function partsOf(session: Debugger, whole: Value, start = 0, count = Infinity): Part[] {
  const value = opened(session, whole);
  const { type } = value;
  if (type.kind === 'array') return elementsOf(value, type, start, count);
  if (type.kind === 'pointer') {
    const canOpen = bitsOf(value) && !['void', 'function'].includes(type.target().kind);
    return canOpen ? [{ name: '*', path: (path) => `(*${path})`, value: () => targetOf(session, value, type) }] : [];
  }
  const arrow = whole.type.kind === 'pointer' && !whole.type.isReference ? '->' : '.';
  const members = (type.kind === 'structure' && type.members()) || [];
  return members.slice(start, start + count).map((member) => ({
    name: member.isBase ? `<${member.name}>` : (member.name ?? '<anonymous>'),
    // The members of a base or of an anonymous part are reached as the whole's own.
    path: (path) =>
      member.isBase || !member.name ? (arrow === '.' ? path : `(*${path})`) : path + arrow + member.name,
    value: () => memberOf(session, value, member),
  }));
}

function elementsOf(array: Value, type: ArrayType, start: number, count: number): Part[] {
  return Array.from({ length: Math.max(0, Math.min(count, type.count - start)) }, (_, offset) => {
    const name = `[${start + offset}]`;
    return { name, path: (path) => path + name, value: () => elementOf(array, type, start + offset) };
  });
}
