/** The pages that decoded instructions come from, once addresses are translated or protected. */

import type { LinearMemory } from '../../support/linear-memory';

/** Beyond this many pages, all decoded code is forgotten. */
export const MOST_CODE_PAGES = 1 << 16;

/**
 * A page is _open_ while the hart may run anything in it with no further check: it is mapped to `frame`, executable,
 * and in the modelled TLB. This is the software TLB's counterpart for fetches.
 */
export interface CodePage {
  readonly page: number;
  frame: number;
  isOpen: boolean;
  /** Where translated code finds `isOpen`, as a byte of the linear memory. */
  readonly flagOffset: number;
}

export class CodePages {
  private readonly byPage = new Map<number, CodePage>();
  private readonly byFrame = new Map<number, Set<CodePage>>();
  private readonly opened = new Set<CodePage>();
  private readonly flagsOffset: number;

  constructor(private readonly linear: LinearMemory) {
    this.flagsOffset = linear.allocate(MOST_CODE_PAGES);
  }

  get isFull(): boolean {
    // One instruction can span two pages.
    return this.byPage.size >= MOST_CODE_PAGES - 2;
  }

  get(page: number): CodePage | undefined {
    return this.byPage.get(page);
  }

  inFrame(frame: number): Iterable<CodePage> {
    return this.byFrame.get(frame) ?? [];
  }

  /** Makes the page, or moves it to another frame. */
  place(page: number, frame: number): CodePage {
    const found = this.byPage.get(page) ?? {
      page,
      frame,
      isOpen: false,
      flagOffset: this.flagsOffset + this.byPage.size,
    };
    this.close(page);
    this.byFrame.get(found.frame)?.delete(found);
    found.frame = frame;
    this.byPage.set(page, found);
    this.byFrame.set(frame, (this.byFrame.get(frame) ?? new Set()).add(found));
    return found;
  }

  open(page: CodePage): void {
    this.mark(page, true);
    this.opened.add(page);
  }

  close(number: number): void {
    const page = this.byPage.get(number);
    if (page && this.opened.delete(page)) this.mark(page, false);
  }

  closeAll(): void {
    if (this.opened.size === 0) return;
    for (const page of this.opened) this.mark(page, false);
    this.opened.clear();
  }

  clear(): void {
    this.closeAll();
    this.byPage.clear();
    this.byFrame.clear();
  }

  private mark(page: CodePage, isOpen: boolean): void {
    page.isOpen = isOpen;
    this.linear.bytes[page.flagOffset] = Number(isOpen);
  }
}
