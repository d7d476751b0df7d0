/**
 * A hart's address translation, with its modelled TLBs. `look` has no side effect and `use` is a second step, so
 * translated code can first see whether there is time for a miss. The MMU is off until the hart translates addresses, or
 * protects more memory than `Guards` can.
 */

import type { Bus } from '../../board/bus';
import { Exception } from '../../hart/causes';
import { type Hart, Mstatus, Privilege, type Satp } from '../../hart/hart';
import { type AccessKind, type Mapping, PAGE_SIZE, Pte, pageOf, refusalOf, walk } from '../../hart/paging';
import { type Restore, saveAll, saveFields } from '../../support/saving';
import type { TlbShapes } from '../../timing/tlb-shape';
import { CodePages, MOST_CODE_PAGES } from './code-pages';
import { Guards } from './guards';
import type { ShadowMemory } from './shadow-memory';
import { SOFT_TLB_BYTES, SoftTlb } from './soft-tlb';
import { type Fence, Tlb } from './tlb';

export const MMU_BYTES = SOFT_TLB_BYTES + MOST_CODE_PAGES;

export interface Lookup {
  /** The exception, if there is one. */
  readonly fault: number | undefined;
  readonly physical: number;
  /** Absent where addresses are not translated. */
  readonly mapping: Mapping | undefined;
  readonly source: 'first' | 'second' | 'table';
  readonly cycles: number;
}

/** Follows the translations that a hart uses. */
export interface MappingObserver {
  used(mapping: Mapping, address: number): void;
  fenced(fence: Fence): void;
  switched(): void;
}

const PAGE_FAULTS = { fetch: Exception.fetchPageFault, load: Exception.loadPageFault, store: Exception.storePageFault };
const ACCESS_FAULTS = { fetch: Exception.fetchFault, load: Exception.loadFault, store: Exception.storeFault };
const EVERYTHING: Fence = { page: undefined, asid: undefined };

