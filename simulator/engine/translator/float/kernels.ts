/**
 * The floating-point operations as WebAssembly functions. Each uses the host's arithmetic where that is provably the
 * same: rounding to nearest even, with a result that is far from overflow and underflow, so that the only flag can be
 * inexact. That flag is computed only while it is clear. All else goes to the exact arithmetic in `hart/float`.
 */

import { Flag, Rounding } from '../../../hart/float/format';
import { Code, type FloatOperation, type Local, type ValueType } from '../wasm/code';
import type { Signature } from '../wasm/module';
import { FloatBuilder } from './builder';

export interface KernelContext {
  /** Where `fflags` lies in the linear memory. */
  readonly flagsOffset: number;
  /** Where the exact arithmetic takes its operands from and leaves its result, as doublewords. */
  readonly scratchOffset: number;
  /** Emits the call to the exact arithmetic. */
  emitExact(code: Code): void;
}

export interface Kernel {
  readonly signature: Signature;
  readonly code: Code;
}

/** Within these magnitudes, no part of an exact product of doubles overflows or underflows. */
const [TINY, HUGE] = [2 ** -800, 2 ** 900];
const LEAST_NORMAL = { 32: 2 ** -126, 64: 2 ** -1022 };
const OPERANDS: Readonly<Record<string, number>> = { root: 1, fused: 3 };
const COMPARISONS: Readonly<Record<string, FloatOperation>> = { equal: 'eq', less: 'lt', at_most: 'le' };
const EXTREMES: Readonly<Record<string, FloatOperation>> = { minimum: 'min', maximum: 'max' };

type Width = 32 | 64;
const widthOf = (typeName: string): Width => (typeName.endsWith('32') ? 32 : 64);
const typeOf = (width: Width): ValueType => (width === 32 ? 'i32' : 'i64');

/** `name` is as `float32_add` or `int64_to_float32`. */
export function kernelOf(name: string, context: KernelContext): Kernel {
  const [, from, to, operation] = /^(\w+?\d\d)_(?:to_(\w+)|(\w+))$/.exec(name) as string[];
  const operands = new Array<ValueType>(to ? 1 : (OPERANDS[operation] ?? 2)).fill(typeOf(widthOf(from)));
  const rounds = !(operation in COMPARISONS || operation in EXTREMES);
  const result = operation in COMPARISONS ? 'i32' : typeOf(widthOf(to ?? from));
  const signature = { parameters: rounds ? [...operands, 'i32' as const] : operands, results: [result] };
  const writer = new KernelWriter(signature, widthOf(to ?? from), context);
  if (!to) writer.arithmetic(operation, operands.length);
  else if (!from.startsWith('float')) writer.fromInteger(widthOf(from), from.startsWith('int'));
  else if (to.startsWith('float')) writer.fromFloat();
  else writer.toInteger(to.startsWith('int'));
  return { signature, code: writer.finish() };
}

class KernelWriter {
  private readonly code: Code;
  private readonly math: FloatBuilder;
  /** The label of the call to the exact arithmetic. A branch to it gives up on the host's arithmetic. */
  private readonly slowPath = {};

  /** `width` is that of the result, or for a comparison of the operands. */
  constructor(
    private readonly signature: Signature,
    private readonly width: Width,
    private readonly context: KernelContext,
  ) {
    this.code = new Code(signature.parameters);
    this.math = new FloatBuilder(this.code);
    this.code.block(this.slowPath);
  }

  finish(): Code {
    const { code } = this;
    const { scratchOffset, emitExact } = this.context;
    code.end();
    for (const parameter of code.parameters)
      code
        .i32(0)
        .get(parameter)
        .convert(parameter.type, 'i64')
        .store(8, scratchOffset + 8 * parameter.index);
    emitExact(code);
    return code.i32(0).load(8, scratchOffset).convert('i64', this.signature.results[0]);
  }

