/**
 * The software TLB: a direct-mapped table in which translated code looks up each load and store inline. It is no part
 * of the simulated hardware. Each entry is also in the modelled TLB, and is allowed in the present mode, so the model
 * has to be asked only when this table misses (Guo and Mullins, 2019).
 */

import { PAGE_SIZE } from '../../hart/paging';
import { highWordOf } from '../../support/address';
import type { LinearMemory } from '../../support/linear-memory';

export const SOFT_TLB_ENTRIES = 1024;
export const ENTRY_SHIFT = 5;
export const SOFT_TLB_BYTES = SOFT_TLB_ENTRIES << ENTRY_SHIFT;
/**
 * An entry's fields. The tags for loads and stores are the page's address plus `tagBitsOf` its memory, so zero matches
 * nothing. The addend turns a virtual address into an offset in the linear memory.
 */
export const SoftTlbField = { load: 0, store: 8, addend: 16, loadRange: 20, storeRange: 24 } as const;

/** Is added to a tag if the entry serves only a range of its page, which is then two halfwords: its start and its length. */
export const HAS_RANGE = PAGE_SIZE / 2;

/** The tags of the other memories would not fit below `HAS_RANGE`, so they get no entries. */
export const MOST_TAGGED_MEMORIES = HAS_RANGE / 16;

/** Translated code is made for one memory's wait states. The low bits stay clear for the test of alignment. */
export const tagBitsOf = (memoryIndex: number): number => 16 * memoryIndex + 1;

/** Bytes of a page. It may run over the page's end and on from its start, and so leave out a hole such as a stack guard. */
export interface PageRange {
  readonly start: number;
  readonly length: number;
}

const WORDS = (1 << ENTRY_SHIFT) / 4;

export class SoftTlb {
  readonly offset: number;
  /** Whether an entry has ever had a range. Until then, translated code does not look for one. */
  hasRanges = false;
  onFirstRange: () => void = () => {};
  private readonly words: Int32Array;
  /** The entries filled since the table was last emptied. Once this list is full, emptying clears the whole table. */
  private filled: number[] = [];

  constructor(linear: LinearMemory) {
    this.offset = linear.allocate(SOFT_TLB_BYTES);
    this.words = linear.words.subarray(this.offset / 4, (this.offset + SOFT_TLB_BYTES) / 4);
  }

  /** An entry always allows loads. */
  fill(page: number, linearOffset: number, memoryIndex: number, loads: PageRange, stores: PageRange | undefined): void {
    const { words } = this;
    const address = page * PAGE_SIZE;
    const at = (page & (SOFT_TLB_ENTRIES - 1)) * WORDS;
    const tag = address | tagBitsOf(memoryIndex);
    const high = highWordOf(address);
    words[at] = tag + this.writeRange(at + SoftTlbField.loadRange / 4, loads);
    words[at + 1] = high;
    words[at + SoftTlbField.store / 4] = stores ? tag + this.writeRange(at + SoftTlbField.storeRange / 4, stores) : 0;
    words[at + SoftTlbField.store / 4 + 1] = high;
    words[at + SoftTlbField.addend / 4] = linearOffset - (address | 0);
    if (this.filled.length < SOFT_TLB_ENTRIES) this.filled.push(at);
  }

  remove(page: number): void {
    this.clear((page & (SOFT_TLB_ENTRIES - 1)) * WORDS);
  }

  empty(): void {
    if (this.filled.length === SOFT_TLB_ENTRIES) this.words.fill(0);
    else for (const at of this.filled) this.clear(at);
    this.filled.length = 0;
  }

  /** Returns what the range adds to its tag. */
  private writeRange(index: number, { start, length }: PageRange): number {
    if (length === PAGE_SIZE) return 0;
    this.words[index] = start | (length << 16);
    if (!this.hasRanges) this.onFirstRange();
    this.hasRanges = true;
    return HAS_RANGE;
  }

  private clear(at: number): void {
    this.words[at] = 0;
    this.words[at + SoftTlbField.store / 4] = 0;
  }
}
