/** Values in assembly: 64-bit numbers, or what is left of an expression until its symbols have addresses. */

import { byteSize } from '../support/format';
import { LIMITS } from './limits';
import { Fault, quoted } from './problems';
import { addressOf, type Position } from './section';
import { spanOf, type Token } from './source/tokens';
import type { AssemblySymbol } from './symbols';

export interface Reference {
  readonly kind: 'reference';
  readonly symbol: AssemblySymbol;
  readonly addend: bigint;
  readonly token: Token;
}

export interface Operation {
  readonly kind: 'operation';
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
  readonly token: Token;
  readonly depth: number;
}

export type Expression = bigint | Reference | Operation;

interface Operator {
  /** Higher binds tighter. */
  readonly rank: number;
  apply(left: bigint, right: bigint): bigint;
}

const truth = (holds: boolean): bigint => (holds ? -1n : 0n);
const isShift = (amount: bigint): boolean => amount >= 0n && amount < 64n;

/** As in GNU as, where `|` and `<<` bind tighter than `+`, `>>` is unsigned, and a comparison that holds is -1. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['||', { rank: 1, apply: (a, b) => BigInt(a !== 0n || b !== 0n) }],
  ['&&', { rank: 2, apply: (a, b) => BigInt(a !== 0n && b !== 0n) }],
  ['==', { rank: 3, apply: (a, b) => truth(a === b) }],
  ['!=', { rank: 3, apply: (a, b) => truth(a !== b) }],
  ['<>', { rank: 3, apply: (a, b) => truth(a !== b) }],
  ['<', { rank: 3, apply: (a, b) => truth(a < b) }],
  ['>', { rank: 3, apply: (a, b) => truth(a > b) }],
  ['<=', { rank: 3, apply: (a, b) => truth(a <= b) }],
  ['>=', { rank: 3, apply: (a, b) => truth(a >= b) }],
  ['+', { rank: 4, apply: (a, b) => a + b }],
  ['-', { rank: 4, apply: (a, b) => a - b }],
  ['|', { rank: 5, apply: (a, b) => a | b }],
  ['&', { rank: 5, apply: (a, b) => a & b }],
  ['^', { rank: 5, apply: (a, b) => a ^ b }],
  ['!', { rank: 5, apply: (a, b) => a | ~b }],
  ['*', { rank: 6, apply: (a, b) => a * b }],
  ['/', { rank: 6, apply: (a, b) => a / b }],
  ['%', { rank: 6, apply: (a, b) => a % b }],
  ['<<', { rank: 6, apply: (a, b) => (isShift(b) ? a << b : 0n) }],
  ['>>', { rank: 6, apply: (a, b) => (isShift(b) ? BigInt.asUintN(64, a) >> b : 0n) }],
]);

function apply(operator: string, left: bigint, right: bigint, token: Token): bigint {
  if (right === 0n && (operator === '/' || operator === '%')) throw new Fault('division by zero', spanOf(token));
  return BigInt.asIntN(64, (OPERATORS.get(operator) as Operator).apply(left, right));
}

/** A use of a symbol, with its value in its place if it has one by now. */
export function referTo(symbol: AssemblySymbol, token: Token): Expression {
  const value = symbol.binding === 'weak' ? undefined : symbol.value;
  symbol.firstUse ??= token;
  if (typeof value === 'bigint') return value;
  if (value?.kind === 'reference') return { ...value, token };
  return { kind: 'reference', symbol, addend: 0n, token };
}

