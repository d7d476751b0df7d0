/**
 * Bounds what is built from one file. Its parts refer to strings, lists and tables by offset, and any number of them may
 * name the same bytes, so checking each length against the file does not bound their sum.
 */

import { MalformedError, type Reader } from './reader';

/** In bytes of memory. */
const FOR_ANY_FILE = 32 * 2 ** 20;
const FOR_EACH_BYTE = 256;
/** Roughly what a small object takes. */
export const OBJECT_SIZE = 48;

export class Allowance {
  private left: number;

  constructor(fileSize: number) {
    this.left = FOR_ANY_FILE + FOR_EACH_BYTE * fileSize;
  }

  /** Only for what is kept, so that asking again costs nothing. */
  spend(bytes: number, source: string): void {
    this.left -= bytes;
    if (this.left < 0) throw new MalformedError(`${source} describes far more than a file of this size can hold`);
  }
}

/** Strings by their offset. Each is decoded and paid for once. */
export class StringTable {
  private readonly known = new Map<number, string>();

  constructor(
    private readonly reader: Reader,
    private readonly allowance: Allowance,
  ) {}

  at(offset: number): string {
    const known = this.known.get(offset);
    if (known !== undefined) return known;
    const { reader, allowance } = this;
    allowance.spend(OBJECT_SIZE, reader.name);
    const end = reader.bytes.indexOf(0, offset);
    allowance.spend(Math.max(0, (end < 0 ? reader.bytes.length : end) - offset), reader.name);
    reader.position = offset;
    const text = reader.string();
    this.known.set(offset, text);
    return text;
  }
}
