/** The part of a run that a profile covers. Firmware that never exits needs one. */

import { InputError } from '../support/errors';
import { duration } from '../support/format';
import { passes } from './words';

/** The run ends at the first of `seconds` and `passes` that it reaches. */
export interface ProfileSpan {
  /** The simulated time, in seconds from reset, at which counting starts. */
  readonly after?: number | undefined;
  /** For how much simulated time it goes on from there. */
  readonly seconds?: number | undefined;
  readonly passes?: PassCount | undefined;
}

/** So many passes of a region, or calls of a function, on all harts together. */
export interface PassCount {
  readonly region: string;
  readonly count: number;
}

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, ms: 1e3, us: 1e6, µs: 1e6, μs: 1e6, ns: 1e9 };
/** In seconds. */
export const LONGEST_SPAN = 1e6;

/** `250ms` as 0.25. */
export function parseTime(text: string): number {
  const [, number, unit] = /^\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([mnuµμ]?s)\s*$/.exec(text) ?? [];
  const seconds = Number(number) / SECONDS_IN[unit];
  if (seconds > 0 && seconds <= LONGEST_SPAN) return seconds;
  throw new InputError(
    `"${text}" is not a time. Give one from 1ns to ${LONGEST_SPAN}s with its unit, such as 2s, 250ms or 40us.`,
  );
}

/** `filter=100`. */
export function parsePassCount(text: string): PassCount {
  const [, region, digits] = /^(.*\S)\s*=\s*([\d_,]+(?:e\d+)?)\s*$/s.exec(text) ?? [];
  const count = Number(digits?.replace(/[_,]/g, ''));
  if (Number.isSafeInteger(count) && count > 0) return { region: region.trim(), count };
  throw new InputError(
    `"${text}" is not a number of passes. Give a region or a function and a count, such as filter=100.`,
  );
}

export function describePasses({ region, count }: PassCount): string {
  return `${passes(count)} of ${region}`;
}

export function describeTime(seconds: number): string {
  return `${duration(seconds)} of simulated time`;
}
