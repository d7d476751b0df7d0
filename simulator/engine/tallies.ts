/** The cost of each address, which is all that a profile is made from. */

import type { Restore } from '../support/saving';
import type { Stalls } from '../timing/stalls';

export interface Tally extends Stalls {
  cycles: number;
  instructions: number;
  /** The misses of a first-level TLB. `tlbMiss` is their cycles. */
  tlbMisses: number;
}

export function emptyTally(): Tally {
  return {
    cycles: 0,
    instructions: 0,
    tlbMisses: 0,
    loadUse: 0,
    branch: 0,
    cacheMiss: 0,
    tlbMiss: 0,
    waitState: 0,
    sleep: 0,
  };
}

const FIELDS = 9;

export class Tallies {
  readonly byAddress = new Map<number, Tally>();
  /** The tallies in the order of their creation, which a snapshot relies on. */
  private readonly all: Tally[] = [];

  /** The bytes that `save` takes. */
  get savedSize(): number {
    return 8 * FIELDS * this.all.length;
  }

  at(address: number): Tally {
    let tally = this.byAddress.get(address);
    if (!tally) {
      tally = emptyTally();
      this.byAddress.set(address, tally);
      this.all.push(tally);
    }
    return tally;
  }

  save(): Restore {
    const { all } = this;
    const saved = new Float64Array(FIELDS * all.length);
    let at = 0;
    for (const tally of all) {
      saved[at++] = tally.cycles;
      saved[at++] = tally.instructions;
      saved[at++] = tally.loadUse;
      saved[at++] = tally.branch;
      saved[at++] = tally.cacheMiss;
      saved[at++] = tally.waitState;
      saved[at++] = tally.sleep;
      saved[at++] = tally.tlbMiss;
      saved[at++] = tally.tlbMisses;
    }
    return () => {
      let next = 0;
      for (const tally of all) {
        tally.cycles = saved[next++] ?? 0;
        tally.instructions = saved[next++] ?? 0;
        tally.loadUse = saved[next++] ?? 0;
        tally.branch = saved[next++] ?? 0;
        tally.cacheMiss = saved[next++] ?? 0;
        tally.waitState = saved[next++] ?? 0;
        tally.sleep = saved[next++] ?? 0;
        tally.tlbMiss = saved[next++] ?? 0;
        tally.tlbMisses = saved[next++] ?? 0;
      }
    };
  }
}
