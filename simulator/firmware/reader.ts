/** A cursor over little-endian binary data that never reads past its end. */

import { addressOfBits } from '../support/address';
import { decodeName } from '../support/files';

/** Data that contradicts its own format. Whoever knows the file turns it into a message. */
export class MalformedError extends Error {}

/** Data that may well be sound, but is in a form that is not read. The message is fit for the user. */
export class UnsupportedError extends MalformedError {}

export class Reader {
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    /** What the data is, for errors. */
    readonly name: string,
    public position = 0,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  i8(): number {
    return this.view.getInt8(this.skip(1));
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  u64(): bigint {
    return this.view.getBigUint64(this.skip(8), true);
  }

  /** An unsigned integer of any size, exact up to 2^53. */
  unsigned(size: number): number {
    if (size === 4) return this.u32();
    return this.take(size).reduceRight((high, byte) => high * 256 + byte, 0);
  }

  /** As `support/address` has it. */
  address(size: number): number {
    return size === 8 ? addressOfBits(this.u64()) : this.unsigned(size);
  }

  uleb(): number {
    return this.leb(false);
  }

  sleb(): number {
    return this.leb(true);
  }

  /** A LEB128 number that may need all of 64 bits. */
  longLeb(signed: boolean): bigint {
    const start = this.position;
    const rounded = this.leb(signed);
    if (this.position - start <= 7) return BigInt(rounded);
    const bytes = this.bytes.subarray(start, this.position);
    const value = bytes.reduceRight((high, byte) => (high << 7n) | BigInt(byte & 0x7f), 0n);
    return signed ? BigInt.asIntN(7 * bytes.length, value) : value;
  }

  take(length: number): Uint8Array {
    const start = this.skip(length);
    return this.bytes.subarray(start, start + length);
  }

  /** Text that ends in a zero byte. */
  string(): string {
    const end = this.bytes.indexOf(0, this.position);
    const bytes = this.take((end < 0 ? this.bytes.length : end) - this.position + 1);
    return decodeName(bytes.subarray(0, -1));
  }

  /** Moves on, and returns the position before. */
  skip(length: number): number {
    const start = this.position;
    if (!(length >= 0 && start >= 0 && start + length <= this.bytes.length)) {
      throw new MalformedError(`${this.name} ends too early`);
    }
    this.position += length;
    return start;
  }

  private leb(signed: boolean): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 128; scale *= 128) {
      const byte = this.u8();
      if (byte < 0x80) return value + (signed && byte & 0x40 ? byte - 0x80 : byte) * scale;
      value += (byte & 0x7f) * scale;
    }
    throw new MalformedError(`${this.name} holds a number that is too long`);
  }
}
