/** Evaluates the condition of an `#if`, whose operators bind as in C and not as in assembly. */

import { LIMITS } from '../limits';
import { Fault } from '../problems';
import type { Cursor } from './cursor';
import { characterValue, integerValue } from './literals';
import { spanOf } from './tokens';

type Operator = (left: bigint, right: bigint) => bigint | boolean;

/** From the loosest to the tightest. Division by zero gives 0, since it may lie in a part that does not count. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 127n), '>>': (a, b) => a >> (b & 127n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

/** Macros have been expanded, so any name that is left is 0. */
export function evaluateCondition(cursor: Cursor): boolean {
  const value = conditional(cursor, 0);
  cursor.expectEnd();
  return value !== 0n;
}

function conditional(cursor: Cursor, depth: number): bigint {
  const condition = binary(cursor, 0, depth);
  if (!cursor.accept('?')) return condition;
  const whenTrue = conditional(cursor, depth + 1);
  cursor.expect(':');
  const whenFalse = conditional(cursor, depth + 1);
  return condition === 0n ? whenFalse : whenTrue;
}

function binary(cursor: Cursor, level: number, depth: number): bigint {
  if (level === LEVELS.length) return unary(cursor, depth);
  let left = binary(cursor, level + 1, depth);
  while (cursor.current && Object.hasOwn(LEVELS[level], cursor.current.text)) {
    const operator = LEVELS[level][cursor.next('').text];
    left = BigInt.asIntN(65, BigInt(operator(left, binary(cursor, level + 1, depth))));
  }
  return left;
}

function unary(cursor: Cursor, depth: number): bigint {
  if (depth > LIMITS.expressionDepth) {
    throw new Fault(`this condition is nested more than ${LIMITS.expressionDepth} deep`, spanOf(cursor.previous));
  }
  if (cursor.accept('!')) return BigInt(unary(cursor, depth + 1) === 0n);
  if (cursor.accept('~')) return ~unary(cursor, depth + 1);
  if (cursor.accept('-')) return -unary(cursor, depth + 1);
  if (cursor.accept('+')) return unary(cursor, depth + 1);
  if (cursor.accept('(')) {
    const value = conditional(cursor, depth + 1);
    cursor.expect(')');
    return value;
  }
  const kind = cursor.current?.kind;
  if (kind === 'number') return integerValue(cursor.next(''));
  if (kind === 'character') return characterValue(cursor.next(''));
  const name = cursor.name('a value');
  if (cursor.current?.text !== '(') return 0n;
  throw new Fault(`${name.text} is not a macro with arguments`, spanOf(name), { code: 'unknown-name' });
}
