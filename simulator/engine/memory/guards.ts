/**
 * Keeps the MMU off for firmware whose PMP only takes small ranges out of memory, as stack guards do. Such a _guard_ has a
 * flag in its shadow bytes, which sends an access to the interpreter, and that applies the rules.
 */

import type { Bus } from '../../board/bus';
import { type Hart, Privilege } from '../../hart/hart';
import { Permission } from '../../hart/protection';
import type { ByteRange, ShadowMemory } from './shadow-memory';

/** Firmware may move its guards at each task switch, and each byte has to be flagged. */
const MOST_GUARDED_BYTES = 8192;

export class Guards {
  private ranges: readonly ByteRange[] = [];

  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    private readonly shadow: ShadowMemory,
  ) {}

  get exist(): boolean {
    return this.ranges.length > 0;
  }

  overlap(address: number, size: number): boolean {
    return (
      this.exist && this.ranges.some((range) => address < range.address + range.size && address + size > range.address)
    );
  }

  /** To be called when the rules or the mode have changed. Returns false if guards cannot express them. */
  review(): boolean {
    const ranges = this.find();
    if (!ranges || ranges.some((range) => this.shadow.holdsCode(range))) return false;
    this.place(ranges);
    return true;
  }

  remove(): void {
    this.place([]);
  }

  private place(ranges: readonly ByteRange[]): void {
    if (!this.exist && ranges.length === 0) return;
    this.ranges = ranges;
    this.shadow.setGuards(this, ranges);
    // Threaded code has to notice that loads are now checked.
    this.hart.needsAttention();
  }

  private find(): ByteRange[] | undefined {
    const { protection, privilege, dataPrivilege } = this.hart;
    const allows = (address: number, size: number): boolean =>
      [privilege, dataPrivilege].every((mode) =>
        protection.allows(address, size, Permission.all, mode === Privilege.machine),
      );
    const ranges: ByteRange[] = [];
    for (const { base, size: all } of this.bus.memories) {
      if (allows(base, all)) continue;
      let followsAllowed = false;
      for (let address = base; address < base + all; ) {
        const size = Math.min(base + all, protection.spanAround(address).end) - address;
        const isAllowed = allows(address, size);
        // An access that spans two rules fails, even if each allows it.
        if (isAllowed && followsAllowed) return undefined;
        if (!isAllowed) ranges.push({ address, size });
        followsAllowed = isAllowed;
        address += size;
      }
    }
    return ranges.reduce((sum, { size }) => sum + size, 0) <= MOST_GUARDED_BYTES ? ranges : undefined;
  }
}
