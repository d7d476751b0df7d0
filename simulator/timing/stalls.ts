/** Why an instruction takes more than one cycle. */

import { grouped } from '../support/format';

/** What these leave unexplained is the time of a busy unit, such as a divider. */
export interface Stalls {
  loadUse: number;
  /** Jumps, branches and traps. */
  branch: number;
  cacheMiss: number;
  tlbMiss: number;
  waitState: number;
  sleep: number;
}

export type StallReason = keyof Stalls | 'busyUnit';

export const STALL_NAMES: Readonly<Record<StallReason, string>> = {
  loadUse: 'load use',
  busyUnit: 'busy unit',
  branch: 'branch',
  cacheMiss: 'cache miss',
  tlbMiss: 'TLB miss',
  waitState: 'wait state',
  sleep: 'sleep',
};

/** All have one shape, which keeps the interpreter's additions fast. */
export function stalls({
  loadUse = 0,
  branch = 0,
  cacheMiss = 0,
  tlbMiss = 0,
  waitState = 0,
  sleep = 0,
}: Partial<Stalls>): Stalls {
  return { loadUse, branch, cacheMiss, tlbMiss, waitState, sleep };
}

export function addStalls(total: Stalls, more: Stalls, times: number): void {
  total.loadUse += times * more.loadUse;
  total.branch += times * more.branch;
  total.cacheMiss += times * more.cacheMiss;
  total.tlbMiss += times * more.tlbMiss;
  total.waitState += times * more.waitState;
  total.sleep += times * more.sleep;
}

/** With the busy unit, they add up to `cycles` less one for each instruction. */
export function allReasons(cycles: number, instructions: number, known: Stalls): Record<StallReason, number> {
  const { loadUse, branch, cacheMiss, tlbMiss, waitState, sleep } = known;
  const busyUnit = cycles - instructions - loadUse - branch - cacheMiss - tlbMiss - waitState - sleep;
  return { loadUse, busyUnit, branch, cacheMiss, tlbMiss, waitState, sleep };
}

/** The reasons that have cycles, the largest first. */
export function rankedStalls(cycles: Readonly<Record<StallReason, number>>): StallReason[] {
  const reasons = (Object.keys(STALL_NAMES) as StallReason[]).filter((reason) => cycles[reason] > 0);
  return reasons.sort((a, b) => cycles[b] - cycles[a]);
}

/** As `40 load use, 12 branch`. */
export function describeStalls(cycles: Readonly<Record<StallReason, number>>): string {
  return rankedStalls(cycles)
    .map((reason) => `${grouped(cycles[reason])} ${STALL_NAMES[reason]}`)
    .join(', ');
}
