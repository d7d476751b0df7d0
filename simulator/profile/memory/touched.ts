/** Which bytes of one memory have been touched, with a bit for each. */

import type { Span } from '../model';

export class Touched {
  private readonly bits: Uint8Array;

  constructor(readonly span: Span) {
    this.bits = new Uint8Array(Math.ceil(span.size / 8));
  }

  /** Returns false if the address is in some other memory. */
  mark(address: number, size: number): boolean {
    const first = address - this.span.address;
    if (first < 0 || first >= this.span.size) return false;
    for (let byte = first; byte < first + size; byte++) this.bits[byte >>> 3] |= 1 << (byte & 7);
    return true;
  }

  /** By address. */
  *gaps(): Generator<Span> {
    const { bits, span } = this;
    const endOfRun = (from: number, bit: number): number => {
      let byte = from;
      while (byte < span.size) {
        if (byte % 8 === 0 && bits[byte >>> 3] === 255 * bit) byte += 8;
        else if (((bits[byte >>> 3] >> (byte & 7)) & 1) === bit) byte++;
        else break;
      }
      return Math.min(byte, span.size);
    };
    for (let start = endOfRun(0, 1); start < span.size; ) {
      const end = endOfRun(start, 0);
      yield { address: span.address + start, size: end - start };
      start = endOfRun(end, 1);
    }
  }
}
