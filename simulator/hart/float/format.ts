/** The binary formats of IEEE 754, taken apart into integers and rounded back together. */

export const Flag = { inexact: 1, underflow: 2, overflow: 4, divideByZero: 8, invalid: 16 } as const;
export const Rounding = { nearestEven: 0, towardsZero: 1, down: 2, up: 3, nearestAway: 4 } as const;

/** Collects the exceptions of an operation. */
export interface Status {
  flags: number;
}

/** A number taken apart. A finite number's magnitude is `significand * 2 ** exponent`. */
export interface Parts {
  readonly kind: 'finite' | 'infinite' | 'quiet' | 'signalling';
  readonly isNegative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export function bitLength(value: bigint): number {
  const digits = value.toString(16);
  return 4 * digits.length + 28 - Math.clz32(Number.parseInt(digits[0], 16));
}

/** A magnitude without its low `count` bits, rounded, and whether that lost anything. */
export function shiftRounding(value: bigint, count: number, isNegative: boolean, mode: number): [bigint, boolean] {
  if (count <= 0) return [value << BigInt(-count), false];
  const kept = value >> BigInt(count);
  const lost = BigInt.asUintN(count, value);
  if (lost === 0n) return [kept, false];
  const half = 1n << BigInt(count - 1);
  const grows =
    mode === Rounding.nearestEven
      ? lost > half || (lost === half && (kept & 1n) === 1n)
      : mode === Rounding.nearestAway
        ? lost >= half
        : isAwayFromZero(isNegative, mode);
  return [grows ? kept + 1n : kept, true];
}

function isAwayFromZero(isNegative: boolean, mode: number): boolean {
  return mode === (isNegative ? Rounding.down : Rounding.up);
}

export class Format {
  readonly sign: bigint;
  readonly infinity: bigint;
  /** The one NaN that RISC-V's operations give. */
  readonly nan: bigint;
  private readonly fractionBits: bigint;
  /** The exponent of a subnormal number's last bit. */
  private readonly leastExponent: number;

  constructor(
    readonly width: number,
    readonly precision: number,
  ) {
    this.fractionBits = BigInt(precision - 1);
    this.sign = 1n << BigInt(width - 1);
    this.infinity = this.sign - (1n << this.fractionBits);
    this.nan = this.infinity | (1n << (this.fractionBits - 1n));
    this.leastExponent = 3 - 2 ** (width - precision - 1) - precision;
  }

  split(bits: bigint): Parts {
    const isNegative = bits >= this.sign;
    const magnitude = bits & (this.sign - 1n);
    const field = Number(magnitude >> this.fractionBits);
    const below = Math.max(0, field - 1);
    const kind =
      magnitude < this.infinity
        ? 'finite'
        : magnitude === this.infinity
          ? 'infinite'
          : magnitude >= this.nan
            ? 'quiet'
            : 'signalling';
    return {
      kind,
      isNegative,
      significand: magnitude - (BigInt(below) << this.fractionBits),
      exponent: this.leastExponent + below,
    };
  }

  signed(magnitude: bigint, isNegative: boolean): bigint {
    return isNegative ? magnitude | this.sign : magnitude;
  }

  /** Rounds `significand * 2 ** exponent` to this format, and adds the exceptions to `status`. */
  round(isNegative: boolean, significand: bigint, exponent: number, mode: number, status: Status): bigint {
    if (significand === 0n) return this.signed(0n, isNegative);
    const excess = bitLength(significand) - this.precision;
    const last = Math.max(exponent + excess, this.leastExponent);
    const [rounded, isInexact] = shiftRounding(significand, last - exponent, isNegative, mode);
    // The leading bit, or a carry out of it, adds to the exponent's field.
    const magnitude = (BigInt(last - this.leastExponent) << this.fractionBits) + rounded;
    if (magnitude >= this.infinity) {
      status.flags |= Flag.overflow | Flag.inexact;
      const isNearest = mode === Rounding.nearestEven || mode === Rounding.nearestAway;
      return this.signed(
        isNearest || isAwayFromZero(isNegative, mode) ? this.infinity : this.infinity - 1n,
        isNegative,
      );
    }
    if (isInexact) {
      // RISC-V finds a result tiny after rounding it as if the exponent had no bound.
      const isTiny =
        exponent + excess < this.leastExponent &&
        exponent + excess + bitLength(shiftRounding(significand, excess, isNegative, mode)[0]) <
          this.leastExponent + this.precision;
      status.flags |= Flag.inexact | (isTiny ? Flag.underflow : 0);
    }
    return this.signed(magnitude, isNegative);
  }
}

export const SINGLE = new Format(32, 24);
export const DOUBLE = new Format(64, 53);
