/** The least, the median and the most cycles of a sweep, and how its points ended. */

import { grouped } from '../support/format';
import { describePoint, splitSettings } from './columns';
import { ENDINGS, type Ending, hasFinished, type PointResult, type Sweep } from './model';

export interface SweepSummary {
  /** The number of points that ended in each way. */
  readonly ends: Readonly<Partial<Record<Ending, number>>>;
  /** Of the points whose program ended itself, if any did. Of equal points, the first is named. */
  readonly cycles?: {
    readonly min: number;
    readonly median: number;
    readonly max: number;
    readonly fastest: number;
    readonly slowest: number;
  };
}

const END_WORDS: Readonly<Record<Ending, string>> = {
  exit: 'exited',
  ebreak: 'ended at ebreak',
  trap: 'trapped',
  limit: 'reached the cycle limit',
  asleep: 'fell asleep for ever',
  invalid: 'invalid',
  crashed: 'crashed',
};

export function summariseSweep({ points }: Sweep): SweepSummary {
  const counts = ENDINGS.map((end) => [end, points.filter((each) => each.end === end).length] as const);
  const ends = Object.fromEntries(counts.filter(([, count]) => count > 0));
  const finished = points.filter(hasFinished);
  if (finished.length === 0) return { ends };
  const sorted = finished.map(({ cycles = 0 }) => cycles).sort((a, b) => a - b);
  const [min, max] = [sorted[0], sorted[sorted.length - 1]];
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  const firstWith = (wanted: number): number => (finished.find(({ cycles }) => cycles === wanted) as PointResult).point;
  return { ends, cycles: { min, median, max, fastest: firstWith(min), slowest: firstWith(max) } };
}

/** As `14 exited, 2 trapped`. */
export function describeEnds({ ends }: SweepSummary): string {
  return ENDINGS.flatMap((end) => (ends[end] ? `${grouped(ends[end])} ${END_WORDS[end]}` : [])).join(', ');
}

export function spellMedian(median: number): string {
  return grouped(Math.floor(median)) + (Number.isInteger(median) ? '' : '.5');
}

/** A line each for the ends, the cycles and the slowest point. */
export function describeSummary(sweep: Sweep): string[] {
  const summary = summariseSweep(sweep);
  const ends = sweep.points.length > 0 ? [describeEnds(summary)] : [];
  if (!summary.cycles) return ends;
  const { min, median, max, slowest } = summary.cycles;
  const result = sweep.points.find(({ point }) => point === slowest) as PointResult;
  const { varied } = splitSettings(sweep);
  return [
    ...ends,
    `cycles: minimum ${grouped(min)}, median ${spellMedian(median)}, maximum ${grouped(max)}`,
    `slowest: ${describePoint(result, varied)}${varied.some(({ title }) => title === 'core') ? '' : ` on core ${result.core}`}`,
  ];
}
