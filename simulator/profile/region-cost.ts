/** Reads a region's figures from its meters. Reading changes nothing, so a run can go on afterwards. */

import { Distribution } from './calls/distribution';
import { type Meter, ownCycles, type Pass } from './calls/passes';
import type { Stack } from './calls/stack';
import type { RegionCost } from './model';
import type { Region } from './regions/placer';

export interface BudgetedRegion extends Region {
  readonly budget: number | undefined;
}

/** Where a hart has got to. */
export interface Standing {
  readonly stack: Stack;
  readonly now: number;
  /** The program has ended itself, and whether this hart did that. */
  readonly isComplete: boolean;
  readonly hasExited: boolean;
}

/** A copy with no open pass. A hart that ends the program ends the passes of the calls that it is in, as a return would. */
export function closedMeter({ stretches }: Region, open: Meter, standing: Standing): Meter {
  const { stack, now, isComplete, hasExited } = standing;
  const meter = open.copy();
  // A run can end with the hart at a region's first instruction, which has then not run.
  const isOwn = ({ shape, cycle }: Pass): boolean => shape.meter === open && cycle < now;
  const running = stack.task.activity.passes.filter(isOwn);
  for (const pass of stack.activities.flatMap(({ passes }) => passes.filter(isOwn))) {
    if (hasExited && running.includes(pass)) meter.record(pass, now);
    else meter.abandon(ownCycles(pass, now));
  }
  for (const activity of stack.activities) {
    for (const visit of activity.visits.filter(({ track }) => track.meter === open)) {
      const ends = hasExited && activity === stack.task.activity && visit.beganAt < now;
      if (ends) visit.copy().finish(now, meter);
      else visit.copy().abandon(now, meter);
    }
  }
  // The time from a place back to itself always leaves one pass open.
  const isPeriod = stretches.some(({ begins, ends }) => begins.every((address) => ends.includes(address)));
  const { loose } = open;
  if (loose && isOwn(loose) && !(isPeriod && isComplete)) meter.abandon(ownCycles(loose, now));
  return meter;
}

/** From the closed meter of one hart, or those of all. */
export function costOfRegion({ name, where, place, budget }: BudgetedRegion, meters: readonly Meter[]): RegionCost {
  const meter = meters[0].copy();
  for (const other of meters.slice(1)) meter.absorb(other);
  const { doubt, outside } = meter;
  const { histogram, ...cycles } = (doubt ? new Distribution() : meter.cycles).summary();
  const { total, min, max } = meter.seconds;
  const hasPasses = cycles.count > 0;
  const hasSlowest = meters.length > 1 && hasPasses;
  return {
    name,
    ...cycles,
    total: meter.cycles.total,
    mean: hasPasses ? (meter.cycles.total - outside.cycles) / cycles.count : 0,
    ...(doubt ? { passesUnknown: doubt } : outside.cycles > 0 && { outside: outside.cycles }),
    where,
    ...place,
    budget,
    seconds: hasPasses
      ? { total, min, mean: (total - outside.seconds) / cycles.count, max }
      : { total, min: 0, mean: 0, max: 0 },
    interrupted: doubt ? { ...meter.interrupted, max: 0 } : meter.interrupted,
    slowestAt: doubt ? 0 : meter.slowestAt,
    ...(hasSlowest && { slowestHart: meters.findIndex((each) => each.cycles.max === cycles.max) }),
    unfinished: doubt ? { count: 0, max: 0 } : meter.abandoned,
    histogram,
  };
}

/** A budget asks for a pass on some hart, so one that has had none has not broken it by that alone. */
export function costOnOneOfSeveral(region: BudgetedRegion, meter: Meter): RegionCost {
  const isJudged = meter.cycles.count > 0 || meter.doubt || meter.abandoned.max > (region.budget ?? Infinity);
  return costOfRegion(isJudged ? region : { ...region, budget: undefined }, [meter]);
}
