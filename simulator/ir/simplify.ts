/**
 * Constructors that simplify as they build. They fold constants, and they narrow CoreDSL's growing widths (33-bit
 * sums, 64-bit products) to the bits that are used, so that `add` ends as one 32-bit addition.
 */

import { allOnes, evaluateBinary, evaluateComparison } from './arithmetic';
import type { Binary, BinaryOperator, Comparison, Constant, Expression, RegisterFile } from './expression';
import { fitsIn, upperBound } from './range';

/** The widths that hosts compute in. Narrowing to others gains nothing. */
const MACHINE_WIDTHS = [32, 64];
const COMMUTATIVE = new Set<BinaryOperator>(['add', 'mul', 'and', 'or', 'xor']);
const OPPOSITE: Record<Comparison, Comparison> = { eq: 'ne', ne: 'eq', lt: 'ge', ge: 'lt', ltu: 'geu', geu: 'ltu' };

export function constant(width: number, value: bigint | number): Constant {
  return { kind: 'constant', width, value: BigInt.asUintN(width, BigInt(value)) };
}

export const TRUE = constant(1, 1);
export const FALSE = constant(1, 0);

export function isConstant(expression: Expression, value: bigint): boolean {
  return expression.kind === 'constant' && expression.value === value;
}

export function register(file: RegisterFile, index: Expression): Expression {
  if (file.isMain && isConstant(index, 0n)) return constant(file.width, 0);
  return { kind: 'register', width: file.width, file, index };
}

export function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  const { width } = left;
  if (left.kind === 'constant') {
    if (right.kind === 'constant') return constant(width, evaluateBinary(operator, width, left.value, right.value));
    if (COMMUTATIVE.has(operator)) return binary(operator, right, left);
  }
  if (left === right && (operator === 'and' || operator === 'or')) return left;
  if (width === 1 && operator === 'or' && areOpposite(left, right)) return TRUE;
  const simpler = right.kind === 'constant' ? withConstant(operator, left, right) : undefined;
  return simpler ?? { kind: 'binary', width, operator, left, right };
}

function withConstant(operator: BinaryOperator, left: Expression, right: Constant): Expression | undefined {
  const { width } = left;
  const { value } = right;
  const isPowerOfTwo = value !== 0n && (value & (value - 1n)) === 0n;
  switch (operator) {
    case 'add':
    case 'sub':
    case 'sra':
      return value === 0n ? left : undefined;
    case 'sll':
    case 'srl':
      if (value >= width) return constant(width, 0);
      return value === 0n ? left : undefined;
    case 'mul':
      if (value === 0n) return right;
      return value === 1n ? left : undefined;
    case 'and':
      if (value === 0n) return right;
      return value === allOnes(width) ? left : undefined;
    case 'or':
      if (value === 0n) return left;
      return value === allOnes(width) ? right : undefined;
    case 'xor':
      if (value === 0n) return left;
      if (left.kind === 'compare') return compare(OPPOSITE[left.operator], left.left, left.right);
      if (left.kind === 'binary' && left.operator === 'xor' && isConstant(left.right, value)) return left.left;
      return undefined;
    case 'remu':
      return isPowerOfTwo ? binary('and', left, constant(width, value - 1n)) : undefined;
    default:
      return undefined;
  }
}

function areOpposite(a: Expression, b: Expression): boolean {
  if (a.kind !== 'compare' || b.kind !== 'compare') return false;
  return a.left === b.left && a.right === b.right && a.operator === OPPOSITE[b.operator];
}

export function and(left: Expression, right: Expression): Expression {
  return binary('and', left, right);
}

export function or(left: Expression, right: Expression): Expression {
  return binary('or', left, right);
}

export function not(operand: Expression): Expression {
  return binary('xor', operand, constant(operand.width, -1));
}

export function compare(operator: Comparison, left: Expression, right: Expression): Expression {
  const { width } = left;
  if (left === right) return evaluateComparison(operator, width, 0n, 0n) ? TRUE : FALSE;
  if (left.kind === 'constant' && right.kind === 'constant') {
    return evaluateComparison(operator, width, left.value, right.value) ? TRUE : FALSE;
  }
  if (operator === 'ltu' || operator === 'geu') {
    const isLess = isAlwaysLess(left, right);
    if (isLess !== undefined) return isLess === (operator === 'ltu') ? TRUE : FALSE;
  }
  if (width === 1 && isConstant(right, 0n) && operator === 'ne') return left;
  for (const narrow of MACHINE_WIDTHS) {
    if (narrow >= width) break;
    const bothFit = (signed: boolean): boolean => fitsIn(left, narrow, signed) && fitsIn(right, narrow, signed);
    if (bothFit(true)) return compare(operator, extract(left, 0, narrow), extract(right, 0, narrow));
    if (bothFit(false)) {
      const unsigned = operator === 'lt' || operator === 'ge' ? (`${operator}u` as const) : operator;
      return compare(unsigned, extract(left, 0, narrow), extract(right, 0, narrow));
    }
  }
  return { kind: 'compare', width: 1, operator, left, right };
}

/** The outcome of an unsigned `left < right` if their ranges decide it. */
function isAlwaysLess(left: Expression, right: Expression): boolean | undefined {
  if (isConstant(right, 0n)) return false;
  if (right.kind === 'constant' && upperBound(left) < right.value) return true;
  if (left.kind === 'constant' && left.value >= upperBound(right)) return false;
  return undefined;
}

