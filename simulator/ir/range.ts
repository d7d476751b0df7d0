/** Cheap, safe estimates of the values that an expression can take. */

import { allOnes } from './arithmetic';
import type { Expression } from './expression';

/** Expressions share nodes, so an unlimited walk could take exponential time. */
const SEARCH_DEPTH = 6;

/** No value of the expression, read as unsigned, is above this. */
export function upperBound(expression: Expression, depth = SEARCH_DEPTH): bigint {
  if (expression.kind === 'constant') return expression.value;
  const anyValue = allOnes(expression.width);
  if (depth === 0) return anyValue;
  const bound = (operand: Expression): bigint => upperBound(operand, depth - 1);
  switch (expression.kind) {
    case 'extend': {
      const operand = bound(expression.operand);
      return expression.signed && operand > allOnes(expression.operand.width - 1) ? anyValue : operand;
    }
    case 'extract':
      return smaller(bound(expression.operand) >> BigInt(expression.low), anyValue);
    case 'select':
      return larger(bound(expression.whenTrue), bound(expression.whenFalse));
    case 'binary':
      if (expression.operator === 'and') return smaller(bound(expression.left), bound(expression.right));
      if (expression.operator === 'add') return smaller(bound(expression.left) + bound(expression.right), anyValue);
      if (expression.operator === 'mul') return smaller(bound(expression.left) * bound(expression.right), anyValue);
      if (expression.operator === 'srl' && expression.right.kind === 'constant')
        return bound(expression.left) >> expression.right.value;
      return expression.operator === 'srl' || expression.operator === 'remu' ? bound(expression.left) : anyValue;
    default:
      return anyValue;
  }
}

/** Whether the low `width` bits, extended as stated, always give the expression back. */
export function fitsIn(expression: Expression, width: number, signed: boolean): boolean {
  if (signed && expression.kind === 'extend' && expression.signed && expression.operand.width <= width) return true;
  if (signed && expression.kind === 'constant') {
    return BigInt.asIntN(width, expression.value) === BigInt.asIntN(expression.width, expression.value);
  }
  return upperBound(expression) <= allOnes(signed ? width - 1 : width);
}

function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
