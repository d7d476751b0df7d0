/** A section of one source file: bytes whose number is known, with stretches between them whose size is not yet. */

import { ByteWriter } from '../support/byte-writer';
import { Fault } from './problems';
import type { Span } from './source/text';

export interface SectionFlags {
  readonly isLoaded: boolean;
  readonly isWritable: boolean;
  readonly isCode: boolean;
  readonly isThreadLocal: boolean;
  /** False for `.bss` and its like, which hold only zeros and take no room in the file. */
  readonly hasBytes: boolean;
}

/** A place in a section: after `offset` of its known bytes, and after `rank` of its stretches. */
export interface Position {
  readonly section: Section;
  readonly offset: number;
  readonly rank: number;
}

/** Padding, a branch, or anything else whose size depends on where things come to lie. */
export interface Stretch {
  readonly span: Span;
  /** Its size if it starts this far into the section, going by where everything else lies at present. */
  measure(start: number): number;
  /** Its bytes once all addresses are final. They are repeated to make up its size. */
  fill(size: number, address: number): Uint8Array;
}

export interface PlacedStretch {
  readonly stretch: Stretch;
  readonly offset: number;
  size: number;
  bytes: Uint8Array | undefined;
}

export class Section {
  /** It is that of a `.struct`: it is in no program, and its labels are numbers. */
  isAbsolute = false;
  alignment = 1;
  address = 0;
  /** The number of known bytes. */
  length = 0;
  readonly known = new ByteWriter();
  readonly stretches: PlacedStretch[] = [];
  /** By rank, the total size of the stretches before. */
  readonly shifts: number[] = [0];

  constructor(
    readonly name: string,
    readonly flags: SectionFlags,
    /** Where it is first used. */
    readonly span: Span,
    readonly subsection = 0,
  ) {}

  get here(): Position {
    return { section: this, offset: this.length, rank: this.stretches.length };
  }

  get size(): number {
    return this.length + this.shifts[this.stretches.length];
  }

  /** Adds zeros, and returns where they start. */
  grow(count: number): number {
    if (this.flags.hasBytes) this.known.skip(count);
    this.length += count;
    return this.length - count;
  }

  addStretch(stretch: Stretch): void {
    if (this.isAbsolute) throw new Fault('a size in a .struct must be a constant that is defined above', stretch.span);
    this.stretches.push({ stretch, offset: this.length, size: 0, bytes: undefined });
    this.shifts.push(0);
  }

  /** The bytes at an offset, to be changed once it is linked. Absent if they are outside it, or only partly in a stretch. */
  bytesAt(start: number, size: number): Uint8Array | undefined {
    const { stretches, shifts } = this;
    const startOf = (rank: number): number => stretches[rank].offset + shifts[rank];
    let rank = 0;
    for (let high = stretches.length; rank < high; ) {
      const middle = (rank + high) >>> 1;
      if (startOf(middle) + stretches[middle].size <= start) rank = middle + 1;
      else high = middle;
    }
    const next = stretches.at(rank);
    const [bytes, offset] =
      next && startOf(rank) <= start
        ? [next.bytes?.length === next.size ? next.bytes : undefined, start - startOf(rank)]
        : [this.known.bytes.subarray(0, next?.offset), start - shifts[rank]];
    return bytes && offset >= 0 && offset + size <= bytes.length ? bytes.subarray(offset, offset + size) : undefined;
  }

  /** Copies all of it, once it is linked. */
  writeTo(target: Buffer, start: number): void {
    const { bytes: known } = this.known;
    let copied = 0;
    for (const [rank, { offset, size, bytes }] of this.stretches.entries()) {
      const at = start + offset + this.shifts[rank];
      target.set(known.subarray(copied, offset), at - (offset - copied));
      if (size > 0 && bytes?.length) target.fill(bytes, at, at + size);
      copied = offset;
    }
    target.set(known.subarray(copied), start + copied + this.shifts[this.stretches.length]);
  }
}

export function offsetOf({ section, offset, rank }: Position): number {
  return offset + section.shifts[rank];
}

export function addressOf(position: Position): number {
  return position.section.address + offsetOf(position);
}
