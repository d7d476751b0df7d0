/** Checks a plan, whether it is from the command line, a library user or a saved file. */

import { OPTIMIZE_LEVELS } from '../machine/settings';
import { grouped } from '../support/format';
import { countOf, titlesOf } from './grid';
import {
  type Axis,
  type AxisValue,
  NAMED_AXES,
  PLAIN_AXES,
  type Shard,
  SWEEP_LIMITS,
  type SweepPlan,
  USUAL_CYCLE_LIMIT,
} from './model';
import type { Untrusted } from './untrusted';

const MOST_PATHS = 1024;

/** A copy with nothing else in it, and with its members in one order. */
export function checkedPlan(plan: Untrusted): SweepPlan {
  const texts = (list: Untrusted): string[] => list.list(MOST_PATHS).map((each) => each.text());
  const programs = texts(plan.at('programs'));
  if (programs.length === 0) throw plan.at('programs').error('there is no program to run');
  const axes = plan.at('axes').list(SWEEP_LIMITS.axes).map(checkedAxis);
  checkGrid(axes, plan.at('axes'));
  const settings = plan.at('settings').optional((given) => ({
    march: given.at('march').optional((each) => each.text()),
    dialect: given.at('dialect').optional((each) => each.text()),
    optimize: given.at('optimize').optional((each) => each.oneOf(OPTIMIZE_LEVELS)),
    svd: given.at('svd').optional((each) => each.text()),
    turn: given.at('turn').optional((each) => each.whole()),
    extensions: given.at('extensions').optional(texts),
    include: given.at('include').optional(texts),
    define: given.at('define').optional(texts),
  }));
  const regions = plan.at('regions').optional((given) => {
    const all = given.list(SWEEP_LIMITS.regions);
    return all.map((each) => ({ name: each.at('name').text(), where: each.at('where').text() }));
  });
  const twice = regions?.find(({ name }, index) => regions.findIndex((other) => other.name === name) < index);
  if (twice) throw plan.at('regions').error(`region "${twice.name}" is given twice`);
  return {
    programs,
    axes,
    settings: Object.values(settings ?? {}).some((each) => each !== undefined) ? settings : undefined,
    regions: regions?.length ? regions : undefined,
    setAt: plan.at('setAt').optional((each) => each.text()),
    maxCycles: plan.at('maxCycles').optional((each) => each.whole()) ?? USUAL_CYCLE_LIMIT,
  };
}

export function checkedShard(shard: Untrusted): Shard {
  const [index, count] = [shard.at('index').whole(), shard.at('count').whole()];
  if (index >= 1 && index <= count && count <= SWEEP_LIMITS.points) return { index, count };
  const range = `I counts from 1 to N, which is at most ${grouped(SWEEP_LIMITS.points)}`;
  throw shard.error(`there is no shard ${index}/${count}: in I/N, ${range}`);
}

function checkedAxis(axis: Untrusted): Axis {
  const kind = axis.at('kind').oneOf([...PLAIN_AXES, ...NAMED_AXES]);
  const checked = (value: Untrusted): AxisValue => {
    if (kind === 'harts') return value.whole();
    return kind === 'core' || kind === 'board' || kind === 'input' ? value.text() : value.scalar();
  };
  const values = axis.at('values').list(SWEEP_LIMITS.points).map(checked);
  if (values.length === 0) throw axis.at('values').error(`an axis of the kind "${kind}" has no values`);
  const isNamed = kind === 'variable' || kind === 'define' || kind === 'parameter';
  return isNamed ? { kind, name: axis.at('name').text(), values } : { kind, values };
}

function checkGrid(axes: readonly Axis[], place: Untrusted): void {
  const titles = titlesOf(axes);
  const twice = titles.find((title, index) => titles.indexOf(title) < index);
  if (twice !== undefined) throw place.error(`there are two axes for "${twice}"`);
  const count = countOf(axes);
  if (count > SWEEP_LIMITS.points) {
    const sizes = axes.flatMap(({ values: { length } }) => (length > 1 ? grouped(length) : [])).join(' × ');
    throw place.error(`the grid has ${sizes} points; the limit is ${grouped(SWEEP_LIMITS.points)} in all`);
  }
  const longest = ({ values }: Axis): number =>
    values.reduce((most: number, value) => Math.max(most, JSON.stringify(value).length), 0);
  const width = axes.reduce((sum, axis, index) => sum + JSON.stringify(titles[index]).length + longest(axis), 0);
  if (count * width > SWEEP_LIMITS.allValues) {
    const limit = grouped(SWEEP_LIMITS.allValues);
    throw place.error(
      `the names and values of all points take ${grouped(count * width)} characters; the limit is ${limit}`,
    );
  }
}