export function select(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  if (condition.kind === 'constant') return condition.value === 0n ? whenFalse : whenTrue;
  if (whenTrue === whenFalse || (whenTrue.kind === 'constant' && isConstant(whenFalse, whenTrue.value)))
    return whenTrue;
  if (isConstant(whenTrue, 1n) && isConstant(whenFalse, 0n)) return extend(condition, whenTrue.width, false);
  return { kind: 'select', width: whenTrue.width, condition, whenTrue, whenFalse };
}

export function extend(operand: Expression, width: number, signed: boolean): Expression {
  if (width === operand.width) return operand;
  if (operand.kind === 'constant') {
    return constant(width, signed ? BigInt.asIntN(operand.width, operand.value) : operand.value);
  }
  if (operand.kind === 'extend' && (signed || !operand.signed)) return extend(operand.operand, width, operand.signed);
  return { kind: 'extend', width, signed, operand };
}

/** Truncates or extends. */
export function resize(operand: Expression, width: number, signed: boolean): Expression {
  return width < operand.width ? extract(operand, 0, width) : extend(operand, width, signed);
}

export function concatenate(high: Expression, low: Expression): Expression {
  const width = high.width + low.width;
  return or(binary('sll', extend(high, width, false), constant(32, low.width)), extend(low, width, false));
}

/** Keeps shared nodes shared when an extraction is pushed through them. */
const extractions = new WeakMap<Expression, Map<string, Expression>>();

/** Bits `low` to `low + width - 1`, which must exist. */
export function extract(operand: Expression, low: number, width: number): Expression {
  if (width === operand.width) return operand;
  if (operand.kind === 'constant') return constant(width, operand.value >> BigInt(low));
  if (operand.kind === 'register' || operand.kind === 'result') return { kind: 'extract', width, low, operand };
  const known = extractions.get(operand) ?? new Map<string, Expression>();
  const key = `${low}+${width}`;
  const result = known.get(key) ?? pushExtraction(operand, low, width) ?? { kind: 'extract', width, low, operand };
  extractions.set(operand, known.set(key, result));
  return result;
}

function pushExtraction(from: Expression, low: number, width: number): Expression | undefined {
  switch (from.kind) {
    case 'extract':
      return extract(from.operand, from.low + low, width);
    case 'extend': {
      const inner = from.operand;
      if (low >= inner.width && !from.signed) return constant(width, 0);
      const start = Math.min(low, inner.width - 1);
      return extend(extract(inner, start, Math.min(width, inner.width - start)), width, from.signed);
    }
    case 'select':
      return select(from.condition, extract(from.whenTrue, low, width), extract(from.whenFalse, low, width));
    case 'binary':
      return extractFromBinary(from, low, width);
    default:
      return undefined;
  }
}

function extractFromBinary(from: Binary, low: number, width: number): Expression | undefined {
  const { operator, left, right } = from;
  const top = low + width;
  const narrowedTo = (narrow: number): Expression =>
    extract(binary(operator, extract(left, 0, narrow), extract(right, 0, narrow)), low, width);
  switch (operator) {
    case 'and':
    case 'or':
    case 'xor':
      return binary(operator, extract(left, low, width), extract(right, low, width));
    case 'add':
    case 'sub':
    case 'mul':
      if (top < from.width) return narrowedTo(top);
      return operator === 'mul' && low === width ? highProduct(left, right, width) : undefined;
    case 'sll': {
      if (right.kind !== 'constant') {
        return top < from.width ? extract(binary('sll', extract(left, 0, top), right), low, width) : undefined;
      }
      if (right.value >= top) return constant(width, 0);
      const by = Number(right.value);
      if (by <= low) return extract(left, low - by, width);
      return binary('sll', extract(left, 0, width), constant(32, by - low));
    }
    case 'srl':
    case 'sra': {
      if (right.kind !== 'constant') return undefined;
      const start = Math.min(low + Number(right.value), from.width - Number(operator === 'sra'));
      if (start + width <= from.width) return extract(left, start, width);
      // Within a machine's width, the shift itself is as cheap as what it could become.
      if (from.width <= 64) return undefined;
      return start === from.width
        ? constant(width, 0)
        : extend(extract(left, start, from.width - start), width, operator === 'sra');
    }
    case 'div':
    case 'rem':
    case 'divu':
    case 'remu': {
      const signed = operator === 'div' || operator === 'rem';
      const narrow = MACHINE_WIDTHS.find(
        (bits) => bits >= top && bits < from.width && fitsIn(left, bits, signed) && fitsIn(right, bits, signed),
      );
      return narrow === undefined ? undefined : narrowedTo(narrow);
    }
    default:
      return undefined;
  }
}

/** The upper half of a product of two `width`-bit values as one operation. */
function highProduct(left: Expression, right: Expression, width: number): Expression | undefined {
  if (!MACHINE_WIDTHS.includes(width)) return undefined;
  const forms = [
    ['mulhu', left, false, right, false],
    ['mulh', left, true, right, true],
    ['mulhsu', left, true, right, false],
    ['mulhsu', right, true, left, false],
  ] as const;
  for (const [operator, a, aSigned, b, bSigned] of forms) {
    if (fitsIn(a, width, aSigned) && fitsIn(b, width, bSigned)) {
      return binary(operator, extract(a, 0, width), extract(b, 0, width));
    }
  }
  return undefined;
}
