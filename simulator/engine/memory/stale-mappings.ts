/**
 * Notices a page that is used after its translation has changed, with no `sfence.vma` between. It remembers every translation
 * that a hart has used, as a TLB without limit would, so a report does not depend on what the modelled one has evicted.
 */

import type { Bus } from '../../board/bus';
import type { Hart } from '../../hart/hart';
import { type Mapping, Pte, walk } from '../../hart/paging';
import type { MappingObserver, Mmu } from './mmu';
import type { ShadowMemory } from './shadow-memory';
import { type Fence, isFenced } from './tlb';

/** Beyond this many translations for one hart, all are forgotten. */
const MOST_REMEMBERED = 1 << 16;
const PERMISSIONS = Pte.R | Pte.W | Pte.X;

/** The instruction that changed a translation. */
export interface Culprit {
  readonly hartId: number;
  readonly pc: number;
}

export interface StaleUse {
  readonly hart: Hart;
  readonly address: number;
  readonly culprit: Culprit;
  /** The address of the page table entry that the culprit stored to. Absent if it wrote `satp`. */
  readonly entry: number | undefined;
}

export class StaleMappings {
  /** Called once for each culprit. */
  onUse: (use: StaleUse) => void = () => {};
  /** The last store to each page table entry that has been walked, by the entry's address. */
  private readonly stores = new Map<number, Culprit | undefined>();
  private readonly reported = new Set<number>();
  private readonly mmus: Mmu[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly shadow: ShadowMemory,
    private readonly runningHart: () => Hart,
  ) {}

  follow(hart: Hart, mmu: Mmu): void {
    const used = new Map<string, Mapping>();
    let switcher: Culprit = { hartId: hart.id, pc: hart.pc };
    const observer: MappingObserver = {
      used: (mapping, address) => {
        const key = `${mapping.page} ${mapping.flags & Pte.G ? 'global' : hart.satp.asid}`;
        const first = used.get(key);
        if (first) this.check(hart, first, address, switcher);
        else this.remember(hart, used, key, mapping);
      },
      fenced(fence: Fence) {
        for (const [key, mapping] of used) if (isFenced(mapping, fence)) used.delete(key);
        mmu.flushFastPaths();
      },
      switched() {
        switcher = { hartId: hart.id, pc: hart.pc };
      },
    };
    mmu.observer = observer;
    this.mmus.push(mmu);
  }

  private remember(hart: Hart, used: Map<string, Mapping>, key: string, mapping: Mapping): void {
    if (used.size === MOST_REMEMBERED) used.clear();
    used.set(key, mapping);
    for (const { address } of mapping.steps) {
      if (this.stores.has(address)) continue;
      this.stores.set(address, undefined);
      this.shadow.watch(address, hart.isa.xlen / 8, () => {
        const { id, pc } = this.runningHart();
        this.stores.set(address, { hartId: id, pc });
        for (const mmu of this.mmus) mmu.flushFastPaths();
      });
    }
  }

  /** An entry that only allows more than it did is harmless: at worst it causes a page fault. */
  private check(hart: Hart, old: Mapping, address: number, switcher: Culprit): void {
    const now = walk(hart, this.bus, old.page);
    const isSame =
      !('failure' in now) &&
      now.frame === old.frame &&
      !(old.flags & ~now.flags & PERMISSIONS) &&
      !((old.flags ^ now.flags) & Pte.U);
    if (isSame) return;
    // The old and the new walk diverge at the entry that has changed, or at the root.
    const changed = old.steps.findLast(({ address: at }, index) => now.steps[index]?.address === at);
    const culprit = changed ? this.stores.get(changed.address) : switcher;
    if (!culprit || this.reported.has(culprit.pc)) return;
    this.reported.add(culprit.pc);
    this.onUse({ hart, address, culprit, entry: changed?.address });
  }
}