export class Mmu {
  /** Once on, the MMU stays on, which affects only speed. */
  isOn = false;
  onTurnOn: () => void = () => {};
  /** Writes physical memory in a way that the engines notice, for the A and D bits. */
  write: (address: number, bytes: Uint8Array) => void = () => {};
  observer: MappingObserver | undefined = undefined;
  /** The misses of the two first-level TLBs, and how many of those also missed the second. */
  readonly misses = { instructions: 0, data: 0, walks: 0 };
  readonly softTlb: SoftTlb;
  readonly pages: CodePages;
  readonly guards: Guards;
  private readonly instructions: Tlb;
  private readonly data: Tlb;
  /** The privilege, PMP version and `satp` for which the software TLB and the open pages are valid. */
  private context = -1;
  private satp: Satp | undefined = undefined;

  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    shadow: ShadowMemory,
    private readonly shapes: TlbShapes,
    private readonly second: Tlb | undefined,
  ) {
    this.softTlb = new SoftTlb(hart.linear);
    this.pages = new CodePages(hart.linear);
    this.guards = new Guards(hart, bus, shadow);
    this.instructions = new Tlb(shapes.instructions);
    this.data = new Tlb(shapes.data);
    this.instructions.onEvict = (page) => this.pages.close(page);
    this.data.onEvict = (page) => this.softTlb.remove(page);
    hart.onRemap = () => this.review();
  }

  /** Whether accesses of this kind go through the page table now. */
  translates(kind: AccessKind): boolean {
    const { hart } = this;
    return hart.satp.isPaged && (kind === 'fetch' ? hart.privilege : hart.dataPrivilege) !== Privilege.machine;
  }

  /**
   * Translates with no side effect. A TLB entry that does not allow the access is passed over, since the page table may
   * have been changed to allow it.
   */
  look(address: number, kind: AccessKind): Lookup {
    const { hart, shapes, second } = this;
    if (!this.translates(kind))
      return { fault: undefined, physical: address, mapping: undefined, source: 'first', cycles: 0 };
    const page = pageOf(address);
    const offset = address & (PAGE_SIZE - 1);
    const near = (kind === 'fetch' ? this.instructions : this.data).find(page, hart.satp.asid, hart.id);
    if (near && this.isReady(near, kind))
      return { fault: undefined, physical: near.frame * PAGE_SIZE + offset, mapping: near, source: 'first', cycles: 0 };
    const cycles = shapes.second?.hitCycles ?? 0;
    const far = second?.find(page, hart.satp.asid, hart.id);
    if (far && this.isReady(far, kind))
      return { fault: undefined, physical: far.frame * PAGE_SIZE + offset, mapping: far, source: 'second', cycles };
    const found = walk(hart, this.bus, page);
    if ('failure' in found || !this.allows(found, kind)) {
      const fault = ('failure' in found && found.failure === 'unreadable' ? ACCESS_FAULTS : PAGE_FAULTS)[kind];
      return { fault, physical: 0, mapping: undefined, source: 'table', cycles: 0 };
    }
    const walked = cycles + shapes.walkCycles * found.steps.length;
    return {
      fault: undefined,
      physical: found.frame * PAGE_SIZE + offset,
      mapping: found,
      source: 'table',
      cycles: walked,
    };
  }

  /** Does to the TLBs and the page table what an access does. Returns whether it missed the first level. */
  use({ mapping: found, source }: Lookup, address: number, kind: AccessKind): boolean {
    if (!found) return false;
    this.observer?.used(found, address);
    if (source === 'first') return false;
    const { id, satp } = this.hart;
    const mapping = source === 'table' ? this.markUsed(found, kind) : found;
    if (source === 'table') {
      this.second?.insert(mapping, satp.asid, id);
      this.misses.walks++;
    }
    (kind === 'fetch' ? this.instructions : this.data).insert(mapping, satp.asid, id);
    if (kind === 'fetch') this.misses.instructions++;
    else this.misses.data++;
    return true;
  }

  /** Whether a TLB entry serves the access without a walk. The first store to a page walks again, to set D. */
  isReady(mapping: Mapping, kind: AccessKind): boolean {
    return this.allows(mapping, kind) && (kind !== 'store' || (mapping.flags & Pte.D) !== 0);
  }

  fence(page: number | undefined, asid: number | undefined): void {
    const fence = { page, asid: asid === undefined ? undefined : asid % 2 ** this.shapes.asidBits };
    for (const tlb of [this.instructions, this.data, this.second]) tlb?.fence(fence, this.hart.id);
    this.observer?.fenced(fence);
  }

  /**
   * Empties the software TLB and closes all code pages, so the next accesses ask the model. This affects only speed.
   */
  flushFastPaths(): void {
    this.softTlb.empty();
    this.pages.closeAll();
  }

  turnOn(): void {
    this.isOn = true;
    this.guards.remove();
    this.onTurnOn();
  }

  reset(): void {
    this.fence(EVERYTHING.page, EVERYTHING.asid);
  }

  /** To be restored after the hart. */
  save(): Restore {
    return saveAll(this.instructions.save(), this.data.save(), saveFields(this.misses), () => {
      this.context = -1;
      this.observer?.fenced(EVERYTHING);
      this.review();
    });
  }

  private allows(mapping: Mapping, kind: AccessKind): boolean {
    const { hart } = this;
    return !refusalOf(mapping, kind, kind === 'fetch' ? hart.privilege : hart.dataPrivilege, hart.csr.mstatus);
  }

  private markUsed(mapping: Mapping, kind: AccessKind): Mapping {
    const bits = Pte.A | (kind === 'store' ? Pte.D : 0);
    if ((mapping.flags & bits) === bits) return mapping;
    const { address, low } = mapping.steps[mapping.steps.length - 1];
    if (!this.bus.memoryAt(address, 1)?.isReadOnly) this.write(address, Uint8Array.of(low | bits));
    return { ...mapping, flags: mapping.flags | bits };
  }

  private review(): void {
    const { privilege, csr, satp, protection } = this.hart;
    if (!satp.isPaged && !protection.isActive && !this.isOn && !this.guards.exist) return;
    const modes = privilege + 4 * this.hart.dataPrivilege + (csr.mstatus & (Mstatus.SUM | Mstatus.MXR));
    const context = modes + protection.version * 2 ** 20;
    if (context === this.context && satp === this.satp) return;
    if (satp !== this.satp) this.observer?.switched();
    this.context = context;
    this.satp = satp;
    this.flushFastPaths();
    if (!this.isOn && (this.translates('load') || !this.guards.review())) this.turnOn();
  }
}
