/**
 * Handles a miss of the software TLB in translated code. Only plain accesses to the memory that the code was made for
 * get an entry, and all others are left to the interpreter.
 */

import type { Memory } from '../../board/bus';
import { Privilege } from '../../hart/hart';
import { PAGE_SIZE, pageOf } from '../../hart/paging';
import { Permission } from '../../hart/protection';
import type { MemoryPort, PortParts } from './port';
import type { PageRange } from './soft-tlb';

export interface SoftTlbMiss {
  readonly size: number;
  readonly isStore: boolean;
  readonly memory: Memory;
}

const WHOLE_PAGE: PageRange = { start: 0, length: PAGE_SIZE };

export class SoftTlbFiller {
  constructor(
    private readonly parts: PortParts,
    private readonly port: MemoryPort,
    private readonly missedTlb: (cycles: number) => void,
  ) {}

  /** Fills the entry for `address`, in fewer cycles than `cyclesLeft`. If it returns false, it has changed nothing. */
  fill(address: number, { size, isStore, memory }: SoftTlbMiss, cyclesLeft: number): boolean {
    const { hart, bus, mmu, shadow, dirtyPages, allowsMisaligned } = this.parts;
    const within = address & (PAGE_SIZE - 1);
    if (allowsMisaligned ? within + size > PAGE_SIZE : (address & (size - 1)) !== 0) return false;
    const kind = isStore ? 'store' : 'load';
    const lookup = mmu.look(address, kind);
    const { physical } = lookup;
    const start = physical - within;
    if (lookup.fault !== undefined || lookup.cycles >= cyclesLeft) return false;
    const loads = this.rangeFor(memory, physical, size, Permission.read);
    if (!loads || this.port.isWatched(address - within, PAGE_SIZE)) return false;
    const stores = memory.isReadOnly ? undefined : this.rangeFor(memory, physical, size, Permission.write);
    const offset = memory.offset + start - memory.base;
    if (isStore) {
      for (let byte = 0; byte < size; byte++)
        if (hart.linear.bytes[offset + within + byte + shadow.distance]) return false;
      if (!stores) return false;
      const first = Math.max(start, memory.base);
      dirtyPages?.mark(memory, first, Math.min(start + PAGE_SIZE, memory.base + memory.size) - first);
    }
    if (mmu.use(lookup, address, kind)) this.missedTlb(lookup.cycles);
    // A store often follows a load, so the entry allows stores too if they would change nothing in the models.
    const allowsStores = isStore || (!dirtyPages && (!lookup.mapping || mmu.isReady(lookup.mapping, 'store')));
    mmu.softTlb.fill(pageOf(address), offset, bus.memories.indexOf(memory), loads, allowsStores ? stores : undefined);
    return true;
  }

  /** The part of an access's page in which all accesses like it are allowed. Absent if this one is not. */
  private rangeFor(memory: Memory, physical: number, size: number, permission: number): PageRange | undefined {
    const page = physical - (physical % PAGE_SIZE);
    if (this.allows(memory, page, PAGE_SIZE, permission)) return WHOLE_PAGE;
    const own = this.allowedAround(memory, physical, permission);
    if (!own || (physical % PAGE_SIZE) + size > own.start + own.length) return undefined;
    const isFirst = own.start === 0;
    if (!isFirst && own.start + own.length < PAGE_SIZE) return own;
    const other = this.allowedAround(memory, isFirst ? page + PAGE_SIZE - 1 : page, permission);
    const length = own.length + (other?.length ?? 0);
    // Two parts that meet are two rules, and an access must not span them.
    return other && length < PAGE_SIZE ? { start: Math.max(own.start, other.start), length } : own;
  }

  /** The bytes of a page that lie under the same rule as one of them, if that rule allows the access. */
  private allowedAround(memory: Memory, physical: number, permission: number): PageRange | undefined {
    if (!this.allows(memory, physical, 1, permission)) return undefined;
    const page = physical - (physical % PAGE_SIZE);
    const span = this.parts.hart.protection.spanAround(physical);
    const start = Math.max(page, memory.base, span.start);
    return { start: start - page, length: Math.min(page + PAGE_SIZE, memory.base + memory.size, span.end) - start };
  }

  private allows(memory: Memory, start: number, size: number, permission: number): boolean {
    const { protection, dataPrivilege } = this.parts.hart;
    const isInMemory = start >= memory.base && start + size <= memory.base + memory.size;
    return isInMemory && protection.allows(start, size, permission, dataPrivilege === Privilege.machine);
  }
}