/** Folds what it can. */
export function combine(operator: string, left: Expression, right: Expression, token: Token): Expression {
  if (typeof right === 'bigint') {
    if (typeof left === 'bigint') return apply(operator, left, right, token);
    if (left.kind === 'reference' && (operator === '+' || operator === '-')) {
      return { ...left, addend: apply(operator, left.addend, right, token) };
    }
  } else if (typeof left === 'bigint' && operator === '+' && right.kind === 'reference') {
    return combine(operator, right, left, token);
  } else if (operator === '-' || OPERATORS.get(operator)?.rank === 3) {
    const [from, to] = [anchorOf(right), anchorOf(left)];
    if (from && to && from.position.section === to.position.section && from.position.rank === to.position.rank) {
      return apply(operator, BigInt(to.position.offset + to.addend), BigInt(from.position.offset + from.addend), token);
    }
  }
  const depthOf = (side: Expression): number =>
    typeof side !== 'bigint' && side.kind === 'operation' ? side.depth : 0;
  const depth = 1 + Math.max(depthOf(left), depthOf(right));
  if (depth > LIMITS.expressionDepth) throw tooDeep(token);
  return { kind: 'operation', operator, left, right, token, depth };
}

export function tooDeep(token: Token): Fault {
  return new Fault(
    `this expression is nested more than ${LIMITS.expressionDepth} deep, which is the limit`,
    spanOf(token),
  );
}

export interface Anchor {
  readonly symbol: AssemblySymbol;
  readonly position: Position;
  readonly addend: number;
}

/** The label in its own file that an expression is a constant distance from, if there is one. */
export function anchorOf(expression: Expression): Anchor | undefined {
  let addend = 0;
  let next: Expression | undefined = expression;
  for (
    let depth = 0;
    depth < LIMITS.expressionDepth && typeof next === 'object' && next.kind === 'reference';
    depth++
  ) {
    const { symbol }: Reference = next;
    addend += Number(next.addend);
    if (symbol.position) return { symbol, position: symbol.position, addend };
    next = symbol.value;
  }
  return undefined;
}

export class UndefinedSymbol extends Fault {
  constructor(
    readonly symbol: AssemblySymbol,
    readonly token: Token,
  ) {
    const isNumeric = /^\d/.test(symbol.name);
    const message = isNumeric
      ? `there is no label "${symbol.name}:" after this`
      : `${quoted(symbol.name)} is not defined`;
    super(message, spanOf(token), isNumeric ? {} : { code: 'undefined-symbol' });
  }
}

/** The value, going by where the sections lie at present. */
export function evaluate(expression: Expression): bigint {
  return typeof expression === 'bigint' ? expression : valueWithin(expression, 0, undefined);
}

/** `known` holds the symbols met so far, since they can refer to one another any number of times over. */
function valueWithin(expression: Expression, depth: number, known: Map<AssemblySymbol, bigint> | undefined): bigint {
  if (typeof expression === 'bigint') return expression;
  const { token } = expression;
  if (expression.kind === 'operation') {
    const [left, right] = [expression.left, expression.right].map((side) => valueWithin(side, depth + 1, known));
    return apply(expression.operator, left, right, token);
  }
  const symbol = expression.symbol.linked ?? expression.symbol;
  if (symbol.position) return BigInt(addressOf(symbol.position)) + expression.addend;
  if (symbol.value === undefined) throw new UndefinedSymbol(symbol, token);
  if (depth > 2 * LIMITS.expressionDepth) {
    const reason = `is defined by itself, or by a chain of more than ${LIMITS.expressionDepth} symbols`;
    throw new Fault(`${quoted(symbol.name)} ${reason}`, spanOf(token));
  }
  const values = known ?? new Map<AssemblySymbol, bigint>();
  const value = values.get(symbol) ?? valueWithin(symbol.value, depth + 1, values);
  values.set(symbol, value);
  return value + expression.addend;
}

/** The problem with a value that is neither a signed nor an unsigned number of `size` bytes, if it has one. */
export function overflowOf(value: bigint, size: number): string | undefined {
  const limit = 1n << BigInt(8 * size);
  if (value > -limit && value < limit) return undefined;
  return `${value} does not fit in ${byteSize(size)}`;
}

/** The first symbol that keeps an expression from being a number. */
export function firstReference(expression: Expression): Reference | undefined {
  if (typeof expression === 'bigint') return undefined;
  if (expression.kind === 'reference') return expression;
  return firstReference(expression.left) ?? firstReference(expression.right);
}
