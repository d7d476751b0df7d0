/** What the attributes `cycles` and `pipelined` say of a custom instruction's time. */

import type * as syntax from '../../coredsl/syntax';
import { applyBinary, literal, type Value } from '../../coredsl/values';
import { nodesIn } from '../../coredsl/walk';
import type { Expression } from '../../ir/expression';
import { constant, extract, resize, select } from '../../ir/simplify';
import { InputError, unlessRefused } from '../../support/errors';
import { grouped } from '../../support/format';
import type { Encoding } from '../encoding';
import { LARGEST_TIMED_OPERAND } from '../instruction';

export interface CustomCost {
  /** Until its result is there. With `varies`, the least. */
  readonly cycles: number;
  /** For a pipelined one: the cycles until its unit takes another. */
  readonly interval: number | undefined;
  /** Its cycles, if they depend on its operands. */
  readonly varies: syntax.Expression | undefined;
}

const MOST_CYCLES = 100_000;
/** The state of a pipeline counts these down, and each value is a state of its own. */
const LONGEST_PIPELINE = 256;

export function costOf(
  { attributes }: syntax.Instruction,
  { fields }: Encoding,
  evaluate: (expression: syntax.Expression) => bigint,
): CustomCost {
  const [timed, pipelined] = ['cycles', 'pipelined'].map((name) => attributes.find((each) => each.name === name));
  if (timed && timed.arguments.length !== 1) throw new InputError('give a number, as in [[cycles=3]]', timed.place);
  const count = (expression: syntax.Expression | undefined, most: number): number => {
    const value = expression ? Number(evaluate(expression)) : 1;
    if (value >= 1 && value <= most) return value;
    throw new InputError(`this must be from 1 to ${grouped(most)} cycles`, expression?.place);
  };
  const given = timed?.arguments[0];
  if (given && !isFixed(given, fields, evaluate)) {
    if (pipelined) throw new InputError('a pipelined instruction needs a fixed number of cycles', pipelined.place);
    return { cycles: 1, interval: undefined, varies: given };
  }
  const cycles = count(given, pipelined ? LONGEST_PIPELINE : MOST_CYCLES);
  return { cycles, interval: pipelined && count(pipelined.arguments.at(0), cycles), varies: undefined };
}

/** The cycles beyond the first, as a timed operand. What is out of its range counts as the nearest end. */
export function extraCyclesOf(cycles: Value): Expression {
  const place = { file: '' };
  const extra = applyBinary('-', cycles, literal(1), place);
  const isAbove = applyBinary('>', cycles, literal(LARGEST_TIMED_OPERAND + 1), place).bits;
  const isBelow = applyBinary('<', cycles, literal(1), place).bits;
  const within = extract(resize(extra.bits, 32, true), 0, 8);
  return select(isAbove, constant(8, LARGEST_TIMED_OPERAND), select(isBelow, constant(8, 0), within));
}

/** Any other mistake in it shows when the behaviour is lowered. */
function isFixed(
  expression: syntax.Expression,
  fields: Encoding['fields'],
  evaluate: (of: syntax.Expression) => bigint,
): boolean {
  if (nodesIn(expression).some((node) => node.kind === 'name' && fields.some(({ name }) => name === node.name)))
    return false;
  return unlessRefused(() => evaluate(expression)) !== undefined;
}
