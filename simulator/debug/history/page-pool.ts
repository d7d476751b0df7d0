/** Room for the copies of pages that snapshots hold. A buffer of its own for each would cost more than the copying. */

import { PAGE_SHIFT } from '../../engine/memory/dirty-pages';

const PAGE = 1 << PAGE_SHIFT;
const PAGES_IN_SLAB = 64;

export const ZERO_PAGE = new Uint8Array(PAGE);

export class PagePool {
  private readonly free: Uint8Array[] = [];

  copyOf(bytes: Uint8Array): Uint8Array {
    // The last page of a memory may be short.
    if (bytes.length !== PAGE) return bytes.slice();
    if (this.free.length === 0) this.grow();
    const page = this.free.pop() as Uint8Array;
    page.set(bytes);
    return page;
  }

  /** The copy must not be used afterwards. */
  release(page: Uint8Array): void {
    if (page.length === PAGE) this.free.push(page);
  }

  private grow(): void {
    const slab = new ArrayBuffer(PAGES_IN_SLAB * PAGE);
    for (let at = 0; at < slab.byteLength; at += PAGE) this.free.push(new Uint8Array(slab, at, PAGE));
  }
}
