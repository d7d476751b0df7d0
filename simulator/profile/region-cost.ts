/** Reads a region's figures from its meter. Reading changes nothing, so a run can go on afterwards. */

import { type Meter, ownCycles, type Pass } from '../engine/calls/passes';
import type { Stack } from '../engine/calls/stack';
import type { RegionCost } from './model';
import type { Region } from './regions/placer';

export interface MeteredRegion extends Region {
  readonly meter: Meter;
  readonly budget: number | undefined;
}

/** When the program ends itself, that ends the passes of the calls that it is in, as a return would. */
export function costOfRegion(region: MeteredRegion, stack: Stack, now: number, isComplete: boolean): RegionCost {
  const { name, where, place, budget, stretches } = region;
  const meter = region.meter.copy();
  // A run can end with the hart at a region's first instruction, which has then not run.
  const isOwn = ({ shape, cycle }: Pass): boolean => shape.meter === region.meter && cycle < now;
  const running = stack.task.activity.passes.filter(isOwn);
  const tasks = [stack.task, ...Array.from(stack.waiting.values(), ({ task }) => task)];
  for (const pass of tasks.flatMap(({ activities }) => activities).flatMap(({ passes }) => passes.filter(isOwn))) {
    if (isComplete && running.includes(pass)) meter.record(pass, now);
    else meter.abandon(ownCycles(pass, now));
  }
  // The time from a place back to itself always leaves one pass open.
  const isPeriod = stretches.some(({ begins, ends }) => begins.every((address) => ends.includes(address)));
  const { loose } = region.meter;
  if (loose && isOwn(loose) && !(isPeriod && isComplete)) meter.abandon(ownCycles(loose, now));

  const { histogram, ...cycles } = meter.cycles.summary();
  const { total, min, max } = meter.seconds;
  return {
    name,
    ...cycles,
    where,
    ...place,
    budget,
    seconds: cycles.count > 0 ? { total, min, mean: total / cycles.count, max } : { total, min: 0, mean: 0, max },
    interrupted: meter.interrupted,
    slowestAt: meter.slowestAt,
    unfinished: meter.abandoned,
    histogram,
  };
}
