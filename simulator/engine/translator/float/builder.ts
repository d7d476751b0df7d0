/** Writes straight-line arithmetic on doubles, with a local for each result, and the exact forms of a sum and a product. */

import type { Code, FloatOperation, Local } from '../wasm/code';

export type Operand = Local | number;

/** Veltkamp's constant, which splits a double into two halves of 26 bits. */
const SPLITTER = 2 ** 27 + 1;

export class FloatBuilder {
  constructor(readonly code: Code) {}

  /** Pops a double into a new local. */
  kept(): Local {
    const local = this.code.local('f64');
    this.code.set(local);
    return local;
  }

  /** Leaves the result on the stack. */
  push(operation: FloatOperation, ...operands: Operand[]): Code {
    const { code } = this;
    for (const operand of operands) typeof operand === 'number' ? code.f64(operand) : code.get(operand);
    return code.float(operation);
  }

  apply(operation: FloatOperation, ...operands: Operand[]): Local {
    this.push(operation, ...operands);
    return this.kept();
  }

  /** Pushes whether the magnitude lies strictly between two bounds, which that of a NaN does not. */
  pushIsBetween(value: Local, least: number, greatest: number): Code {
    const magnitude = this.apply('abs', value);
    this.push('gt', magnitude, least);
    return this.push('lt', magnitude, greatest).op('i32', 'and');
  }

  /** Knuth's TwoSum: the rounding error of `sum`, which is `a + b`. Nothing may overflow. */
  errorOfSum(a: Local, b: Local, sum: Local): Local {
    const ofB = this.apply('sub', sum, a);
    const ofA = this.apply('sub', sum, ofB);
    return this.apply('add', this.apply('sub', a, ofA), this.apply('sub', b, ofB));
  }

  /** Dekker's TwoProduct: the rounding error of `product`, which is `a * b`. Nothing may overflow or underflow. */
  errorOfProduct(a: Local, b: Local, product: Local): Local {
    const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((factor) => {
      const scaled = this.apply('mul', factor, SPLITTER);
      const high = this.apply('sub', scaled, this.apply('sub', scaled, factor));
      return [high, this.apply('sub', factor, high)];
    });
    let error = this.apply('sub', this.apply('mul', aHigh, bHigh), product);
    for (const [x, y] of [
      [aHigh, bLow],
      [aLow, bHigh],
      [aLow, bLow],
    ])
      error = this.apply('add', error, this.apply('mul', x, y));
    return error;
  }

  /** `a + b`, with its last bit set if it is inexact. Rounding that again, to at least two bits fewer, is correct. */
  sumRoundedToOdd(a: Local, b: Local): Local {
    const { code } = this;
    const sum = this.apply('add', a, b);
    const error = this.errorOfSum(a, b, sum);
    const bitsOf = (value: Local): Code => this.push('i64.reinterpret_f64', value);
    bitsOf(sum);
    bitsOf(sum);
    bitsOf(error).op('i64', 'xor').i64(63).op('i64', 'shr_u').op('i64', 'sub').i64(1).op('i64', 'or');
    bitsOf(sum);
    this.push('ne', error, 0).select();
    code.float('f64.reinterpret_i64');
    return this.kept();
  }
}
