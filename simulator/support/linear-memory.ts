/**
 * The one WebAssembly memory of a machine. Registers and RAM live in it, so that both engines work on the same bytes.
 * It never grows, which keeps views valid. Pages that are never written take no physical memory.
 */

import { bytesOf, integerOf } from './bytes';

const PAGE = 65536;
const ALIGNMENT = 64;
const ZEROS = new Uint8Array(4096);

export class LinearMemory {
  /** @internal */
  readonly memory: WebAssembly.Memory;
  readonly pages: number;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doublewords: BigUint64Array;
  readonly view: DataView;
  private used = 0;

  constructor(capacity: number) {
    this.pages = Math.ceil(capacity / PAGE);
    // V8 counts an unshared memory as used in full, and answers with a collection that costs 10 ms at start-up.
    this.memory = new WebAssembly.Memory({ initial: this.pages, maximum: this.pages, shared: true });
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.doublewords = new BigUint64Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }

  /** Returns the offset of `size` zeroed bytes. */
  allocate(size: number): number {
    const offset = this.used;
    this.used += Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    if (this.used > this.bytes.length) throw new Error('the linear memory was sized too small');
    return offset;
  }

  /** Takes back all that was allocated, and zeroes it, but for the spans that the caller knows to be zero. */
  startAgain(zeroed: readonly { start: number; size: number }[]): void {
    let from = 0;
    for (const { start, size } of zeroed.toSorted((a, b) => a.start - b.start)) {
      this.zero(from, start - from);
      from = start + size;
    }
    this.zero(from, this.used - from);
    this.used = 0;
  }

  /** V8 fills shared memory with a number one element at a time. With bytes as the pattern, Node copies blocks. */
  zero(offset: number, size: number): void {
    if (size > 0) Buffer.from(this.bytes.buffer, offset, size).fill(ZEROS);
  }

  /** Reads an aligned 64-bit signed integer that a number can hold. */
  readCount(offset: number): number {
    return this.words[(offset >>> 2) + 1] * 2 ** 32 + (this.words[offset >>> 2] >>> 0);
  }

  writeCount(offset: number, value: number): void {
    this.words[offset >>> 2] = value;
    this.words[(offset >>> 2) + 1] = Math.floor(value / 2 ** 32);
  }

  addToCount(offset: number, amount: number): void {
    this.writeCount(offset, this.readCount(offset) + amount);
  }

  /** Reads a little-endian unsigned integer of any size. */
  readInteger(offset: number, size: number): bigint {
    return integerOf(this.bytes.subarray(offset, offset + size));
  }

  writeInteger(offset: number, size: number, value: bigint): void {
    if (value === 0n) this.bytes.fill(0, offset, offset + size);
    else this.bytes.set(bytesOf(value, size), offset);
  }
}
