/**
 * Handles a miss of the software TLB in translated code. Only plain accesses to the main memory get an entry, and all
 * others are left to the interpreter.
 */

import type { Bus, Memory } from '../../board/bus';
import { Privilege } from '../../hart/hart';
import { PAGE_SIZE, pageOf } from '../../hart/paging';
import { Permission } from '../../hart/protection';
import type { MemoryPort, PortParts } from './port';

export interface SoftTlbMiss {
  readonly size: number;
  readonly isStore: boolean;
}

/**
 * The only memory that the software TLB maps, so that translated code knows the wait states: the largest writable one.
 */
export function mainMemoryOf({ originals }: Bus): Memory {
  const rank = ({ size, isReadOnly }: Memory): number => (isReadOnly ? 0 : size);
  return originals.reduce((best, each) => (rank(each) > rank(best) ? each : best));
}

export class SoftTlbFiller {
  private readonly memory: Memory;

  constructor(
    private readonly parts: PortParts,
    private readonly port: MemoryPort,
    private readonly missedTlb: (cycles: number) => void,
  ) {
    this.memory = mainMemoryOf(parts.bus);
  }

  /** Fills the entry for `address`, in fewer cycles than `cyclesLeft`. If it returns false, it has changed nothing. */
  fill(address: number, { size, isStore }: SoftTlbMiss, cyclesLeft: number): boolean {
    const { hart, mmu, shadow, dirtyPages, allowsMisaligned } = this.parts;
    const { memory } = this;
    const within = address & (PAGE_SIZE - 1);
    if (allowsMisaligned ? within + size > PAGE_SIZE : (address & (size - 1)) !== 0) return false;
    const kind = isStore ? 'store' : 'load';
    const lookup = mmu.look(address, kind);
    const start = lookup.physical - within;
    const isInMemory = start >= memory.base && start + PAGE_SIZE <= memory.base + memory.size;
    if (lookup.fault !== undefined || lookup.cycles >= cyclesLeft || !isInMemory) return false;
    const inMachineMode = hart.dataPrivilege === Privilege.machine;
    if (!hart.protection.allows(start, PAGE_SIZE, Permission.read, inMachineMode)) return false;
    const isWritable = !memory.isReadOnly && hart.protection.allows(start, PAGE_SIZE, Permission.write, inMachineMode);
    if (this.port.isWatched(address - within, PAGE_SIZE)) return false;
    const offset = memory.offset + start - memory.base;
    if (isStore) {
      for (let byte = 0; byte < size; byte++)
        if (hart.linear.bytes[offset + within + byte + shadow.distance]) return false;
      if (!isWritable) return false;
      dirtyPages?.mark(memory, start, PAGE_SIZE);
    }
    if (mmu.use(lookup, address, kind)) this.missedTlb(lookup.cycles);
    // A store often follows a load, so the entry allows stores too if they would change nothing in the models.
    const allowsStores =
      isStore || (isWritable && !dirtyPages && (!lookup.mapping || mmu.isReady(lookup.mapping, 'store')));
    mmu.softTlb.fill(pageOf(address), offset, allowsStores);
    return true;
  }
}
