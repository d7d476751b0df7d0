/** Runs a plan, or one shard of it. */

import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { version } from '../../package.json';
import { InputError } from '../support/errors';
import { checkedOptions } from '../support/options';
import { CALLBACK, group, INSTANCE, type MembersFor, whole } from '../support/schema';
import { Fingerprints } from './fingerprints';
import { pointsOf, resultAt } from './grid';
import { type PointResult, SWEEP_LIMITS, type Sweep, type SweepPlan } from './model';
import type { SweepOptions } from './options';
import { checkedPlan, checkShard } from './plan';
import { type Report, runOnWorkers } from './pool';
import { preflight } from './preflight';
import { SHARD } from './schema';

const OPTIONS = group('', {
  folder: { type: 'string' },
  workers: whole(1, SWEEP_LIMITS.workers, 'The number of threads.'),
  shard: SHARD,
  signal: { ...INSTANCE, required: ['addEventListener', 'removeEventListener'], errorMessage: 'an AbortSignal' },
  onPoint: CALLBACK,
  onWarning: CALLBACK,
} satisfies MembersFor<SweepOptions>);

/** `onReady` is called when every file has been read, and may throw to keep the points from running. */
export async function run(
  given: SweepPlan,
  givenOptions: SweepOptions,
  onReady?: (plan: SweepPlan) => void,
): Promise<Sweep> {
  const options = checkedOptions(OPTIONS, givenOptions);
  const {
    workers = Math.min(availableParallelism(), SWEEP_LIMITS.workers),
    shard,
    signal,
    onPoint,
    onWarning,
  } = options;
  const plan = checkedPlan(given, onWarning);
  if (shard) checkShard(shard);
  const folder = resolve(options.folder ?? '');
  const files = preflight(plan, folder, onWarning);
  onReady?.(plan);

  const wanted = pointsOf(plan.axes, shard);
  const points: PointResult[] = [];
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  const thrown: unknown[] = [];
  const onReport = ({ point, outcome }: Report): void => {
    points.push(resultAt(plan.axes, point, outcome));
    try {
      onPoint?.(points[points.length - 1], wanted.length);
    } catch (error) {
      thrown.push(error);
      stop();
    }
  };
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    await runOnWorkers({ plan, folder, points: wanted }, workers, onReport, stopping.signal);
  } catch (error) {
    if (points.length === 0 || !(error instanceof InputError)) throw error;
    onWarning?.(error.message);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
  if (thrown.length > 0) throw thrown[0];
  for (const file of new Fingerprints(plan, folder).changed(files))
    onWarning?.(`${file} changed while the sweep ran, so its points may not be of one program`);
  points.sort((a, b) => a.point - b.point);
  return { version: 1, hartbeat: version, plan, files, shard: shard?.count === 1 ? undefined : shard, points };
}
