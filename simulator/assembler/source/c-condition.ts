/** Evaluates the condition of an `#if`, whose operators bind as in C and not as in assembly (C17, 6.10.1). */

import { LIMITS } from '../limits';
import { Fault } from '../problems';
import type { Cursor } from './cursor';
import { characterValue, integerValue } from './literals';
import { spanOf, type Token } from './tokens';

/** An `intmax_t` or a `uintmax_t`. */
interface Value {
  readonly number: bigint;
  readonly isUnsigned: boolean;
  /** A division by zero that it depends on. One in an operand that does not count is no error. */
  readonly division?: Token;
}

type Operator = (left: bigint, right: bigint) => bigint | boolean;

const shifted = (value: bigint, by: bigint): bigint => value << (by > 64n ? 64n : by < -64n ? -64n : by);

/** From the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': shifted, '>>': (a, b) => shifted(a, -b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

/** Macros have been expanded, so any name that is left is 0. */
export function evaluateCondition(cursor: Cursor): boolean {
  const { number, division } = conditional(cursor, 0);
  cursor.expectEnd();
  if (division) throw new Fault('division by zero', spanOf(division));
  return number !== 0n;
}

/** A truth is a signed 0 or 1. */
function typed(result: bigint | boolean, isUnsigned: boolean, division?: Token): Value {
  if (typeof result === 'boolean') return { number: BigInt(result), isUnsigned: false, division };
  return { number: isUnsigned ? BigInt.asUintN(64, result) : BigInt.asIntN(64, result), isUnsigned, division };
}

function conditional(cursor: Cursor, depth: number): Value {
  const condition = binary(cursor, 0, depth);
  if (!cursor.accept('?')) return condition;
  const whenTrue = conditional(cursor, depth + 1);
  cursor.expect(':');
  const whenFalse = conditional(cursor, depth + 1);
  const { number, division } = condition.number === 0n ? whenFalse : whenTrue;
  return typed(number, whenTrue.isUnsigned || whenFalse.isUnsigned, condition.division ?? division);
}

function binary(cursor: Cursor, level: number, depth: number): Value {
  if (level === LEVELS.length) return unary(cursor, depth);
  let left = binary(cursor, level + 1, depth);
  while (cursor.current && Object.hasOwn(LEVELS[level], cursor.current.text)) {
    const token = cursor.next('');
    const { text } = token;
    const right = binary(cursor, level + 1, depth);
    const isShift = text === '<<' || text === '>>';
    const isUnsigned = left.isUnsigned || (right.isUnsigned && !isShift);
    const [a, b] = [left, right].map(({ number }) => (isShift ? number : typed(number, isUnsigned).number));
    const isDecided = text === (a === 0n ? '&&' : '||');
    const own = b === 0n && (text === '/' || text === '%') ? token : undefined;
    left = typed(
      LEVELS[level][text](a, b),
      isUnsigned,
      left.division ?? (isDecided ? undefined : (right.division ?? own)),
    );
  }
  return left;
}

const PREFIXES: Readonly<Record<string, (operand: bigint) => bigint | boolean>> = {
  '!': (a) => a === 0n,
  '~': (a) => ~a,
  '-': (a) => -a,
  '+': (a) => a,
};

function unary(cursor: Cursor, depth: number): Value {
  if (depth > LIMITS.expressionDepth) {
    throw new Fault(`this condition is nested more than ${LIMITS.expressionDepth} deep`, spanOf(cursor.previous));
  }
  const { kind, text = '' } = cursor.current ?? {};
  if (Object.hasOwn(PREFIXES, text) && cursor.accept(text)) {
    const { number, isUnsigned, division } = unary(cursor, depth + 1);
    return typed(PREFIXES[text](number), isUnsigned, division);
  }
  if (cursor.accept('(')) {
    const value = conditional(cursor, depth + 1);
    cursor.expect(')');
    return value;
  }
  if (kind === 'number') {
    const number = integerValue(cursor.next(''));
    return typed(number, /u/i.test(text) || number >= 2n ** 63n);
  }
  if (kind === 'character') return typed(characterValue(cursor.next('')), false);
  const name = cursor.name('a value');
  if (cursor.current?.text !== '(') return typed(0n, false);
  throw new Fault(`${name.text} is not a macro with arguments`, spanOf(name), { code: 'unknown-name' });
}
