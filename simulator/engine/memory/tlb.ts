/** One modelled TLB. It replaces the oldest entry of a set, so a hit changes nothing and need not reach the model. */

import { type Mapping, Pte } from '../../hart/paging';
import type { Restore } from '../../support/saving';
import type { TlbShape } from '../../timing/tlb-shape';

/** The operands of `sfence.vma`. One that is absent stands for all. */
export interface Fence {
  readonly page: number | undefined;
  readonly asid: number | undefined;
}

export function isFenced({ page, extent, flags, asid }: Mapping, fence: Fence): boolean {
  const hasPage = fence.page === undefined || Math.floor(fence.page / extent) === Math.floor(page / extent);
  return hasPage && (fence.asid === undefined || (asid === fence.asid && !(flags & Pte.G)));
}

const VACANT = -1;
const PRESENCE_MASK = 1023;

export class Tlb {
  onEvict: (page: number) => void = () => {};
  private readonly ways: number;
  private readonly setMask: number;
  private readonly entries: (Mapping | undefined)[];
  /** The page of each entry, which is quicker to search. */
  private readonly pages: Float64Array;
  /** The way that each set fills next: a vacant one, or else that of its oldest entry. A set is a ring. */
  private readonly nextWays: Int32Array;
  /** The number of entries with each value in the low bits of their page. It lets most misses skip the search. */
  private readonly presence = new Int32Array(PRESENCE_MASK + 1);
  private isUsed = false;

  /** Without `tellsHartsApart`, an entry serves every hart. */
  constructor(
    { entries, ways = entries }: TlbShape,
    private readonly tellsHartsApart = false,
  ) {
    this.ways = ways;
    this.setMask = entries / ways - 1;
    this.entries = new Array(entries).fill(undefined);
    this.pages = new Float64Array(entries).fill(VACANT);
    this.nextWays = new Int32Array(entries / ways);
  }

  find(page: number, asid: number, hartId: number): Mapping | undefined {
    const slot = this.slotOf(page, asid, hartId);
    return slot === VACANT ? undefined : this.entries[slot];
  }

  /** The mapping replaces the entry that `find` would give for its page, or else a vacant one, or else the oldest. */
  insert(mapping: Mapping, asid: number, hartId: number): void {
    let slot = this.slotOf(mapping.page, asid, hartId);
    if (slot === VACANT) {
      const set = mapping.page & this.setMask;
      const way = this.nextWays[set];
      this.nextWays[set] = way + 1 === this.ways ? 0 : way + 1;
      slot = set * this.ways + way;
    }
    const evicted = this.pages[slot];
    this.isUsed = true;
    this.put(slot, mapping);
    if (evicted !== VACANT) this.onEvict(evicted);
  }

  fence(fence: Fence, hartId: number): void {
    const { entries, ways, nextWays } = this;
    const goes = (entry: Mapping | undefined): boolean =>
      entry !== undefined && isFenced(entry, fence) && this.serves(entry, hartId);
    for (let slot = this.isUsed ? 0 : entries.length; slot < entries.length; slot++) {
      if (!goes(entries[slot])) continue;
      const set = Math.floor(slot / ways);
      const first = set * ways;
      const byAge = [
        ...entries.slice(first + nextWays[set], first + ways),
        ...entries.slice(first, first + nextWays[set]),
      ];
      const kept = byAge.filter((entry) => entry && !goes(entry));
      for (let way = 0; way < ways; way++) this.put(first + way, kept.at(way));
      nextWays[set] = kept.length;
      for (const entry of byAge) if (entry && goes(entry)) this.onEvict(entry.page);
    }
  }

  /** Restoring does not call `onEvict`, so the software TLB and the open pages must be flushed too. */
  save(): Restore {
    // Most cores never page.
    const [entries, nextWays] = this.isUsed ? [[...this.entries], this.nextWays.slice()] : [];
    return () => {
      if (!this.isUsed) return;
      for (let slot = 0; slot < this.entries.length; slot++) this.put(slot, entries?.[slot]);
      if (nextWays) this.nextWays.set(nextWays);
      else this.nextWays.fill(0);
    };
  }

  private put(slot: number, mapping: Mapping | undefined): void {
    const { pages, presence } = this;
    if (pages[slot] !== VACANT) presence[pages[slot] & PRESENCE_MASK]--;
    if (mapping) presence[mapping.page & PRESENCE_MASK]++;
    pages[slot] = mapping ? mapping.page : VACANT;
    this.entries[slot] = mapping;
  }

  private slotOf(page: number, asid: number, hartId: number): number {
    const { pages, ways } = this;
    if (this.presence[page & PRESENCE_MASK] === 0) return VACANT;
    const first = (page & this.setMask) * ways;
    for (let slot = first; slot < first + ways; slot++) {
      if (pages[slot] !== page) continue;
      const entry = this.entries[slot] as Mapping;
      if ((entry.asid === asid || entry.flags & Pte.G) && this.serves(entry, hartId)) return slot;
    }
    return VACANT;
  }

  private serves(entry: Mapping, hartId: number): boolean {
    return !this.tellsHartsApart || entry.hartId === hartId;
  }
}
