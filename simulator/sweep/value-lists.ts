/** Reads the values of an axis as they are written on the command line: `1,2,5`, `0..100:10`, `1K..16K:x2`. */

import { InputError } from '../support/errors';
import { grouped } from '../support/format';
import { type AxisValue, SWEEP_LIMITS } from './model';

const NUMBER = /^([+-]?)(0x[\da-f]+|0b[01]+|(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?)([KM]?)$/i;
const RANGE = /^([+-]?\d[^:]*?)\.\.([^:]*)(?::(x?)(.*))?$/s;
const UNITS: Readonly<Record<string, number>> = { '': 1, K: 2 ** 10, M: 2 ** 20 };
const WORDS = new Map<string, AxisValue>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '0': '\0', '\\': '\\', ',': ',' };

/** With `keepsSpelling`, for text that the program sees, `0x10` and `1.0` stay as they are written. */
export function parseValues(text: string, keepsSpelling = false): AxisValue[] {
  const values: AxisValue[] = [];
  for (const [, item] of `${text},`.matchAll(/((?:\\.|[^,])*),/gs)) {
    const range = RANGE.exec(item);
    const more = range ? rangeOf(range) : [singleValue(item, keepsSpelling)];
    if (values.length + more.length > SWEEP_LIMITS.points) throw tooMany(text);
    for (const value of more) values.push(value);
  }
  return values;
}

/** `\n`, `\r`, `\t`, `\0`, `\\` and `\,`. Any other backslash is itself. */
export function unescaped(text: string): string {
  return text.replace(/\\([nrt0\\,])/g, (_, letter: string) => ESCAPES[letter]);
}

function singleValue(item: string, keepsSpelling: boolean): AxisValue {
  const number = numberOf(item.trim());
  if (keepsSpelling) return String(number) === item && number !== undefined ? number : unescaped(item);
  const word = WORDS.get(item.trim());
  return number ?? (word === undefined ? unescaped(item) : word);
}

/** An integer that a number cannot hold stays text, and so keeps all its digits. */
function numberOf(text: string): number | undefined {
  const [, sign, digits, unit] = NUMBER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const size = Number(digits) * UNITS[unit.toUpperCase()];
  const isExact = /^\d+[.e]/i.test(digits) ? Number.isFinite(size) : Number.isSafeInteger(size);
  return isExact ? (sign === '-' ? 0 - size : size) : undefined;
}

function rangeOf([text, from, to, times, by = '1']: RegExpExecArray): number[] {
  const [first, last, step] = [from, to, by].map((each) => numberOf(each.trim()));
  if (first === undefined || last === undefined || step === undefined)
    throw new InputError(`"${text}" is not a range. Give FIRST..LAST, FIRST..LAST:STEP or FIRST..LAST:xFACTOR.`);
  if (times && (step <= 1 || first <= 0 || last < first))
    throw new InputError(`the range ${text} must go up from above 0, by a factor above 1`);
  if (step <= 0) throw new InputError(`the step of ${text} must be above 0, also in a range that goes down`);
  const steps = times ? Math.log(last / first) / Math.log(step) : Math.abs(last - first) / step;
  // Rounding must neither lose the last value nor show in any.
  const isWhole = !times && [first, last, step].every(Number.isInteger);
  const length = Math.floor(isWhole ? steps : steps + 1e-9) + 1;
  if (length > SWEEP_LIMITS.points) throw tooMany(text);
  const decimals = Math.min(100, Math.max(0, 13 - Math.ceil(Math.log10(Math.max(Math.abs(first), Math.abs(last))))));
  return Array.from({ length }, (_, index) => {
    const value = times ? first * step ** index : first + Math.sign(last - first) * step * index;
    return Number.isInteger(value) ? value : Number(times ? value.toPrecision(13) : value.toFixed(decimals)) + 0;
  });
}

function tooMany(text: string): InputError {
  const shown = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return new InputError(`${shown} has more than ${grouped(SWEEP_LIMITS.points)} values, which is the limit`);
}
