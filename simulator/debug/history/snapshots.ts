/** Snapshots of a system. Each holds the pages that changed since the one before, and they are thinned to a budget. */

import type { DirtyPages } from '../../engine/memory/dirty-pages';
import type { System } from '../../machine/system';
import type { Restore } from '../../support/saving';
import { PagePool, ZERO_PAGE } from './page-pool';

/** For all snapshots but the oldest, which is one copy of the memory that is in use. */
export const HISTORY_BUDGET = 128 * 2 ** 20;
const MOST_SNAPSHOTS = 200;
/** Roughly what registers, devices and bookkeeping take. */
const STATE_BYTES = 8192;

export interface Snapshot {
  /** As `System.moment`. */
  readonly moment: number;
  /** Of the hart that is furthest ahead. */
  readonly cycle: number;
  /** The instructions of all harts, and of each. */
  readonly retired: number;
  readonly retiredBy: readonly number[];
  readonly restore: Restore;
  /** By address. */
  readonly pages: Map<number, Uint8Array>;
  bytes: number;
}

export class Snapshots {
  /** In order of time. */
  readonly all: Snapshot[] = [];
  /** The position of the last one at or before the present. The dirty pages are relative to it. */
  private base = -1;
  private readonly dirty: DirtyPages;
  private readonly pool = new PagePool();

  /** `save` must cover all state but memory. */
  constructor(
    private readonly system: System,
    private readonly save: () => Restore,
    private readonly budget: number,
  ) {
    if (!system.engine.dirtyPages) throw new Error('a machine needs `reversible: true` to be debugged');
    this.dirty = system.engine.dirtyPages;
  }

  get bytes(): number {
    return this.all.reduce((sum, { bytes }) => sum + bytes, -this.all[0].bytes);
  }

  /** The next one, while the present is in the past. */
  get ahead(): Snapshot | undefined {
    return this.all[this.base + 1];
  }

  take(): void {
    const { moment, retired, bus, processors } = this.system;
    if (this.all[this.base]?.moment === moment) return;
    const snapshot = {
      moment,
      cycle: this.system.latest,
      retired,
      retiredBy: processors.map(({ hart }) => hart.retired),
      restore: this.save(),
      pages: new Map(),
      bytes: processors.reduce((sum, { savedSize }) => sum + STATE_BYTES + savedSize, 0),
    };
    for (const [address, size] of this.dirty.take()) {
      snapshot.pages.set(address, this.pool.copyOf(bus.bytesAt(address, size) as Uint8Array));
      snapshot.bytes += size;
    }
    this.all.splice(++this.base, 0, snapshot);
    while (this.all.length > 1 && (this.all.length > MOST_SNAPSHOTS || this.bytes > this.budget)) this.thin();
  }

  /** To be called when a replay arrives at `ahead`. */
  pass(): void {
    this.base++;
    this.dirty.take();
  }

  restore(snapshot: Snapshot): void {
    const { all } = this;
    const index = all.indexOf(snapshot);
    const changed = this.dirty.take();
    for (const { pages } of all.slice(Math.min(index, this.base) + 1, Math.max(index, this.base) + 1)) {
      for (const [address, { length }] of pages) changed.set(address, length);
    }
    const earlier = all.slice(0, index + 1);
    for (const [address, size] of changed) {
      const page = earlier.findLast(({ pages }) => pages.has(address))?.pages.get(address);
      this.system.engine.port.write(address, page ?? ZERO_PAGE.subarray(0, size));
    }
    this.dirty.take();
    this.base = index;
    snapshot.restore();
  }

  discardFuture(): void {
    for (const { pages } of this.all.splice(this.base + 1)) for (const page of pages.values()) this.pool.release(page);
  }

  /** Drops the one that leaves the smallest gap for its distance from the present, so that the near past stays dense. */
  private thin(): void {
    const { all } = this;
    const now = this.system.moment;
    // With nothing else to drop, history gets shorter.
    let victim = this.base === all.length - 1 ? 0 : all.length - 1;
    let least = Infinity;
    for (let index = 1; index < all.length - 1; index++) {
      const loss = (all[index + 1].moment - all[index - 1].moment) / Math.abs(all[index].moment - now);
      if (index !== this.base && loss < least) [victim, least] = [index, loss];
    }
    const [{ pages }] = all.splice(victim, 1);
    if (victim < this.base) this.base--;
    const heir = all.at(victim);
    for (const [address, page] of pages) {
      if (heir && !heir.pages.has(address)) {
        heir.pages.set(address, page);
        heir.bytes += page.length;
      } else {
        this.pool.release(page);
      }
    }
  }
}
