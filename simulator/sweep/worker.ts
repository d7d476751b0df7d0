/** A thread of a sweep: takes the next point that nobody has, runs it and reports, until none is left. */

import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import type { Briefing, Report } from './pool';
import { runPoint } from './run-point';
import { Setup } from './setup';

/** V8 does not count the memory of a machine, so it sees no reason to free those that are done. These bound the pile. */
const MOST_DEAD_MACHINES = 48;
const MOST_DEAD_MEMORIES = 2;
const MOST_GROWTH = 128 * 2 ** 20;

export async function serveSweep(): Promise<void> {
  if (!parentPort) return;
  const { plan, folder, points, taken, current }: Briefing = workerData;
  const setup = new Setup(plan, folder);
  setup.recycles = true;
  const tidy = collector(setup);
  for (let index = Atomics.add(taken, 0, 1); index < points.length; index = Atomics.add(taken, 0, 1)) {
    const point = points[index];
    Atomics.store(current, 0, point);
    parentPort.postMessage({ point, outcome: runPoint(setup, point) } satisfies Report);
    // V8 frees translated code in tasks of its own.
    await setImmediate();
    tidy();
  }
}

/** Returns what to call after each machine. */
function collector(setup: Setup): () => void {
  let collect: (() => void) | undefined;
  let dead = 0;
  let memories = 1;
  let lowest = process.memoryUsage.rss();
  return () => {
    const resident = process.memoryUsage.rss();
    lowest = Math.min(lowest, resident);
    const isPileSmall = ++dead < MOST_DEAD_MACHINES && setup.memoriesMade - memories < MOST_DEAD_MEMORIES;
    if (isPileSmall && resident - lowest < MOST_GROWTH) return;
    if (!collect) setFlagsFromString('--expose-gc');
    collect ??= runInNewContext('gc') as () => void;
    collect();
    dead = 0;
    memories = setup.memoriesMade;
    lowest = process.memoryUsage.rss();
  };
}
