/** Finds where an instruction lies once addresses are translated or protected, and takes its fetch through the TLB. */

import type { Bus } from '../../board/bus';
import { Exception } from '../../hart/causes';
import { type Hart, Privilege } from '../../hart/hart';
import { PAGE_SIZE, pageOf } from '../../hart/paging';
import { Permission } from '../../hart/protection';
import { sizeOfInstruction } from '../../isa/encoding';
import { wrapAddress } from '../../support/address';
import type { Placement, Predecoded } from '../predecoded';
import type { CodePage } from './code-pages';
import type { Mmu } from './mmu';

export interface FetchFault {
  readonly code: number;
  readonly value: number;
}

/** The physical addresses of an instruction's first and last half. */
export type Halves = Pick<Placement, 'start' | 'end'>;

export class Fetching {
  /** Without `opensPages`, the modelled TLB is asked on every fetch. */
  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    private readonly mmu: Mmu,
    private readonly opensPages: boolean,
  ) {}

  /** Finds the instruction at a virtual address, with no side effect. */
  locate(address: number): Halves | FetchFault {
    const start = this.locateHalf(address);
    if (typeof start !== 'number') return start;
    if (sizeOfInstruction(this.bus.byteAt(start) ?? 0) === 2) return { start, end: start };
    const isAtEdge = (address + 2) % PAGE_SIZE === 0;
    const end = isAtEdge ? this.locateHalf(this.lastHalfOf(address, 4)) : this.checked(start + 2, address + 2);
    return typeof end === 'number' ? { start, end } : end;
  }

  /** Whether the instruction is still what a fetch from its address would give. */
  isCurrent({ address, physical, physicalEnd }: Predecoded): boolean {
    const found = this.locate(address);
    return 'start' in found && found.start === physical && found.end === physicalEnd;
  }

  lastHalfOf(address: number, size: number): number {
    return wrapAddress(address + size - 2, this.hart.isa.xlen);
  }

  /** Brings the pages of a current instruction into the TLB. Doing so again changes nothing. */
  touch({ address, size, placement }: Predecoded, missedTlb: (cycles: number) => void): void {
    if (!placement) return;
    const { first, last } = placement;
    this.touchPage(first, address, missedTlb);
    if (last === first) return;
    // The second page may evict the first, so the first is touched again and evicts an older entry.
    this.touchPage(last, this.lastHalfOf(address, size), missedTlb);
    this.touchPage(first, address, missedTlb);
  }

  private touchPage(page: CodePage, address: number, missedTlb: (cycles: number) => void): void {
    const { mmu } = this;
    if (page.isOpen) return;
    const lookup = mmu.look(address, 'fetch');
    if (mmu.use(lookup, address, 'fetch')) missedTlb(lookup.cycles);
    const isSame = lookup.fault === undefined && pageOf(lookup.physical) === page.frame;
    if (this.opensPages && isSame && this.mayRun(page.frame * PAGE_SIZE, PAGE_SIZE)) mmu.pages.open(page);
  }

  private locateHalf(address: number): number | FetchFault {
    const { fault, physical } = this.mmu.look(address, 'fetch');
    return fault === undefined ? this.checked(physical, address) : { code: fault, value: address };
  }

  private checked(physical: number, address: number): number | FetchFault {
    return this.bus.memoryAt(physical, 2) && this.mayRun(physical, 2)
      ? physical
      : { code: Exception.fetchFault, value: address };
  }

  private mayRun(physical: number, size: number): boolean {
    return this.hart.protection.allows(physical, size, Permission.execute, this.hart.privilege === Privilege.machine);
  }
}
