/** IEEE 754 numbers of 2, 4, 8 and 16 bytes. The widest is shown to the precision of a double. */

import { bitsOfFloat, floatOfBits } from '../../support/float-bits';

const EXPONENT_BITS: Readonly<Record<number, number>> = { 2: 5, 4: 8, 8: 11, 16: 15 };

export function decodeFloat(bits: bigint, size: number): number {
  if (size === 8) return floatOfBits(bits, 64);
  const exponentBits = EXPONENT_BITS[size] ?? 8;
  const fractionBits = 8 * size - 1 - exponentBits;
  const sign = bits >> BigInt(8 * size - 1) ? -1 : 1;
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(Math.max(0, fractionBits), bits)) / 2 ** fractionBits;
  if (exponent === 2 ** exponentBits - 1) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (Math.sign(exponent) + fraction) * 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1));
}

/** Only for `float` and `double`. */
export function encodeFloat(number: number, size: number): bigint | undefined {
  return size === 4 || size === 8 ? bitsOfFloat(number, 8 * size) : undefined;
}

/** The shortest text that gives the same number back. */
export function formatFloat(number: number, size: number): string {
  if (Number.isNaN(number)) return 'nan';
  if (!Number.isFinite(number)) return number < 0 ? '-inf' : 'inf';
  if (Object.is(number, -0)) return '-0';
  for (let digits = 1; size === 4 && digits <= 9; digits++) {
    const shorter = Number(number.toPrecision(digits));
    if (Math.fround(shorter) === number) return String(shorter);
  }
  return String(number);
}
