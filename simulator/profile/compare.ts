/** Sets the profiles of several runs side by side, by their functions, regions and interrupts. */

import { coversSameCode, isSameRegion } from './anchors/identity';
import {
  type Compared,
  type ComparedFunction,
  type ComparedInterrupt,
  type ComparedRegion,
  type CompareOptions,
  type Comparison,
  type RegionToCompare,
  type Series,
  spreadOf,
} from './comparison-model';
import { namesOfRuns } from './run-names';

/** A mean is given if there are so many calls for each that was cut off. */
const CALLS_FOR_EACH_CUT = 10;

/** Functions that have one name are added up, since addresses mean nothing from one build to the next. */
export function compareProfiles(profiles: readonly Compared[], options: CompareOptions = {}): Comparison {
  const names = namesOfRuns(profiles, options);
  const isSameWork = profiles.every(({ isComplete }) => isComplete !== false);
  const isPriced = profiles.some(({ energy }) => energy);
  return {
    version: 1,
    runs: profiles.map((profile, index) => {
      const { program, core, board, cycles, instructions, stalls, seconds, isComplete } = profile;
      const { ending, optimization, harts, whatIf, energy } = profile;
      return {
        name: names[index],
        ...{ program, core, board, cycles, instructions, stalls, seconds, isComplete },
        ...(ending && { ending }),
        ...(optimization && { optimization }),
        ...(harts && { harts: harts.length }),
        ...(whatIf && { whatIf }),
        ...(energy && { energy }),
      };
    }),
    isSameWork,
    functions: compareFunctions(profiles, isSameWork, isPriced),
    regions: compareRegions(profiles, isPriced),
    interrupts: compareInterrupts(profiles),
  };
}

function compareFunctions(profiles: readonly Compared[], isSameWork: boolean, isPriced: boolean): ComparedFunction[] {
  // A saved profile that was cut off, and does not say how, may have been in any function.
  const lists = profiles.map(({ functions, isComplete, ending }) =>
    isComplete === false && !ending ? functions.map((each) => ({ ...each, cutCalls: 1 })) : functions,
  );
  const rows = byName(lists).map(({ name, sum }): ComparedFunction => {
    const [total, calls, asleep, cut] = (['total', 'calls', 'asleep', 'cutCalls'] as const).map((key) =>
      sum((row) => row[key]),
    );
    const perCall = calls.map((count, run) =>
      count && total[run] !== null && count >= CALLS_FOR_EACH_CUT * (cut[run] ?? 0)
        ? (total[run] - (asleep[run] ?? 0)) / count
        : null,
    );
    return {
      ...{ name, self: sum(({ self }) => self), total, calls, perCall },
      ...(perCall.some((mean, run) => mean !== null && cut[run]) && { isEstimate: true }),
      ...(isPriced && { picojoules: sum(({ energy }) => energy?.picojoules) }),
    };
  });
  const weightOf = ({ self, perCall, calls }: ComparedFunction): number =>
    isSameWork ? spreadOf(self) : spreadOf(perCall) * Math.max(...calls.map((count) => count ?? 0));
  return rows.sort((a, b) => weightOf(b) - weightOf(a));
}

function compareRegions(profiles: readonly Compared[], isPriced: boolean): ComparedRegion[] {
  const groups: (RegionToCompare | undefined)[][] = [];
  const firstOf = (group: (RegionToCompare | undefined)[]): RegionToCompare => group.find(Boolean) as RegionToCompare;
  for (const [run, { regions }] of profiles.entries()) {
    for (const region of regions) {
      const group = groups.find((each) => !each[run] && isSameRegion(firstOf(each), region));
      if (group) group[run] = region;
      else groups.push(profiles.map((_, index) => (index === run ? region : undefined)));
    }
  }
  return groups.map((group) => {
    const first = firstOf(group);
    const all = (read: (region: RegionToCompare) => number | undefined): Series =>
      group.map((region) => (region && read(region)) ?? null);
    const ofPasses: typeof all = (read) => all((region) => (region.count > 0 ? read(region) : undefined));
    const passesUnknown = group.find((region) => region?.passesUnknown)?.passesUnknown;
    return {
      name: first.name,
      ...(group.some((each) => each && each.name !== first.name) && { names: group.map((each) => each?.name ?? null) }),
      ...(group.some((each) => each && coversSameCode(first, each) === false) && { isOtherCode: true }),
      ...(passesUnknown && { passesUnknown }),
      count: all((region) => (region.passesUnknown ? undefined : region.count)),
      total: all(({ total }) => total),
      min: ofPasses(({ min }) => min),
      mean: ofPasses(({ mean, total, count }) => mean ?? total / count),
      max: ofPasses(({ max }) => max),
      ...(isPriced && { picojoules: ofPasses(({ count, energy }) => energy && energy.picojoules / count) }),
    };
  });
}

function compareInterrupts(profiles: readonly Compared[]): ComparedInterrupt[] {
  return byName(profiles.map(({ interrupts = [] }) => interrupts)).map(({ name, sum }) => {
    const [latency, duration] = (['latency', 'duration'] as const).map((key) => ({
      mean: sum((row) => (row[key].count > 0 ? row[key].total / row[key].count : undefined)),
      max: sum((row) => (row[key].count > 0 ? row[key].max : undefined)),
    }));
    return {
      ...{ name, count: sum((row) => row.latency.count) },
      ...{ meanLatency: latency.mean, maxLatency: latency.max, meanDuration: duration.mean, maxDuration: duration.max },
    };
  });
}

function byName<Row extends { readonly name: string }>(
  lists: readonly (readonly Row[])[],
): { name: string; sum(read: (row: Row) => number | undefined): Series }[] {
  const groups = new Map<string, Row[][]>();
  for (const [index, rows] of lists.entries()) {
    for (const row of rows) {
      const group = groups.get(row.name) ?? lists.map(() => []);
      groups.set(row.name, group);
      group[index].push(row);
    }
  }
  return Array.from(groups, ([name, group]) => ({
    name,
    sum: (read) =>
      group.map((rows) => {
        const values = rows.flatMap((row) => read(row) ?? []);
        return values.length > 0 ? values.reduce((all, value) => all + value) : null;
      }),
  }));
}
