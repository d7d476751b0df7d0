/** Joins the shards of a sweep, and says which are missing. */

import { InputError } from '../support/errors';
import { counted, grouped } from '../support/format';
import { countOf, pointsOf, shardOf } from './grid';
import type { Sweep, SweepPlan } from './model';

export interface SweepPart {
  /** For messages. */
  readonly file: string;
  readonly sweep: Sweep;
}

export interface Merged {
  /** With all shards, it is what one run of the whole gives. */
  readonly sweep: Sweep;
  /** A sentence on what it lacks, if anything. */
  readonly missing: string | undefined;
}

const MOST_NAMED = 12;

const PLAN_WORDS: Readonly<Record<keyof SweepPlan, string>> = {
  programs: 'its program has another path',
  axes: 'its grid differs',
  settings: 'its settings differ',
  regions: 'its regions differ',
  setAt: 'it sets its variables at another place',
  maxCycles: 'its cycle limit differs',
};

/** Throws if the parts are not of one sweep, or if two have the same point. */
export function mergeSweeps(parts: readonly SweepPart[]): Merged {
  if (parts.length === 0) throw new InputError('there is no sweep to merge');
  const [first] = parts;
  const owners = new Map<number, SweepPart>();
  for (const part of parts) {
    const { file, sweep } = part;
    const difference = differenceOf(first.sweep, sweep);
    if (difference) throw new InputError(`this is not the same sweep as ${first.file}: ${difference}`, { file });
    for (const { point } of sweep.points) {
      const other = owners.get(point);
      const { shard } = sweep;
      const isSameShard = shard && shard.count === other?.sweep.shard?.count;
      const what = isSameShard ? `shard ${shard.index}/${shard.count}` : `point ${point}`;
      if (other) throw new InputError(`${what} is given twice: it is also in ${other.file}`, { file });
      owners.set(point, part);
    }
  }
  const points = parts.flatMap(({ sweep }) => sweep.points).sort((a, b) => a.point - b.point);
  const lacking = pointsOf(first.sweep.plan.axes).filter((point) => !owners.has(point));
  const shard = parts.length === 1 && lacking.length > 0 ? first.sweep.shard : undefined;
  return { sweep: { ...first.sweep, shard, points }, missing: describeMissing(parts, lacking) };
}

function differenceOf(a: Sweep, b: Sweep): string | undefined {
  if (a.hartbeat !== b.hartbeat) return `it was run by Hartbeat ${b.hartbeat}, and that by ${a.hartbeat}`;
  const keys = Object.keys(PLAN_WORDS) as (keyof SweepPlan)[];
  const key = keys.find((each) => JSON.stringify(a.plan[each]) !== JSON.stringify(b.plan[each]));
  if (key) return PLAN_WORDS[key];
  const file = Object.keys({ ...a.files, ...b.files }).find((path) => a.files[path] !== b.files[path]);
  return file === undefined ? undefined : `they did not read the same ${file}`;
}

function describeMissing(parts: readonly SweepPart[], lacking: readonly number[]): string | undefined {
  if (lacking.length === 0) return undefined;
  const all = counted(countOf(parts[0].sweep.plan.axes), 'point');
  const head = `${grouped(lacking.length)} of ${all} ${lacking.length === 1 ? 'is' : 'are'} missing`;
  const listed = (names: readonly (string | number)[]): string =>
    names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', ...' : '');
  const [count, ...others] = new Set(parts.flatMap(({ sweep }) => sweep.shard?.count ?? []));
  if (count === undefined || others.length > 0) return `${head}: ${listed(lacking)}`;
  const files = new Map(parts.map(({ file, sweep }) => [sweep.shard?.index, file]));
  const shards = [...new Set(lacking.map((point) => shardOf(point, count)))].sort((a, b) => a - b);
  const named = (index: number): string =>
    files.has(index) ? `the rest of shard ${index}/${count} (${files.get(index)})` : `shard ${index}/${count}`;
  return `${head}: ${listed(shards.map(named))}`;
}
