/** How the cost of a line is written in the editor's column of figures, and how hot it counts as. */

import { grouped } from '../../simulator/support/format';

/** In characters: those of the cycles, and those of the share. */
const WIDTHS = { cycles: 5, share: 5 } as const;
export const FIGURE_WIDTH = WIDTHS.cycles + WIDTHS.share;

/** For each level of heat: the least share of the cycles awake, and the least multiple of the mean of the lines that ran. */
const LEVELS = [
  { share: 0, times: 0 },
  { share: 0.01, times: 1.1 },
  { share: 0.05, times: 1.5 },
  { share: 0.2, times: 2 },
];
export const HEAT_LEVELS = LEVELS.length;
/** A line stands out from this level. */
export const HOT = 2;

/** A line is hot only beside others, so those of a short program that cost about the same are not. */
export function heatOf(cycles: number, awake: number, mean: number): number {
  return cycles === 0
    ? 0
    : LEVELS.findLastIndex(({ share, times }) => cycles >= share * awake && cycles >= times * mean);
}

/** As ` 605k  61%`. A line that mostly sleeps says so in place of its share. */
export function figureOf(cycles: number, asleep: number, awake: number): string {
  const share = Math.round((100 * (cycles - asleep)) / (awake || 1));
  const text = 2 * asleep > cycles ? 'idle' : share > 0 ? `${share}%` : '';
  return shortened(cycles).padStart(WIDTHS.cycles) + text.padStart(WIDTHS.share);
}

/** Exact up to 9,999, and then with three significant digits. */
function shortened(count: number): string {
  if (count < 10_000) return grouped(count);
  const near = Number(count.toPrecision(3));
  const power = Math.min(5, Math.floor((String(near).length - 1) / 3));
  return (near / 1000 ** power).toPrecision(3) + ' kMGTP'[power];
}
