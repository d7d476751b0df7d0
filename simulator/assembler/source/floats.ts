/** The bytes of a floating-point number in one of IEEE 754's binary formats. */

import { bytesOf } from '../../support/bytes';
import { Fault, type Problems, quoted } from '../problems';
import type { Span } from './text';

export type FloatSize = 2 | 4 | 8;

const HALF = { fractionBits: 10, leastExponent: -14, infinity: 0x7c00, sign: 0x8000 };

export function floatBytes(text: string, size: FloatSize, span: Span, problems: Problems): Uint8Array {
  const plain = text.replace(/^0[fd](?=.)/i, '').replace(/inf(inity)?$/i, 'Infinity');
  // A NaN of GNU as has every bit set that is not the sign.
  if (/^[-+]?nan$/i.test(plain)) return bytesOf(plain[0] === '-' ? -1n : (1n << BigInt(8 * size - 1)) - 1n, size);
  const value = Number(plain);
  if (Number.isNaN(value)) throw new Fault(`${quoted(text)} is not a number`, span);
  const bytes = encoded(value, size);
  const isSameAs = (other: number): boolean =>
    Buffer.compare(encoded(Math.abs(value), size), encoded(other, size)) === 0;
  if (/^[^e]*[1-9]/i.test(plain) && (isSameAs(0) || isSameAs(Infinity))) {
    const result = isSameAs(0) ? 'zero' : 'infinity';
    problems.warn(`${quoted(text)} is beyond the range of ${8 * size} bits, so it becomes ${result}`, span);
  }
  return bytes;
}

function encoded(value: number, size: FloatSize): Uint8Array {
  if (size === 2) return bytesOf(halfOf(value), 2);
  return new Uint8Array((size === 4 ? Float32Array.of(value) : Float64Array.of(value)).buffer);
}

/** Rounds to the nearest, and a tie to even. A carry out of the fraction goes into the exponent, as it should. */
function halfOf(value: number): number {
  const sign = value < 0 || Object.is(value, -0) ? HALF.sign : 0;
  const magnitude = Math.min(Math.abs(value), 2 ** 16);
  const exponent = Math.max(HALF.leastExponent, Math.floor(Math.log2(magnitude)));
  const scaled = magnitude * 2 ** (HALF.fractionBits - exponent);
  const significand = scaled % 1 === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
  return sign | Math.min(HALF.infinity, ((exponent - HALF.leastExponent) << HALF.fractionBits) + significand);
}
