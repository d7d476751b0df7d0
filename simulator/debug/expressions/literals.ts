/** The values of C's literals. */

import { integerOf } from '../../support/bytes';
import { InputError } from '../../support/errors';
import { arrayOf, CHAR, DOUBLE, FLOAT, INT, LONG_LONG, UNSIGNED, UNSIGNED_LONG_LONG } from '../values/types';
import { temporary, type Value } from '../values/value';
import { fromScalar } from './arithmetic';

const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  t: '\t',
  n: '\n',
  v: '\v',
  f: '\f',
  r: '\r',
  e: '\x1b',
};

/** An integer has the first type that holds it, as in C. */
export function numberLiteral(text: string, xlen: number): Value {
  const integer = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i.exec(text);
  if (!integer) {
    const number =
      /^[\d.]+(e[-+]?\d+)?[fl]?$/i.test(text) && /[.e]/i.test(text) ? Number(text.replace(/[fl]$/i, '')) : Number.NaN;
    if (Number.isNaN(number)) throw new InputError(`"${text}" is not a number`);
    return fromScalar(/f$/i.test(text) ? FLOAT : DOUBLE, number);
  }
  const [, digits, suffix] = integer;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const type = [INT, UNSIGNED, LONG_LONG, UNSIGNED_LONG_LONG].find(({ signed, size }) => {
    const isAllowed =
      (/u/i.test(suffix) ? !signed : signed || digits.startsWith('0') || size === 8) &&
      (size === 8 || !(xlen === 32 ? /ll/i : /l/i).test(suffix));
    return isAllowed && value < 2n ** BigInt(8 * size - Number(signed));
  });
  if (!type) throw new InputError(`${text} does not fit in 64 bits`);
  return temporary(type, value);
}

function bytesIn(quoted: string): Uint8Array {
  const bytes = Buffer.from(quoted.slice(1, -1)).toString('latin1');
  const plain = bytes.replace(/\\(x[\da-f]{1,2}|[0-7]{1,3}|.)/gi, (_, code: string) => {
    if (/^(x.|[0-7])/.test(code))
      return String.fromCharCode(code[0] === 'x' ? Number(`0${code}`) : Number.parseInt(code, 8));
    return ESCAPES[code] ?? code;
  });
  return Buffer.from(plain, 'latin1');
}

export function characterLiteral(quoted: string): Value {
  return temporary(CHAR, BigInt(bytesIn(quoted)[0]));
}

export function stringLiteral(quoted: string): Value {
  const bytes = bytesIn(quoted);
  return temporary(arrayOf(CHAR, bytes.length + 1), integerOf(bytes));
}
