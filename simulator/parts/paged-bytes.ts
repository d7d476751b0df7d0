/** The contents of a memory chip. It starts erased, and a snapshot shares every page that is not written afterwards. */

import type { Restore } from '../support/saving';

const PAGE = 4096;
export const ERASED = 0xff;

export class PagedBytes {
  private pages = new Map<number, Uint8Array>();
  /** The pages that no snapshot has, which may be changed in place. */
  private readonly own = new Set<number>();

  read(offset: number): number {
    return this.pages.get(Math.floor(offset / PAGE))?.[offset % PAGE] ?? ERASED;
  }

  write(offset: number, bytes: Uint8Array): void {
    for (const [index, byte] of bytes.entries()) this.ownPage(offset + index)[(offset + index) % PAGE] = byte;
  }

  save(): Restore {
    const saved = new Map(this.pages);
    this.own.clear();
    return () => {
      this.pages = new Map(saved);
      this.own.clear();
    };
  }

  private ownPage(offset: number): Uint8Array {
    const number = Math.floor(offset / PAGE);
    if (!this.own.has(number)) {
      this.pages.set(number, this.pages.get(number)?.slice() ?? new Uint8Array(PAGE).fill(ERASED));
      this.own.add(number);
    }
    return this.pages.get(number) as Uint8Array;
  }
}
