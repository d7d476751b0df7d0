/**
 * A shadow byte for each byte of memory. Its flags say that an access needs more than a plain load or store, because
 * decoded code was made from the byte or something watches it. With a shadow for each byte, data beside code costs
 * nothing.
 */

import type { Bus, Memory } from '../../board/bus';
import type { LinearMemory } from '../../support/linear-memory';

/**
 * The flags of a shadow byte. `code` says that some hart may have a decoded instruction which depends on the byte, and
 * stays until the byte changes. `host` is set by `watch`, `guard` by `setGuards`, and the other two by watchpoints.
 */
export const ShadowFlag = { host: 0x80, watchesStores: 0x40, watchesLoads: 0x20, guard: 0x10, code: 0x01 } as const;

/** Is told the physical address of changed bytes that code was decoded from. */
export type CodeListener = (address: number, size: number, isByStore: boolean) => void;

export interface ByteRange {
  readonly address: number;
  readonly size: number;
}

const FIRST_HEADROOM = 256;

export class ShadowMemory {
  /** The distance from a byte of memory to its shadow byte, within the linear memory. */
  readonly distance: number;
  /** Whether loads have to check the shadow bytes, as stores do. */
  checksLoads = false;
  /** Called when `flaggedBelow` moves up, or `checksLoads` changes. */
  readonly onGrowth: (() => void)[] = [];
  readonly onCodeChange: CodeListener[] = [];
  /** The listeners that `watch` has added, by the address of each byte. */
  private readonly watches = new Map<number, (address: number) => void>();
  /** The values of `flaggedBelow`, by a memory's offset, which its aliases share. */
  private readonly ends = new Map<number, number>();
  /** The PMP guards of each hart. */
  private readonly guards = new Map<object, readonly ByteRange[]>();
  private watchesLoads = false;
  private headroom = FIRST_HEADROOM;

  constructor(
    private readonly bus: Bus,
    private readonly linear: LinearMemory,
  ) {
    const first = Math.min(...bus.memories.map(({ offset }) => offset));
    const last = Math.max(...bus.memories.map(({ offset, size }) => offset + size));
    this.distance = linear.allocate(last - first) - first;
  }

  /** All flagged bytes of `memory` lie below this offset, so translated stores above it skip the shadow check. */
  flaggedBelow(memory: Memory): number {
    return this.ends.get(memory.offset) ?? 0;
  }

  /** Announces that flags will be set at addresses below `end`, which saves translating code twice. */
  expectBelow(end: number): void {
    const memory = this.bus.memoryAt(end - 1, 1);
    if (memory) this.ends.set(memory.offset, Math.max(this.flaggedBelow(memory), end - memory.base));
  }

  /** `afterStore` is called with the address of each store of the firmware to these bytes. */
  watch(address: number, size: number, afterStore: (address: number) => void): void {
    for (const start of this.bus.addressesOf(address))
      for (let at = 0; at < size; at++) this.watches.set(start + at, (stored) => afterStore(stored - start + address));
    this.setFlag(address, size, ShadowFlag.host, true);
  }

  /** To be called after a store to flagged bytes. Tells the listener that watches them, if any. */
  stored(address: number, size: number): void {
    (this.watches.get(address) ?? this.watches.get(address + size - 1))?.(address);
  }

  /** Has every hart forget what it made from these bytes, at any of their addresses. */
  changed(address: number, size: number, isByStore: boolean): void {
    for (const start of this.bus.addressesOf(address))
      for (const listener of this.onCodeChange) listener(start, size, isByStore);
    this.setFlag(address, size, ShadowFlag.code, false);
  }

  setWatchesLoads(watchesLoads: boolean): void {
    this.watchesLoads = watchesLoads;
    this.reviewLoads();
  }

  /** Replaces one hart's guards. Loads stay checked from then on, since an RTOS sets and lifts guards all the time. */
  setGuards(owner: object, ranges: readonly ByteRange[]): void {
    for (const { address, size } of this.guards.get(owner) ?? []) this.setFlag(address, size, ShadowFlag.guard, false);
    this.guards.set(owner, ranges);
    for (const each of this.guards.values())
      for (const { address, size } of each) this.setFlag(address, size, ShadowFlag.guard, true);
    this.reviewLoads();
  }

  holdsCode({ address, size }: ByteRange): boolean {
    const first = (this.bus.bytesAt(address, size)?.byteOffset ?? 0) + this.distance;
    return this.linear.bytes.subarray(first, first + size).some((flags) => flags & ShadowFlag.code);
  }

  private reviewLoads(): void {
    const checksLoads = this.watchesLoads || this.guards.size > 0;
    if (checksLoads === this.checksLoads) return;
    this.checksLoads = checksLoads;
    for (const listener of this.onGrowth) listener();
  }

  /** Sets or clears a flag for those of the `size` bytes at `address` that are in memory. */
  setFlag(address: number, size: number, flag: number, isSet: boolean): void {
    const memory = this.bus.memoryAt(address, size);
    if (!memory) {
      for (let byte = size - 1; size > 1 && byte >= 0; byte--) this.setFlag(address + byte, 1, flag, isSet);
      return;
    }
    const { bytes } = this.linear;
    const first = memory.offset + address - memory.base + this.distance;
    for (let at = first; at < first + size; at++) bytes[at] = isSet ? bytes[at] | flag : bytes[at] & ~flag;
    const offset = address + size - 1 - memory.base;
    if (!isSet || offset < this.flaggedBelow(memory)) return;
    // Each move of the limit discards translated code. Doubling the headroom bounds how often that happens.
    this.ends.set(memory.offset, Math.min(memory.size, offset + this.headroom));
    this.headroom *= 2;
    for (const listener of this.onGrowth) listener();
  }
}
