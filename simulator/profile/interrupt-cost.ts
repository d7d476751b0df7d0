/** Reads the figures of each interrupt from the meters of one hart, or those of all. */

import { Distribution } from './calls/distribution';
import type { CallTracker } from './calls/tracker';
import type { CalledFunction, InterruptCost, Placed, StackCost } from './model';

/** The costliest comes first. */
export function costsOfInterrupts(
  trackers: readonly CallTracker[],
  stacks: readonly StackCost[],
  functions: readonly CalledFunction[],
): InterruptCost[] {
  const taken = trackers
    .flatMap(({ interrupts }, hart) => Array.from(interrupts.meters.values(), (meter) => ({ hart, meter })))
    .filter(({ meter }) => meter.latency.count > 0);
  const costs = [...new Set(taken.map(({ meter }) => meter.name))].map((name): InterruptCost => {
    const named = taken.filter(({ meter }) => meter.name === name);
    const [latency, duration] = (['latency', 'duration'] as const).map((key) => {
      const sum = new Distribution();
      for (const { meter } of named) sum.absorb(meter[key]);
      return { summary: sum.summary(), worst: named.find(({ meter }) => meter[key].max === sum.max) ?? named[0] };
    });
    const root = stacks.findIndex((stack) => stack.function === name);
    const handler = root < 0 ? undefined : stacks[root + 1]?.function;
    const { file, line }: Placed = typeof handler === 'number' ? functions[handler] : {};
    return {
      ...{ name, file, line, latency: latency.summary, duration: duration.summary },
      latestAt: latency.worst.meter.latestAt,
      slowestAt: duration.worst.meter.slowestAt,
      ...(trackers.length > 1 && { latestHart: latency.worst.hart, slowestHart: duration.worst.hart }),
    };
  });
  return costs.sort((a, b) => b.duration.total - a.duration.total);
}
