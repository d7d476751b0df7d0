/** Checks a plan, whether it is from the command line, a library user or a saved file. */

import { InputError } from '../support/errors';
import { grouped } from '../support/format';
import { checkedLeniently, inputNaming } from '../support/options';
import type { Schema, ValueOf } from '../support/schema';
import { checked, type Input, partOf } from '../support/validation';
import { countOf, titlesOf } from './grid';
import { type Axis, type Shard, SWEEP_LIMITS, type SweepPlan, USUAL_CYCLE_LIMIT } from './model';
import { PLAN } from './schema';

type Declared = ValueOf<typeof PLAN>;
type Refuse = (reason: string) => InputError;

const PATHS: Schema = { type: 'array', items: { type: 'string' } };

/** The kinds of axis that do not take every kind of value. */
const VALUES: Readonly<Partial<Record<Axis['kind'], Schema>>> = {
  core: PATHS,
  board: PATHS,
  input: PATHS,
  harts: { type: 'array', items: { type: 'integer', minimum: 0 } },
};

/** A copy with nothing else in it, and with its members in one order. `onWarning` is told of unknown keys. */
export function checkedPlan(given: unknown, onWarning?: (message: string) => void): SweepPlan {
  const input = { ...inputNaming(given, (key) => `${JSON.stringify(key)} in the plan`), mayBeLarge: true };
  return completedPlan(checkedLeniently(PLAN, input, 'the plan', onWarning), input);
}

/** Applies the rules that the schema cannot state, and the defaults. Errors are at their place in `input`. */
export function completedPlan(plan: Declared, input: Input): SweepPlan {
  const { programs, settings = {}, regions = [], setAt, maxCycles = USUAL_CYCLE_LIMIT } = plan;
  if (programs.length === 0) throw input.error(['programs'], 'there is no program to run');
  const axes = plan.axes.map((axis, index) => completedAxis(axis, partOf(input, ['axes', index], axis)));
  checkGrid(axes, (reason) => input.error(['axes'], reason));
  const twice = regions.find(({ name }, index) => regions.findIndex((other) => other.name === name) < index);
  if (twice) throw input.error(['regions'], `region "${twice.name}" is given twice`);
  return {
    programs,
    axes,
    settings: Object.keys(settings).length > 0 ? settings : undefined,
    regions: regions.length > 0 ? regions : undefined,
    setAt,
    maxCycles,
  };
}

export function checkShard({ index, count }: Shard, refuse: Refuse = (reason) => new InputError(reason)): void {
  if (index >= 1 && index <= count && count <= SWEEP_LIMITS.points) return;
  const range = `I counts from 1 to N, which is at most ${grouped(SWEEP_LIMITS.points)}`;
  throw refuse(`there is no shard ${index}/${count}: in I/N, ${range}`);
}

function completedAxis({ kind, name, values: given }: Declared['axes'][number], input: Input): Axis {
  if (given.length === 0) throw input.error(['values'], `an axis of the kind "${kind}" has no values`);
  const narrower = VALUES[kind];
  if (narrower) checked(narrower, partOf(input, ['values'], given), `the "values" of "${kind}"`);
  // JSON has no negative zero.
  const values = given.map((value) => (value === 0 ? 0 : value));
  if (kind !== 'variable' && kind !== 'define' && kind !== 'parameter') return { kind, values };
  if (name === undefined) throw input.error([], `an axis of the kind "${kind}" needs a "name"`);
  return { kind, name, values };
}

function checkGrid(axes: readonly Axis[], refuse: Refuse): void {
  const titles = titlesOf(axes);
  const twice = titles.find((title, index) => titles.indexOf(title) < index);
  if (twice !== undefined) throw refuse(`there are two axes for "${twice}"`);
  const count = countOf(axes);
  if (count > SWEEP_LIMITS.points) {
    const sizes = axes.flatMap(({ values: { length } }) => (length > 1 ? grouped(length) : [])).join(' × ');
    throw refuse(`the grid has ${sizes} points; the limit is ${grouped(SWEEP_LIMITS.points)} in all`);
  }
  const longest = ({ values }: Axis): number =>
    values.reduce((most: number, value) => Math.max(most, JSON.stringify(value).length), 0);
  const width = axes.reduce((sum, axis, index) => sum + JSON.stringify(titles[index]).length + longest(axis), 0);
  if (count * width > SWEEP_LIMITS.allValues) {
    const limit = grouped(SWEEP_LIMITS.allValues);
    throw refuse(`the names and values of all points take ${grouped(count * width)} characters; the limit is ${limit}`);
  }
}
