/** Notes which pages of memory have been stored to, so that a snapshot copies only those. */

import type { Bus, Memory } from '../../board/bus';
import type { LinearMemory } from '../../support/linear-memory';

export const PAGE_SHIFT = 12;
const PAGE = 1 << PAGE_SHIFT;

/** A flag stands for its page and the next. Translated code can then set one flag for a group of stores. */
export class DirtyPages {
  /** Called when the flags are cleared. The software TLB needs that, since it sets a flag once for many stores. */
  readonly onTake: (() => void)[] = [];
  /** An alias has the flags of its original. */
  private readonly flags = new Map<Memory, Buffer>();

  constructor(
    private readonly bus: Bus,
    linear: LinearMemory,
  ) {
    for (const { offset, size } of bus.originals) {
      const count = Math.ceil(size / PAGE);
      const flags = Buffer.from(linear.bytes.buffer, linear.allocate(count), count);
      for (const memory of bus.memories) if (memory.offset === offset) this.flags.set(memory, flags);
    }
  }

  /** Where a memory's flags lie in the linear memory. */
  offsetOf(memory: Memory): number {
    return (this.flags.get(memory) as Buffer).byteOffset;
  }

  mark(memory: Memory, address: number, size: number): void {
    const flags = this.flags.get(memory) as Buffer;
    const offset = address - memory.base;
    for (let page = offset >>> PAGE_SHIFT; page * PAGE < offset + size; page++) flags[page] = 1;
  }

  /** The size of each dirty page by its address. Afterwards none is dirty. */
  take(): Map<number, number> {
    const pages = new Map<number, number>();
    for (const listener of this.onTake) listener();
    for (const memory of this.bus.originals) {
      const { base, size } = memory;
      const flags = this.flags.get(memory) as Buffer;
      for (let page = flags.indexOf(1); page >= 0; page = flags.indexOf(1, page)) {
        flags[page] = 0;
        for (const offset of [page * PAGE, (page + 1) * PAGE]) {
          if (offset < size) pages.set(base + offset, Math.min(PAGE, size - offset));
        }
      }
    }
    return pages;
  }
}
