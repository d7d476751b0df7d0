/** Phrases about a profile that the terminal and the views share. */

import { baseName } from '../support/file-name';
import { byteSize, counted, duration, grouped, percent } from '../support/format';
import type { AppliedChange } from './comparison-model';
import type { FullProfile, Placed, Profile, RegionCost, StackUse } from './model';

export const NO_LINES = 'The program has no line information that can be read. Cycles by line need -g.';

const MOST_STALE = 5;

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

/** To follow a phrase. Nothing where there is only one hart. */
export function onHart(hart: number | undefined): string {
  return hart === undefined ? '' : ` on hart ${hart}`;
}

/** As `4 harts of core ideal, board virt`. */
export function describeMachine({ core, board, hart, harts }: Profile): string {
  const which = harts ? `${harts.length} harts of ` : hart === undefined ? '' : `hart ${hart} of `;
  return `${which}core ${core}, board ${board}`;
}

export function ownerOf({ task, hart }: StackUse): string {
  return task + onHart(hart);
}

/** The function with the most cycles of its own, sleep apart. */
export function busiestFunction({ functions }: Profile): string {
  const awake = functions.map(({ self, stalls }) => self - stalls.sleep);
  return functions[awake.indexOf(awake.reduce((most, cycles) => Math.max(most, cycles), 0))]?.name ?? '';
}

export function passes(count: number): string {
  return `${grouped(count)} ${count === 1 ? 'pass' : 'passes'}`;
}

/** Shares leave out sleep, so that those of firmware which mostly waits still say where its work is. */
export function shareAwake(cycles: number, asleep: number, run: Pick<Profile, 'cycles' | 'stalls'>): string {
  return percent(cycles - asleep, run.cycles - run.stalls.sleep);
}

export function passesOf({ count, passesUnknown }: RegionCost): string {
  return passesUnknown ? 'passes unknown' : passes(count);
}

export function wasEntered({ count, total, unfinished }: RegionCost): boolean {
  return count + total + unfinished.count > 0;
}

/** A sentence on how much of the program a profile covers, unless that is all of it and it ended well. */
export function describeExtent({ ending, start }: Pick<FullProfile, 'ending' | 'start'>): string | undefined {
  const from = start && `This profile starts at cycle ${grouped(start.cycle)}, ${duration(start.seconds)} after reset.`;
  if (!ending) return from;
  const { kind } = ending;
  const verb = { crash: 'crashed: ', stuck: 'is ', span: start ? 'then ' : '' }[kind as string] ?? '';
  const isWhole = kind === 'exit' || kind === 'early' || kind === 'span';
  const rest = isWhole
    ? ''
    : ` This is the profile ${kind === 'crash' || kind === 'stuck' ? 'up to there' : 'so far'}.`;
  return `${from ? `${from} ` : ''}The program ${verb}${ending.text.replace(/\.$/, '')}.${rest}`;
}

/** `files` are the paths of those that have changed. */
export function describeStale(files: readonly string[]): string {
  const more = files.length > MOST_STALE ? ` and ${files.length - MOST_STALE} more` : '';
  return `Stale: ${files.slice(0, MOST_STALE).map(baseName).join(', ')}${more} changed after this was measured.`;
}

/** What the figures of a region leave out. */
export function remarksOn(region: RegionCost): string[] {
  const { interrupted, unfinished, passesUnknown, outside } = region;
  if (passesUnknown) {
    const apart =
      interrupted.total > 0
        ? [`Not counted: ${counted(interrupted.total, 'cycle')} of interrupts and other tasks.`]
        : [];
    return [`Its passes cannot be told apart: ${passesUnknown}. The total holds.`, ...apart];
  }
  return [
    !wasEntered(region) && 'Never entered.',
    outside !== undefined &&
      `In the total, but in no pass: ${counted(outside, 'cycle')} of code that the compiler moved out, or of passes that were cut off.`,
    interrupted.total > 0 &&
      `Not counted: ${counted(interrupted.total, 'cycle')} of interrupts and other tasks, ` +
        `at most ${grouped(interrupted.max)} in one pass.`,
    unfinished.count > 0 &&
      `${outside ? 'Cut off' : 'Not counted'}: ${passes(unfinished.count)}${outside ? '' : ' that did not end'}, ` +
        `${unfinished.count > 1 ? 'the longest ' : ''}after ${counted(unfinished.max, 'cycle')}.`,
  ].filter((remark) => remark !== false);
}

/** As `+12.5%`. Nothing if either is missing. */
export function change(from: number | null, to: number | null): string {
  if (from === null || to === null || from === 0) return '';
  if (from === to) return '=';
  const share = (100 * Math.abs(to - from)) / from;
  const sign = to < from ? '−' : '+';
  if (share < 0.05) return `${sign}<0.1%`;
  return `${sign}${share < 1000 ? share.toFixed(1) : grouped(Math.round(share))}%`;
}

/** As `function sine, as a table of 2 KiB in RAM`. */
export function describeChange({ kind, what, table }: AppliedChange): string {
  if (!table) return `${kind} ${what}`;
  return `${kind} ${what}, as a table of ${byteSize(table.bytes)} in ${table.memory}${table.fits ? '' : ', which is too small'}`;
}
