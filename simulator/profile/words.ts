/** Phrases about a profile that the terminal and the views share. */

import { baseName } from '../support/file-name';
import { counted, grouped } from '../support/format';
import type { Placed, RegionCost } from './model';

/** Time asleep is left out. */
export function cyclesPerInstruction(
  cycles: number,
  instructions: number,
  stalls?: { readonly sleep: number },
): string {
  return instructions === 0 ? '' : ((cycles - (stalls?.sleep ?? 0)) / instructions).toFixed(2);
}

export function shortPlace({ file, line }: Placed): string {
  return file === undefined ? '' : `${baseName(file)}:${line}`;
}

export function passes(count: number): string {
  return `${grouped(count)} ${count === 1 ? 'pass' : 'passes'}`;
}

/** What the figures of a region leave out. */
export function remarksOn({ count, interrupted, unfinished }: RegionCost): string[] {
  return [
    count === 0 && unfinished.count === 0 && 'Never entered.',
    interrupted.total > 0 &&
      `Not counted: ${counted(interrupted.total, 'cycle')} of interrupts and other tasks, ` +
        `at most ${grouped(interrupted.max)} in one pass.`,
    unfinished.count > 0 &&
      `Not counted: ${passes(unfinished.count)} that did not end, ` +
        `${unfinished.count > 1 ? 'the longest ' : ''}after ${counted(unfinished.max, 'cycle')}.`,
  ].filter((remark) => remark !== false);
}

/** As `+12.5%`. Nothing if either is missing. */
export function change(from: number | null, to: number | null): string {
  if (from === null || to === null || from === 0) return '';
  if (from === to) return '=';
  const share = (100 * Math.abs(to - from)) / from;
  return `${to < from ? '−' : '+'}${share < 0.05 ? '<0.1' : share < 1000 ? share.toFixed(1) : grouped(Math.round(share))}%`;
}
