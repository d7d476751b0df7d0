/** The cost of each address, which is all that a profile is made from. */

import type { Restore } from '../support/saving';

export interface Tally {
  cycles: number;
  instructions: number;
}

export class Tallies {
  readonly byAddress = new Map<number, Tally>();
  /** In the order of their making, which a snapshot relies on. */
  private readonly all: Tally[] = [];

  /** The bytes that `save` takes. */
  get savedSize(): number {
    return 16 * this.all.length;
  }

  at(address: number): Tally {
    let tally = this.byAddress.get(address);
    if (!tally) {
      tally = { cycles: 0, instructions: 0 };
      this.byAddress.set(address, tally);
      this.all.push(tally);
    }
    return tally;
  }

  save(): Restore {
    const { all } = this;
    const saved = new Float64Array(2 * all.length);
    for (let index = 0; index < all.length; index++) {
      saved[2 * index] = all[index].cycles;
      saved[2 * index + 1] = all[index].instructions;
    }
    return () =>
      all.forEach((tally, index) => {
        tally.cycles = saved[2 * index] ?? 0;
        tally.instructions = saved[2 * index + 1] ?? 0;
      });
  }
}
