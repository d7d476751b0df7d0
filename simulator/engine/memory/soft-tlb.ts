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
 * An entry's fields. The tags for loads and stores are the page's address plus one, so zero matches nothing. The addend
 * turns a virtual address into an offset in the linear memory.
 */
export const SoftTlbField = { load: 0, store: 8, addend: 16 } as const;

const WORDS = (1 << ENTRY_SHIFT) / 4;

export class SoftTlb {
  readonly offset: number;
  private readonly words: Int32Array;
  /** The entries filled since the table was last emptied. Once this list is full, emptying clears the whole table. */
  private filled: number[] = [];

  constructor(linear: LinearMemory) {
    this.offset = linear.allocate(SOFT_TLB_BYTES);
    this.words = linear.words.subarray(this.offset / 4, (this.offset + SOFT_TLB_BYTES) / 4);
  }

  /** An entry always allows loads. */
  fill(page: number, linearOffset: number, allowsStores: boolean): void {
    const { words } = this;
    const address = page * PAGE_SIZE;
    const at = (page & (SOFT_TLB_ENTRIES - 1)) * WORDS;
    const [low, high] = [address | 1, highWordOf(address)];
    words[at] = low;
    words[at + 1] = high;
    words[at + SoftTlbField.store / 4] = allowsStores ? low : 0;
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

  private clear(at: number): void {
    this.words[at] = 0;
    this.words[at + SoftTlbField.store / 4] = 0;
  }
}
