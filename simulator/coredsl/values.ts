/** CoreDSL's typed values and its operators, whose result types grow so that arithmetic never overflows. */

import type { BinaryOperator, Expression } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';

const MAXIMUM_WIDTH = 4096;

export interface ValueType {
  readonly width: number;
  readonly signed: boolean;
}

export interface Value {
  readonly bits: Expression;
  readonly signed: boolean;
}

const BITWISE: Readonly<Record<string, BinaryOperator>> = { '&': 'and', '|': 'or', '^': 'xor' };

export function checkWidth(width: number, place: Place): number {
  if (width >= 1 && width <= MAXIMUM_WIDTH) return width;
  throw new InputError(`a width of ${width} bits is outside the range 1 to ${MAXIMUM_WIDTH}`, place);
}

export function typeOf({ bits, signed }: Value): ValueType {
  return { width: bits.width, signed };
}

export function typeName({ width, signed }: ValueType): string {
  return `${signed ? 'signed' : 'unsigned'}<${width}>`;
}

export function unsigned(bits: Expression): Value {
  return { bits, signed: false };
}

export function literal(value: number): Value {
  return unsigned(ir.constant(value.toString(2).length, value));
}

/** The number that a constant stands for. */
export function constantOf({ bits, signed }: Value): bigint | undefined {
  if (bits.kind !== 'constant') return undefined;
  return signed ? BigInt.asIntN(bits.width, bits.value) : bits.value;
}

/** A cast: the operand's own signedness decides how it is extended. */
export function convert(value: Value, { width, signed }: ValueType): Value {
  return { bits: ir.resize(value.bits, width, value.signed), signed };
}

/** Whether a conversion keeps every value, so that it needs no cast. */
export function isLossless(value: Value, to: ValueType): boolean {
  const known = constantOf(value);
  if (known !== undefined) return constantOf(convert(value, to)) === known;
  if (value.signed && !to.signed) return false;
  return value.bits.width + Number(to.signed && !value.signed) <= to.width;
}

export function truthOf({ bits }: Value): Expression {
  return ir.compare('ne', bits, ir.constant(bits.width, 0));
}

/** The narrowest type that holds every value of both. */
export function commonType(left: Value, right: Value): ValueType {
  const signed = left.signed || right.signed;
  const widthOf = (value: Value): number => value.bits.width + Number(signed && !value.signed);
  return { width: Math.max(widthOf(left), widthOf(right)), signed };
}

export function applyUnary(operator: string, operand: Value): Value {
  if (operator === '+') return operand;
  if (operator === '!') return unsigned(ir.not(truthOf(operand)));
  if (operator === '~') return { bits: ir.not(operand.bits), signed: operand.signed };
  const width = operand.bits.width + 1;
  return {
    bits: ir.binary('sub', ir.constant(width, 0), ir.extend(operand.bits, width, operand.signed)),
    signed: true,
  };
}

/** Any binary operator but `&&` and `||`, whose right operand is conditional. */
export function applyBinary(operator: string, left: Value, right: Value, place: Place): Value {
  const common = commonType(left, right);
  const { signed } = common;
  const computeIn = (name: BinaryOperator, type: ValueType): Value => {
    checkWidth(type.width, place);
    return { bits: ir.binary(name, convert(left, type).bits, convert(right, type).bits), signed: type.signed };
  };
  switch (operator) {
    case '+':
      return computeIn('add', { width: common.width + 1, signed });
    case '-':
      return computeIn('sub', { width: common.width + 1, signed: true });
    case '*':
      return computeIn('mul', { width: left.bits.width + right.bits.width, signed });
    case '/': {
      const quotient = computeIn(signed ? 'div' : 'divu', { width: common.width + Number(signed), signed });
      return convert(quotient, { width: left.bits.width + Number(right.signed), signed });
    }
    case '%':
      return convert(computeIn(signed ? 'rem' : 'remu', common), remainderType(left, right));
    case '&':
    case '|':
    case '^':
      return computeIn(BITWISE[operator], { width: Math.max(left.bits.width, right.bits.width), signed });
    case '<<':
    case '>>':
      return shift(operator, left, right);
    case '::':
      checkWidth(left.bits.width + right.bits.width, place);
      return unsigned(ir.concatenate(left.bits, right.bits));
    default:
      return unsigned(comparison(operator, convert(left, common).bits, convert(right, common).bits, signed));
  }
}

/** A remainder has the dividend's sign, and is smaller than the divisor. */
function remainderType(left: Value, right: Value): ValueType {
  const divisorWidth = right.bits.width + Number(left.signed) - Number(right.signed);
  return { width: Math.max(1, Math.min(left.bits.width, divisorWidth)), signed: left.signed };
}

/** A shift keeps its left operand's type. A negative amount shifts the other way. */
function shift(operator: string, left: Value, right: Value): Value {
  const rightwards = left.signed ? 'sra' : 'srl';
  const [forwards, backwards] = operator === '<<' ? (['sll', rightwards] as const) : ([rightwards, 'sll'] as const);
  let bits = ir.binary(forwards, left.bits, right.bits);
  if (right.signed) {
    const zero = ir.constant(right.bits.width, 0);
    const reversed = ir.binary(backwards, left.bits, ir.binary('sub', zero, right.bits));
    bits = ir.select(ir.compare('lt', right.bits, zero), reversed, bits);
  }
  return { bits, signed: left.signed };
}

function comparison(operator: string, left: Expression, right: Expression, signed: boolean): Expression {
  if (operator === '==' || operator === '!=') return ir.compare(operator === '==' ? 'eq' : 'ne', left, right);
  const [less, notLess] = signed ? (['lt', 'ge'] as const) : (['ltu', 'geu'] as const);
  if (operator === '<' || operator === '>=') return ir.compare(operator === '<' ? less : notLess, left, right);
  return ir.compare(operator === '>' ? less : notLess, right, left);
}
