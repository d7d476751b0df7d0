/** A growing buffer of little-endian data. */

export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(256);

  /** What has been written. It shares the buffer, so a change to it shows until the next write. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  u8(...values: number[]): this {
    for (const value of values) this.integer(value, 1);
    return this;
  }

  u16(...values: number[]): this {
    for (const value of values) this.integer(value, 2);
    return this;
  }

  u32(...values: number[]): this {
    for (const value of values) this.integer(value, 4);
    return this;
  }

  /** The low `size` bytes of a value. */
  integer(value: number | bigint, size: number): this {
    this.patch(this.skip(size), value, size);
    return this;
  }

  patch(offset: number, value: number | bigint, size: number): void {
    for (let index = 0; index < size; index += 4) {
      const isWord = typeof value === 'number' && size <= 4;
      const word = isWord ? value : Number(BigInt.asUintN(32, BigInt(value) >> BigInt(8 * index)));
      for (let byte = 0; byte < 4 && index + byte < size; byte++)
        this.buffer[offset + index + byte] = word >> (8 * byte);
    }
  }

  append(bytes: Uint8Array): this {
    const offset = this.skip(bytes.length);
    this.buffer.set(bytes, offset);
    return this;
  }

  /** Repeats a pattern from `offset` to the end. */
  fillFrom(offset: number, pattern: Uint8Array): void {
    Buffer.from(this.buffer.buffer).fill(pattern, offset, this.length);
  }

  /** UTF-8, with a zero after it. */
  string(text: string): this {
    return this.append(Buffer.from(`${text}\0`));
  }

  /** DWARF's LEB128, padded to at least `size` bytes. */
  leb(value: number | bigint, isSigned = false, size = 1): this {
    let rest = isSigned ? BigInt(value) : BigInt.asUintN(64, BigInt(value));
    for (let count = 1; ; count++) {
      const low = Number(rest & 0x7fn);
      rest >>= 7n;
      const isLast = count >= size && rest === (isSigned && low & 0x40 ? -1n : 0n);
      this.u8(isLast ? low : low | 0x80);
      if (isLast) return this;
    }
  }

  alignTo(alignment: number): this {
    this.skip(paddingTo(alignment, this.length));
    return this;
  }

  /** What `write` writes, after a word that gives its length. */
  counted(write: () => void): this {
    const offset = this.skip(4);
    write();
    this.patch(offset, this.length - offset - 4, 4);
    return this;
  }

  /** Adds zeros, and returns where they start. */
  skip(count: number): number {
    const offset = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.buffer.length));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return offset;
  }
}

/** The bytes from `offset` to the next multiple of `alignment`. */
export function paddingTo(alignment: number, offset: number): number {
  return (alignment - (offset % alignment)) % alignment;
}