  arithmetic(operation: string, count: number): void {
    const { code, math } = this;
    const [x, y, z] = code.parameters.slice(0, count).map((bits) => this.valueOf(bits));
    if (operation in COMPARISONS || operation in EXTREMES) {
      math.push('eq', x, x);
      math.push('eq', y, y).op('i32', 'and');
      this.require();
      if (operation in EXTREMES) this.give(math.apply(EXTREMES[operation], x, y));
      else math.push(COMPARISONS[operation], x, y).return();
      return;
    }
    this.requireNearest();
    if (operation === 'add') this.add(x, y);
    else if (operation === 'multiply') this.multiply(x, y);
    else if (operation === 'fused') this.fused(x, y, z);
    else if (operation === 'divide') this.invert(math.apply('div', x, y), x, y);
    else this.invert(math.apply('sqrt', x), x, undefined);
  }

  fromFloat(): void {
    const value = this.valueOf(this.code.parameters[0]);
    this.giveIfZero(value, value);
    if (this.width === 32) this.requireNearest();
    this.giveNarrowed(value);
  }

  fromInteger(width: Width, isSigned: boolean): void {
    const { code, math } = this;
    const [bits] = code.parameters;
    if (width === 64 && !isSigned) code.get(bits).i64(0).op('i64', 'lt_s').brIf(this.slowPath);
    code.get(bits).convert(bits.type, 'i64', isSigned).float('f64.convert_i64_s');
    const value = math.kept();
    if (width === 64) this.requireBetween(value, -1, 2 ** 53);
    this.giveIfZero(value, value);
    if (this.width === 32) this.requireNearest();
    this.giveNarrowed(value);
  }

  toInteger(isSigned: boolean): void {
    const { code, math, width } = this;
    const [bits, mode] = code.parameters;
    const value = this.valueOf(bits);
    code.get(mode).i32(Rounding.nearestAway).op('i32', 'eq').brIf(this.slowPath);
    const ways = { trunc: Rounding.towardsZero, floor: Rounding.down, ceil: Rounding.up } as const;
    const whole = math.apply('nearest', value);
    for (const [way, number] of Object.entries(ways)) {
      code.get(mode).i32(number).op('i32', 'eq').if();
      math
        .push(way as FloatOperation, value)
        .set(whole)
        .end();
    }
    math.push('gt', whole, isSigned ? -(2 ** (width - 1)) : -1);
    math.push('lt', whole, 2 ** (isSigned || width === 64 ? width - 1 : width)).op('i32', 'and');
    this.require();
    this.noteInexact(() => math.push('ne', whole, value));
    math.push('i64.trunc_f64_s', whole).convert('i64', typeOf(width)).return();
  }

  /** A sum that is tiny is exact. Singles are worked out as doubles: with so many more bits, rounding twice does no harm. */
  private add(x: Local, y: Local): void {
    const { math } = this;
    const sum = math.apply('add', x, y);
    const result = this.narrowed(sum);
    this.requireBetween(result, -1, Infinity);
    this.noteInexact(() => {
      // Taking the larger operand away is exact, so both differences agree only if the sum is.
      math.push('ne', math.apply('sub', result, x), y);
      math.push('ne', math.apply('sub', result, y), x).op('i32', 'or');
    });
    this.give(result);
  }

  private multiply(x: Local, y: Local): void {
    const { math } = this;
    const product = math.apply('mul', x, y);
    this.giveIfZero(product, x, y);
    if (this.width === 32) {
      this.giveNarrowed(product);
      return;
    }
    this.requireBetween(product, TINY, HUGE);
    this.noteInexact(() => {
      for (const factor of [x, y]) this.requireBetween(factor, -1, HUGE);
      math.push('ne', math.errorOfProduct(x, y, product), 0);
    });
    this.give(product);
  }

  /** Returns a quotient or a root, which is exact if multiplying gives `x` back exactly. */
  private invert(value: Local, x: Local, divisor: Local | undefined): void {
    const { math } = this;
    this.giveIfZero(value, x);
    const result = this.narrowed(value);
    if (this.width === 32) this.requireBetween(result, LEAST_NORMAL[32], Infinity);
    else this.requireBetween(result, TINY, HUGE);
    this.noteInexact(() => {
      const other = divisor ?? result;
      if (this.width === 64) for (const operand of [x, other]) this.requireBetween(operand, TINY, HUGE);
      const product = math.apply('mul', result, other);
      math.push('ne', product, x);
      if (this.width === 64) math.push('ne', math.errorOfProduct(result, other, product), 0).op('i32', 'or');
    });
    this.give(result);
  }

