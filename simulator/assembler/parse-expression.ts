/** Reads an expression. It ends at the first token that cannot continue it, so `4(sp)` gives 4. */

import { combine, type Expression, firstReference, OPERATORS, type Reference, referTo, tooDeep } from './expression';
import { LIMITS } from './limits';
import { Fault, quoted } from './problems';
import type { Section } from './section';
import type { Budget } from './source/budget';
import { Cursor, nameOf } from './source/cursor';
import { characterValue, integerValue } from './source/literals';
import { spanOf, type Token } from './source/tokens';
import { labelAt, type Symbols } from './symbols';

export interface Scope {
  readonly symbols: Symbols;
  readonly section: Section;
  readonly budget: Budget;
}

const SMALL = /^[1-9]\d{0,14}$|^0$/;
const NUMERIC_LABEL = /^\d+[bf]$/;

export function parseExpression(scope: Scope, cursor: Cursor): Expression {
  return binary(scope, cursor, 0, 0);
}

/** An expression whose value has to be known at this line. */
export function parseConstant(scope: Scope, cursor: Cursor): bigint {
  const expression = parseExpression(scope, cursor);
  if (typeof expression === 'bigint') return expression;
  const { symbol, token } = firstReference(expression) as Reference;
  if (symbol.isDefined) {
    throw new Fault(
      `this must be a constant, and the address of ${quoted(token.text)} is not known yet`,
      spanOf(token),
    );
  }
  throw new Fault(`${quoted(token.text)} must be defined before this line`, spanOf(token), {
    code: 'undefined-symbol',
  });
}

/** A constant from `least` to `greatest`. `what` names it in the error. */
export function parseBounded(scope: Scope, cursor: Cursor, what: string, least: number, greatest: number): number {
  const first = cursor.index;
  const value = parseConstant(scope, cursor);
  if (value >= least && value <= greatest) return Number(value);
  throw new Fault(`${what} must be from ${least} to ${greatest}, not ${value}`, cursor.since(first));
}

function binary(scope: Scope, cursor: Cursor, above: number, depth: number): Expression {
  let left = unary(scope, cursor, depth);
  for (let token = cursor.current; token?.kind === 'mark'; token = cursor.current) {
    const rank = OPERATORS.get(token.text)?.rank ?? 0;
    if (rank <= above) break;
    cursor.index++;
    left = combine(token.text, left, binary(scope, cursor, rank, depth), token);
  }
  return left;
}

function unary(scope: Scope, cursor: Cursor, depth: number): Expression {
  const token = cursor.current;
  if (depth > LIMITS.expressionDepth) throw tooDeep(cursor.previous);
  if (!token || token.kind === 'parameter' || token.kind === 'unclosed') throw cursor.expected('a value');
  if (token.kind === 'mark' && !'-+~!(['.includes(token.text)) throw cursor.expected('a value');
  cursor.index++;
  if (token.kind === 'number') return number(scope, token);
  if (token.kind === 'character') return characterValue(token);
  if (token.kind !== 'mark') return symbol(scope, cursor, token, depth);
  if (token.text === '(' || token.text === '[') {
    const inner = binary(scope, cursor, 0, depth + 1);
    cursor.expect(token.text === '(' ? ')' : ']');
    return inner;
  }
  const operand = unary(scope, cursor, depth + 1);
  if (token.text === '-') return combine('-', 0n, operand, token);
  if (token.text === '~') return combine('^', operand, -1n, token);
  return token.text === '!' ? combine('&', combine('==', operand, 0n, token), 1n, token) : operand;
}

function number(scope: Scope, token: Token): Expression {
  if (SMALL.test(token.text)) return BigInt(Number(token.text));
  if (NUMERIC_LABEL.test(token.text)) return referTo(scope.symbols.numeric(token), token);
  const value = integerValue(token);
  if (value >> 64n !== 0n) throw new Fault('this number has more than 64 bits', spanOf(token));
  return BigInt.asIntN(64, value);
}

function symbol(scope: Scope, cursor: Cursor, token: Token, depth: number): Expression {
  const { section } = scope;
  if (token.text === '.') return section.isAbsolute ? BigInt(section.length) : referTo(labelAt(section.here), token);
  // There is no dynamic linking, so the procedure's own address will do.
  if (cursor.current?.text === '@' && cursor.peek(1)?.text === 'plt') cursor.index += 2;
  const named = scope.symbols.named(nameOf(token));
  if (!named.formula) return referTo(named, token);
  // Each `.eqv` may use another many times over.
  scope.budget.spend([named.formula], token);
  return binary(scope, new Cursor([token, ...named.formula], 1), 0, depth + 1);
}
