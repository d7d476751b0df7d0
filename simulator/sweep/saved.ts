/** Reads a sweep that was saved as JSON. Nothing in it is trusted, and what follows from the rest is worked out again. */

import type { InputError } from '../support/errors';
import { grouped } from '../support/format';
import { checkedLeniently } from '../support/options';
import { readSavedJson } from '../support/saved-json';
import { isObject, partOf } from '../support/validation';
import { countOf, resultAt, shardOf } from './grid';
import { SWEEP_LIMITS, type Sweep } from './model';
import { checkShard, completedPlan } from './plan';
import { SAVED_SWEEP_SCHEMA } from './schema';

/** In characters. A longer file cannot have comments, and its errors have no line. */
const LONGEST_WITH_PLACES = 8 * 2 ** 20;

export function readSavedSweep(file: string): Sweep {
  const input = readSavedJson(file, SWEEP_LIMITS.saved, LONGEST_WITH_PLACES);
  if (!isObject(input.value) || !('plan' in input.value))
    throw input.error([], 'this is not a saved sweep. Save one with "hartbeat sweep --format json".');
  const saved = checkedLeniently(SAVED_SWEEP_SCHEMA, input, 'the file');
  const { hartbeat, files, shard } = saved;
  const plan = completedPlan(saved.plan, partOf(input, ['plan'], saved.plan));
  if (shard) checkShard(shard, (reason) => input.error(['shard'], reason));
  const count = countOf(plan.axes);
  const seen = new Set<number>();
  const points = saved.points.map((row, index) => {
    const { point } = row;
    const refuse = (reason: string): InputError => input.error(['points', index, 'point'], `point ${point} ${reason}`);
    if (point < 1 || point > count) throw refuse(`is not in the grid, which has 1 to ${grouped(count)}`);
    if (shard && shardOf(point, shard.count) !== shard.index)
      throw refuse(`is not of shard ${shard.index}/${shard.count}`);
    if (seen.has(point)) throw refuse('is here twice');
    seen.add(point);
    const hasRun = row.end !== 'invalid' && row.end !== 'crashed';
    if (hasRun && row.cycles === undefined) throw input.error(['points', index], '"cycles" is missing here');
    return resultAt(plan.axes, point, hasRun ? row : { ...row, cycles: undefined });
  });
  points.sort((a, b) => a.point - b.point);
  return { version: 1, hartbeat, plan, files: { ...files }, shard, points };
}
