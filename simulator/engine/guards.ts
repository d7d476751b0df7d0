/**
 * Says which bytes of memory cannot simply be stored to, because decoded code was made from them or something
 * watches them. There is one mark for each byte, so data beside code costs nothing.
 */

import type { Bus, Memory } from '../board/bus';
import type { LinearMemory } from '../support/linear-memory';

/** A mark is these flags plus the number of decoded instructions that depend on the byte. */
export const Mark = { host: 0x80, watchesStores: 0x40, watchesLoads: 0x20 } as const;

const FIRST_HEADROOM = 256;

export class Guards {
  /** From a byte of memory to its mark, within the linear memory. */
  readonly distance: number;
  /** Whether loads have to look at the marks as well. */
  checksLoads = false;
  /** Called when `unguardedFrom` moves up, or `checksLoads` changes. */
  onGrowth: () => void = () => {};
  private readonly ends = new Map<Memory, number>();
  private headroom = FIRST_HEADROOM;

  constructor(
    private readonly bus: Bus,
    private readonly linear: LinearMemory,
  ) {
    const first = Math.min(...bus.memories.map(({ offset }) => offset));
    const last = Math.max(...bus.memories.map(({ offset, size }) => offset + size));
    this.distance = linear.allocate(last - first) - first;
  }

  /** No byte from this offset in `memory` up is marked, so translated stores there skip the marks. */
  unguardedFrom(memory: Memory): number {
    return this.ends.get(memory) ?? 0;
  }

  /** Announces that marks will come at addresses below `end`, which saves translating twice. */
  expectBelow(end: number): void {
    const memory = this.bus.memoryAt(end - 1, 1);
    if (memory) this.ends.set(memory, Math.max(this.unguardedFrom(memory), end - memory.base));
  }

  setFlag(address: number, size: number, flag: number, isSet: boolean): void {
    for (let at = address + size - 1; at >= address; at--) {
      const memory = this.bus.memoryAt(at, 1);
      const wasSet = memory && (this.linear.bytes[memory.offset + at - memory.base + this.distance] & flag) !== 0;
      if (wasSet !== isSet) this.adjust(at, isSet ? flag : -flag);
    }
  }

  setChecksLoads(checksLoads: boolean): void {
    if (checksLoads === this.checksLoads) return;
    this.checksLoads = checksLoads;
    this.onGrowth();
  }

  /** Adds `change` to the mark of the byte at `address`, if memory is there. */
  adjust(address: number, change: number): void {
    const memory = this.bus.memoryAt(address, 1);
    if (!memory) return;
    const offset = address - memory.base;
    this.linear.bytes[memory.offset + offset + this.distance] += change;
    if (offset < this.unguardedFrom(memory)) return;
    // Doubling the headroom bounds how often this can happen.
    this.ends.set(memory, Math.min(memory.size, offset + this.headroom));
    this.headroom *= 2;
    this.onGrowth();
  }
}
