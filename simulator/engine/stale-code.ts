/** Notices code that runs after it was rewritten with no `fence.i` between, which an instruction cache would not show. */

import type { Restore } from '../support/saving';

/** Beyond this many rewritten halfwords, no more are followed until the next `fence.i`. */
const MOST_FOLLOWED = 1 << 16;

export class StaleCode {
  /** Called when rewritten code runs, once for each storing instruction. */
  onRun: (address: number, store: number) => void = () => {};
  /** The address of the store that changed each halfword, by the halfword's address. */
  private rewritten = new Map<number, number>();
  private readonly reported = new Set<number>();

  noteStore(address: number, size: number, store: number): void {
    if (this.reported.has(store) || this.rewritten.size >= MOST_FOLLOWED) return;
    for (let half = address - (address % 2); half < address + size; half += 2) this.rewritten.set(half, store);
  }

  /** To be called on decoding, since a changed instruction is decoded again just before it runs. */
  noteFetch(address: number, size: number): void {
    const store = this.rewritten.get(address) ?? this.rewritten.get(address + size - 2);
    if (store === undefined || this.reported.has(store)) return;
    this.reported.add(store);
    this.onRun(address, store);
  }

  fence(): void {
    this.rewritten.clear();
  }

  save(): Restore {
    const saved = new Map(this.rewritten);
    return () => {
      this.rewritten = new Map(saved);
    };
  }
}
