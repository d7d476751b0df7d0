/** The values of numbers, characters and strings. */

import { Fault, quoted, respelt } from '../problems';
import { asSaved } from './encoding';
import { spanOf, type Token } from './tokens';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(?:u?l{0,2}|l{1,2}u)$/i;
const LONGEST_NUMBER = 200;
const ESCAPE = /\\(?:x([\da-fA-F]+)|([0-7]{1,3})|u([\da-fA-F]{4})|(.))|[^\\]+/gsu;
const CONTROLS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** A leading zero means octal. C's suffixes are allowed, for the sake of shared headers. */
export function parseInteger(text: string): bigint | undefined {
  const digits = text.length <= LONGEST_NUMBER ? INTEGER.exec(text)?.[1] : undefined;
  if (digits === undefined) return undefined;
  return BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
}

export function integerValue(token: Token): bigint {
  const { text } = token;
  const value = parseInteger(text);
  if (value !== undefined) return value;
  const span = spanOf(token);
  const intended =
    /^0+([1-9]\d*|0)$/.exec(text)?.[1] ?? (/^[\da-f]+h$/i.test(text) ? `0x${text.slice(0, -1)}` : undefined);
  const fixes = intended ? respelt(token, intended) : [];
  const reason = /^0\d+$/.test(text) ? ': a leading 0 makes it octal' : intended ? `; write ${intended}` : '';
  throw new Fault(`${quoted(text)} is not a whole number${reason}`, span, { fixes });
}

export function characterValue({ text }: Token): bigint {
  const inner = text.length > 2 && text.endsWith("'") && text !== "'\\'" ? text.slice(1, -1) : text.slice(1);
  return BigInt((inner.length > 1 && inner[0] === '\\' ? unescaped(inner)[0] : inner.codePointAt(0)) ?? 0);
}

export function stringBytes(token: Token): Uint8Array {
  const [text, encoding] = asSaved(token);
  return unescaped(text.slice(1, -1), encoding);
}

/** An octal or hexadecimal escape is one byte, and `\u` gives UTF-8. */
function unescaped(text: string, encoding: BufferEncoding = 'utf8'): Uint8Array {
  if (!text.includes('\\')) return Buffer.from(text, encoding);
  const pieces = Array.from(text.matchAll(ESCAPE), ([plain, hexadecimal, octal, unicode, other]) => {
    if (hexadecimal) return Uint8Array.of(Number.parseInt(hexadecimal.slice(-2), 16));
    if (octal) return Uint8Array.of(Number.parseInt(octal, 8));
    if (unicode) return Buffer.from(String.fromCharCode(Number.parseInt(unicode, 16)));
    return Buffer.from(other === undefined ? plain : (CONTROLS[other] ?? other), encoding);
  });
  return Buffer.concat(pieces);
}
