/** What each IR operation means, on unbounded integers. Constant folding and values wider than 32 bits use it. */

import type { BinaryOperator, Comparison } from './expression';

export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

export function evaluateBinary(operator: BinaryOperator, width: number, left: bigint, right: bigint): bigint {
  return BigInt.asUintN(width, unwrapped(operator, width, left, right));
}

function unwrapped(operator: BinaryOperator, width: number, left: bigint, right: bigint): bigint {
  const signed = (value: bigint): bigint => BigInt.asIntN(width, value);
  switch (operator) {
    case 'add':
      return left + right;
    case 'sub':
      return left - right;
    case 'mul':
      return left * right;
    case 'mulh':
      return (signed(left) * signed(right)) >> BigInt(width);
    case 'mulhu':
      return (left * right) >> BigInt(width);
    case 'mulhsu':
      return (signed(left) * right) >> BigInt(width);
    case 'div':
      return right === 0n ? -1n : signed(left) / signed(right);
    case 'divu':
      return right === 0n ? -1n : left / right;
    case 'rem':
      return right === 0n ? left : signed(left) % signed(right);
    case 'remu':
      return right === 0n ? left : left % right;
    case 'and':
      return left & right;
    case 'or':
      return left | right;
    case 'xor':
      return left ^ right;
    case 'sll':
      return right >= width ? 0n : left << right;
    case 'srl':
      return left >> right;
    case 'sra':
      return signed(left) >> right;
  }
}

export function evaluateComparison(operator: Comparison, width: number, left: bigint, right: bigint): boolean {
  switch (operator) {
    case 'eq':
      return left === right;
    case 'ne':
      return left !== right;
    case 'lt':
      return BigInt.asIntN(width, left) < BigInt.asIntN(width, right);
    case 'ge':
      return BigInt.asIntN(width, left) >= BigInt.asIntN(width, right);
    case 'ltu':
      return left < right;
    case 'geu':
      return left >= right;
  }
}
