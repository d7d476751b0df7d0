/** Runs points on worker threads. A thread that dies loses only the point that it had, and another takes its place. */

import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../support/errors';
import { type Outcome, SWEEP_LIMITS, type SweepPlan } from './model';
import { WORKER_ARGUMENT } from './options';

export interface Job {
  readonly plan: SweepPlan;
  readonly folder: string;
  readonly points: readonly number[];
}

/** The threads share the count of the points that are `taken`, so none waits for a message. */
export interface Briefing extends Job {
  readonly taken: Int32Array;
  /** The point that this thread took last, or 0. */
  readonly current: Int32Array;
}

export interface Report {
  readonly point: number;
  readonly outcome: Outcome;
}

/** Most of a machine is garbage within milliseconds, and then need never be copied. */
const YOUNG_MEGABYTES = 48;

/** Resolves when all are done, or soon after `signal` aborts. Throws if threads cannot be started at all. */
export async function runOnWorkers(
  job: Job,
  workers: number,
  onReport: (report: Report) => void,
  signal: AbortSignal,
): Promise<void> {
  const counter = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
  const taken = counter();
  const running = new Set<Worker>();
  const stopAll = (): void => {
    for (const worker of running) void worker.terminate();
  };
  const isWanted = (): boolean => !signal.aborted && Atomics.load(taken, 0) < job.points.length;
  let failure = '';

  /** Resolves with whether it got as far as a point. */
  const runThread = (): Promise<boolean> =>
    new Promise((resolve) => {
      const current = counter();
      // The command's launcher has the code cache, and lies beside every bundle.
      const worker = new Worker(join(__dirname, 'hartbeat.js'), {
        argv: [WORKER_ARGUMENT],
        execArgv: [],
        workerData: { ...job, taken, current } satisfies Briefing,
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
      });
      running.add(worker);
      let reported = 0;
      let cause: string | undefined;
      worker.on('message', (report: Report) => {
        reported = report.point;
        onReport(report);
      });
      worker.on('error', (error) => {
        cause = error instanceof Error ? error.message : String(error);
      });
      worker.on('exit', (status) => {
        running.delete(worker);
        const point = Atomics.load(current, 0);
        failure = cause ?? `it exited with status ${status}`;
        const message = `its worker thread died: ${failure}`.slice(0, SWEEP_LIMITS.message);
        if (point !== reported && !signal.aborted) onReport({ point, outcome: { end: 'crashed', message } });
        resolve(point !== 0);
      });
    });
  const keepRunning = async (): Promise<void> => {
    try {
      while (isWanted() && (await runThread()));
    } catch (error) {
      failure = String(error);
    }
  };

  signal.addEventListener('abort', stopAll);
  await Promise.all(Array.from({ length: Math.min(workers, job.points.length) }, keepRunning));
  signal.removeEventListener('abort', stopAll);
  if (isWanted()) throw new InputError(`cannot start a worker thread: ${failure}`);
}
