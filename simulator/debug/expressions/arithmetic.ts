/** C's conversions and operators on values. */

import { bitsOfAddress } from '../../support/address';
import { InputError } from '../../support/errors';
import { decodeFloat, encodeFloat } from '../values/floats';
import {
  BOOL,
  DOUBLE,
  INT,
  type IntegerType,
  LONG_LONG,
  nameOf,
  pointerTo,
  type Type,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  wordType,
} from '../values/types';
import { addressOf, knownBitsOf, temporary, type Value } from '../values/value';

type Scalar = bigint | number;

const RELATIONS = new Map<string, (a: Scalar, b: Scalar) => boolean>([
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['>', (a, b) => a > b],
  ['<=', (a, b) => a <= b],
  ['>=', (a, b) => a >= b],
]);

export function truth(isTrue: boolean): Value {
  return temporary(BOOL, isTrue ? 1n : 0n);
}

export function pointerOf(value: Value, type: Type): Value {
  const address = addressOf(value);
  const { view } = value.storage;
  if (address === undefined || !view) throw new InputError('this value is not in memory, so it has no address');
  return temporary(
    pointerTo(() => type, view.xlen / 8),
    bitsOfAddress(address),
  );
}

/** An array stands for a pointer to its first element, and a function for a pointer to it. */
export function decayed(value: Value): Value {
  const { type } = value;
  if (type.kind === 'array') return pointerOf(value, type.element);
  return type.kind === 'function' ? pointerOf(value, type) : value;
}

export function scalarOf(given: Value): Scalar {
  const value = decayed(given);
  const { type } = value;
  if (type.kind === 'integer' || type.kind === 'pointer') return knownBitsOf(value);
  if (type.kind === 'float') return decodeFloat(knownBitsOf(value), type.size);
  throw new InputError(`a value of type ${nameOf(type)} is not a number`);
}

export function isTrue(value: Value): boolean {
  const scalar = scalarOf(value);
  return scalar !== 0n && scalar !== 0;
}

export function fromScalar(type: Type, scalar: Scalar): Value {
  if (type.kind === 'float') {
    const bits = encodeFloat(Number(scalar), type.size);
    if (bits !== undefined) return temporary(type, bits);
  } else if (type.kind === 'integer' || type.kind === 'pointer') {
    if (type.kind === 'integer' && type.style === 'boolean') return temporary(type, BigInt(Number(scalar) !== 0));
    if (typeof scalar === 'number' && !Number.isFinite(scalar)) throw new InputError(`${scalar} is not an integer`);
    return temporary(
      type,
      BigInt.asUintN(8 * type.size, typeof scalar === 'number' ? BigInt(Math.trunc(scalar)) : scalar),
    );
  }
  throw new InputError(`cannot convert a number to ${nameOf(type)}`);
}

export function convert(value: Value, type: Type): Value {
  if (type.kind !== 'array' && type.kind !== 'structure') return fromScalar(type, scalarOf(value));
  // An aggregate is a new view of the same storage.
  if (value.storage.address === undefined && value.type.size < type.size)
    throw new InputError(`cannot convert ${nameOf(value.type)} to ${nameOf(type)}`);
  return { type, storage: value.storage, position: value.position };
}

/** The integer promotions. A pointer computes as an unsigned word. */
function promoted({ type, bits }: Value): IntegerType {
  if (type.kind !== 'integer') return wordType(type.size === 8 ? 64 : 32, false);
  if ((bits ?? 8 * type.size) < 32) return INT;
  return type.size > 4 ? (type.signed ? LONG_LONG : UNSIGNED_LONG_LONG) : type.signed ? INT : UNSIGNED;
}

/** The usual arithmetic conversions. */
function commonType(left: Value, right: Value): Type {
  if (left.type.kind === 'float' || right.type.kind === 'float') {
    const floats = [left.type, right.type].filter(({ kind }) => kind === 'float');
    return floats.every(({ size }) => size === 4) ? floats[0] : DOUBLE;
  }
  const a = promoted(left);
  const b = promoted(right);
  return a.size === b.size ? (a.signed ? b : a) : a.size > b.size ? a : b;
}

export function applyUnary(operator: string, operand: Value): Value {
  if (operator === '!') return truth(!isTrue(operand));
  const scalar = scalarOf(operand);
  if (operator === '~' && typeof scalar === 'number') throw new InputError('"~" needs an integer');
  const type = typeof scalar === 'number' ? commonType(operand, operand) : promoted(operand);
  return fromScalar(type, operator === '+' ? scalar : operator === '-' ? -scalar : ~scalar);
}

export function applyBinary(operator: string, first: Value, second: Value): Value {
  const left = decayed(first);
  const right = decayed(second);
  if (operator === '+' && right.type.kind === 'pointer' && left.type.kind === 'integer')
    return applyBinary('+', right, left);
  if (left.type.kind === 'pointer' && (operator === '+' || operator === '-')) {
    const stride = BigInt(Math.max(1, left.type.target().size));
    const base = knownBitsOf(left);
    const other = scalarOf(right);
    if (typeof other === 'number' || (right.type.kind === 'pointer' && operator === '+'))
      throw new InputError('only an integer can be added to a pointer');
    if (right.type.kind === 'pointer') return fromScalar(wordType(8 * left.type.size, true), (base - other) / stride);
    return fromScalar(left.type, operator === '+' ? base + other * stride : base - other * stride);
  }
  const isShift = operator === '<<' || operator === '>>';
  const type = isShift && left.type.kind !== 'float' ? promoted(left) : commonType(left, right);
  const a = scalarAs(left, type);
  const b = isShift ? scalarOf(right) : scalarAs(right, type);
  const relation = RELATIONS.get(operator);
  if (relation) return truth(relation(a, b));
  const result =
    typeof a === 'bigint' && typeof b === 'bigint'
      ? onIntegers(operator, a, b)
      : onFloats(operator, Number(a), Number(b));
  const { storage } = fromScalar(type, result);
  return { type, storage, position: 0, prefersHex: left.prefersHex || right.prefersHex };
}

/** `type` is one that arithmetic is done in. */
function scalarAs(value: Value, type: Type): Scalar {
  const scalar = scalarOf(value);
  if (type.kind !== 'integer' || typeof scalar !== 'bigint') return scalarOf(fromScalar(type, scalar));
  return type.signed ? BigInt.asIntN(8 * type.size, scalar) : BigInt.asUintN(8 * type.size, scalar);
}

function onFloats(operator: string, a: number, b: number): number {
  const result = ({ '+': a + b, '-': a - b, '*': a * b, '/': a / b } as Record<string, number | undefined>)[operator];
  if (result === undefined) throw new InputError(`"${operator}" needs integers`);
  return result;
}

function onIntegers(operator: string, a: bigint, b: bigint): bigint {
  if (operator === '/' || operator === '%') {
    if (b === 0n) throw new InputError('division by zero');
    return operator === '/' ? a / b : a % b;
  }
  if (operator === '<<' || operator === '>>') {
    if (b < 0n) throw new InputError('a shift by a negative amount');
    return operator === '>>' ? a >> b : b > 64n ? 0n : a << b;
  }
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '&') return a & b;
  return operator === '|' ? a | b : a ^ b;
}
