/** The part of the library that runs a program over a grid. What needs the assembler or threads is loaded on first use. */

import type { Sweep, SweepPlan } from './model';
import type { OpenedPoint, PointOptions, SweepOptions } from './options';

export { formatSweep, SWEEP_FORMATS, type SweepFormat } from './formats';
export { type Merged, mergeSweeps, type SweepPart } from './merge';
export type {
  Axis,
  AxisValue,
  Ending,
  PointResult,
  RegionResult,
  Shard,
  Sweep,
  SweepPlan,
  SweepSettings,
} from './model';
export type { OpenedPoint, PointOptions, SweepOptions } from './options';
export type { PlotChoice } from './plot';
export { readSavedSweep } from './saved';
export { type SweepSummary, summariseSweep } from './summary';

/** Throws an `InputError` for what would spoil every point. Anything else that goes wrong is in the row of its point. */
export async function runSweep(plan: SweepPlan, options: SweepOptions = {}): Promise<Sweep> {
  return (await import('./run')).run(plan, options);
}

/** The machine of a point of a saved sweep, at reset. Its run takes the cycles that the sweep has for it. */
export async function openSweepPoint(file: string, point: number, options: PointOptions = {}): Promise<OpenedPoint> {
  return (await import('./open')).open(file, point, options);
}