  /** After Boldo and Melquiond, "Emulation of a FMA and correctly-rounded sums", 2008. */
  private fused(x: Local, y: Local, z: Local): void {
    const { code, math } = this;
    const product = math.apply('mul', x, y);
    if (this.width === 32) {
      this.requireBetween(math.apply('add', product, z), -1, Infinity);
      const sum = math.sumRoundedToOdd(product, z);
      this.giveIfZero(sum, sum);
      this.giveNarrowed(sum);
      return;
    }
    const largest = math.apply(
      'add',
      math.apply('add', math.apply('abs', x), math.apply('abs', y)),
      math.apply('abs', z),
    );
    math.push('lt', largest, HUGE);
    math.pushIsBetween(product, TINY, HUGE);
    math.push('eq', x, 0).op('i32', 'or');
    math.push('eq', y, 0).op('i32', 'or').op('i32', 'and');
    this.require();
    const below = math.errorOfProduct(x, y, product);
    const sum = math.apply('add', z, product);
    const lost = math.errorOfSum(z, product, sum);
    const rest = math.apply('add', lost, below);
    // Rounding the rest to nearest does harm only if that makes a tie, and a tie has at most three bits.
    math.push('i64.reinterpret_f64', rest).convert('i64', 'i32').op('i32', 'eqz').ifUnlikely();
    math.push('eq', below, 0).if();
    this.add(product, z);
    code.end();
    code.get(math.sumRoundedToOdd(lost, below)).set(rest).end();
    this.add(sum, rest);
  }

  private pushFlags(): Code {
    return this.code.i32(0).load(4, this.context.flagsOffset);
  }

  private valueOf(bits: Local): Local {
    this.code.get(bits);
    if (bits.type === 'i32') this.code.float('f32.reinterpret_i32', 'f64.promote_f32');
    else this.code.float('f64.reinterpret_i64');
    return this.math.kept();
  }

  private narrowed(value: Local): Local {
    if (this.width === 64) return value;
    this.math.push('f32.demote_f64', value).float('f64.promote_f32');
    return this.math.kept();
  }

  /** Rounds to the result's width and returns. The value must be exact, or rounded to odd. */
  private giveNarrowed(value: Local): void {
    const result = this.narrowed(value);
    this.requireBetween(result, LEAST_NORMAL[this.width], Infinity);
    if (this.width === 32) this.noteInexact(() => this.math.push('ne', result, value));
    this.give(result);
  }

  /**
   * Returns the value if it is zero. That zero is exact if one of `causes` is zero too, and otherwise takes the slow
   * path.
   */
  private giveIfZero(value: Local, ...causes: Local[]): void {
    const { code, math } = this;
    math.push('eq', value, 0).if();
    code.i32(0);
    for (const cause of causes) math.push('eq', cause, 0).op('i32', 'or');
    this.require();
    this.give(value);
    code.end();
  }

  private give(value: Local): void {
    const { code } = this;
    code.get(value);
    if (this.width === 32) code.float('f32.demote_f64', 'i32.reinterpret_f32');
    else code.float('i64.reinterpret_f64');
    code.return();
  }

  private noteInexact(pushIsInexact: () => void): void {
    const { code } = this;
    this.pushFlags().i32(Flag.inexact).op('i32', 'and').op('i32', 'eqz').ifUnlikely();
    code.i32(0);
    pushIsInexact();
    this.pushFlags().op('i32', 'or').store(4, this.context.flagsOffset).end();
  }

  /** Pops a condition, and takes the slow path unless it holds. */
  private require(): void {
    this.code.op('i32', 'eqz').ifUnlikely().br(this.slowPath).end();
  }

  private requireBetween(value: Local, least: number, greatest: number): void {
    this.math.pushIsBetween(value, least, greatest);
    this.require();
  }

  private requireNearest(): void {
    const { code } = this;
    code
      .get(code.parameters.at(-1) as Local)
      .ifUnlikely()
      .br(this.slowPath)
      .end();
  }
}
