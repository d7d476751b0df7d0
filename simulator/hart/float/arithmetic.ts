/** IEEE 754 arithmetic as RISC-V has it. Each result is worked out exactly in integers, and then rounded once. */

import { bitLength, Flag, type Format, type Parts, Rounding, type Status, shiftRounding } from './format';

const isNan = ({ kind }: Parts): boolean => kind === 'quiet' || kind === 'signalling';
const isZero = ({ kind, significand }: Parts): boolean => kind === 'finite' && significand === 0n;
const isInfinite = ({ kind }: Parts): boolean => kind === 'infinite';

/** The bits that a quotient or a root gets beyond its precision. The last is the sticky bit. */
const GUARD_BITS = 3;

/** Operands and results are unsigned bit patterns. */
export class Arithmetic {
  constructor(
    private readonly format: Format,
    private readonly status: Status,
  ) {}

  add(a: bigint, b: bigint, mode: number): bigint {
    const [x, y] = [this.format.split(a), this.format.split(b)];
    return this.hasNan(x, y) ? this.format.nan : this.sum(x, y, mode);
  }

  multiply(a: bigint, b: bigint, mode: number): bigint {
    const [x, y] = [this.format.split(a), this.format.split(b)];
    const product = this.hasNan(x, y) ? undefined : this.product(x, y);
    return product ? this.rounded(product, mode) : this.format.nan;
  }

  /** Infinity times zero is invalid even beside a quiet NaN. */
  fused(a: bigint, b: bigint, c: bigint, mode: number): bigint {
    const [x, y, z] = [a, b, c].map((bits) => this.format.split(bits));
    const product = this.product(x, y);
    return this.hasNan(x, y, z) || !product ? this.format.nan : this.sum(product, z, mode);
  }

  divide(a: bigint, b: bigint, mode: number): bigint {
    const { format, status } = this;
    const [x, y] = [format.split(a), format.split(b)];
    const isNegative = x.isNegative !== y.isNegative;
    if (this.hasNan(x, y)) return format.nan;
    if ((isInfinite(x) && isInfinite(y)) || (isZero(x) && isZero(y))) return this.invalid();
    if (isZero(y) && !isInfinite(x)) status.flags |= Flag.divideByZero;
    if (isZero(y) || isInfinite(x)) return format.signed(format.infinity, isNegative);
    if (isInfinite(y)) return format.signed(0n, isNegative);
    const shift = 2 * format.precision + GUARD_BITS;
    const dividend = x.significand << BigInt(shift);
    const quotient = (dividend / y.significand) | BigInt(dividend % y.significand !== 0n);
    return format.round(isNegative, quotient, x.exponent - y.exponent - shift, mode, status);
  }

  root(a: bigint, mode: number): bigint {
    const { format } = this;
    const x = format.split(a);
    if (this.hasNan(x)) return format.nan;
    if (isZero(x) || a === format.infinity) return a;
    if (x.isNegative) return this.invalid();
    const shift = 2 * (format.precision + GUARD_BITS) + (x.exponent & 1);
    const square = x.significand << BigInt(shift);
    const root = integerRoot(square);
    return format.round(false, root | BigInt(root * root !== square), (x.exponent - shift) / 2, mode, this.status);
  }

  /** The minimum or the maximum. For these, negative zero is less than positive zero. */
  extreme(a: bigint, b: bigint, isMaximum: boolean): bigint {
    const { format } = this;
    const [x, y] = [format.split(a), format.split(b)];
    if (this.hasNan(x, y)) return isNan(x) ? (isNan(y) ? format.nan : b) : a;
    const isLess = x.isNegative !== y.isNegative ? x.isNegative : this.ordinal(a) < this.ordinal(b);
    return isLess === isMaximum ? b : a;
  }

  /** The sign of `a - b`, or NaN. Any NaN is invalid unless the comparison `isQuiet`. */
  compare(a: bigint, b: bigint, isQuiet: boolean): number {
    if (!this.hasNan(this.format.split(a), this.format.split(b)))
      return Math.sign(Number(this.ordinal(a) - this.ordinal(b)));
    if (!isQuiet) this.invalid();
    return Number.NaN;
  }

  /** A value that is out of range gives the nearest end of the range, and a NaN gives the upper end. */
  toInteger(a: bigint, width: number, isSigned: boolean, mode: number): bigint {
    const x = this.format.split(a);
    const greatest = (1n << BigInt(width - Number(isSigned))) - 1n;
    const least = isSigned ? -greatest - 1n : 0n;
    const [magnitude, isInexact] = shiftRounding(x.significand, -x.exponent, x.isNegative, mode);
    const value = x.isNegative ? -magnitude : magnitude;
    if (x.kind === 'finite' && value >= least && value <= greatest) {
      if (isInexact) this.status.flags |= Flag.inexact;
      return BigInt.asUintN(width, value);
    }
    this.invalid();
    return BigInt.asUintN(width, x.isNegative && !isNan(x) ? least : greatest);
  }

  fromInteger(value: bigint, mode: number): bigint {
    return this.format.round(value < 0n, value < 0n ? -value : value, 0, mode, this.status);
  }

  fromFormat(from: Format, a: bigint, mode: number): bigint {
    const x = from.split(a);
    return this.hasNan(x) ? this.format.nan : this.rounded(x, mode);
  }

  private ordinal(bits: bigint): bigint {
    return bits >= this.format.sign ? this.format.sign - bits : bits;
  }

  /** Whether any operand is a NaN. A signalling NaN also raises the invalid flag. */
  private hasNan(...operands: Parts[]): boolean {
    if (operands.some(({ kind }) => kind === 'signalling')) this.invalid();
    return operands.some(isNan);
  }

  private invalid(): bigint {
    this.status.flags |= Flag.invalid;
    return this.format.nan;
  }

  private rounded(x: Parts, mode: number): bigint {
    const { format } = this;
    if (isInfinite(x)) return format.signed(format.infinity, x.isNegative);
    return format.round(x.isNegative, x.significand, x.exponent, mode, this.status);
  }

  /** The exact product, or nothing if the operation is invalid. */
  private product(x: Parts, y: Parts): Parts | undefined {
    if ((isInfinite(x) && isZero(y)) || (isZero(x) && isInfinite(y))) return void this.invalid();
    return {
      kind: isInfinite(x) || isInfinite(y) ? 'infinite' : 'finite',
      isNegative: x.isNegative !== y.isNegative,
      significand: x.significand * y.significand,
      exponent: x.exponent + y.exponent,
    };
  }

  private sum(x: Parts, y: Parts, mode: number): bigint {
    const haveOneSign = x.isNegative === y.isNegative;
    if (isInfinite(x) && isInfinite(y) && !haveOneSign) return this.invalid();
    if (isInfinite(x) || isInfinite(y)) return this.rounded(isInfinite(x) ? x : y, mode);
    const exponent = Math.min(x.exponent, y.exponent);
    const aligned = (part: Parts): bigint =>
      (part.isNegative ? -part.significand : part.significand) << BigInt(part.exponent - exponent);
    const total = aligned(x) + aligned(y);
    const isNegative = total === 0n ? (haveOneSign ? x.isNegative : mode === Rounding.down) : total < 0n;
    return this.format.round(isNegative, isNegative ? -total : total, exponent, mode, this.status);
  }
}

/** The integer square root, by Newton's method from above. */
function integerRoot(square: bigint): bigint {
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  for (let next = (root + square / root) >> 1n; next < root; next = (root + square / root) >> 1n) root = next;
  return root;
}
