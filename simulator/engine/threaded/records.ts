/** The records of one hart's threaded code, and the room that they have in the linear memory. */

import type { LinearMemory } from '../../support/linear-memory';
import type { TimingState } from '../../timing/model';
import type { Predecoded } from '../predecoded';
import { ANNEX, BUCKETS, MOST_RECORDS, Operation, RECORD_BYTES, RecordField } from './layout';
import { type RecordKind, ThreadedRecord } from './record';

/** Enough to get from any record to the next instruction. */
const RESERVE = 64;

export class Records {
  readonly bucketsOffset: number;
  /** In the order of their offsets. The first is the shared lookup. */
  readonly all: ThreadedRecord[] = [];
  private readonly offset: number;

  constructor(
    private readonly linear: LinearMemory,
    afterJump: TimingState,
  ) {
    this.bucketsOffset = linear.allocate(4 * BUCKETS);
    this.offset = linear.allocate(2 * ANNEX);
    this.create('lookup', undefined, afterJump);
    linear.bytes[this.offset + RecordField.operation] = Operation.lookup;
  }

  get sharedLookup(): ThreadedRecord {
    return this.all[0];
  }

  get isFull(): boolean {
    return this.all.length > MOST_RECORDS - RESERVE;
  }

  /** The parts of the linear memory that are all zeros. */
  get unused(): { start: number; size: number }[] {
    const used = RECORD_BYTES * this.all.length;
    const buckets = this.all.length === 1 ? [{ start: this.bucketsOffset, size: 4 * BUCKETS }] : [];
    return [...buckets, ...[0, ANNEX].map((part) => ({ start: this.offset + part + used, size: ANNEX - used }))];
  }

  /** The record that holds an offset of the linear memory. */
  at(offset: number): ThreadedRecord {
    return this.all[((offset - this.offset) / RECORD_BYTES) | 0];
  }

  create(kind: RecordKind, instruction: Predecoded | undefined, state: TimingState): ThreadedRecord {
    const record = new ThreadedRecord(kind, this.offset + RECORD_BYTES * this.all.length, instruction, state);
    this.all.push(record);
    return record;
  }

  /** Makes every lookup fail, so that a translation unit which is running cannot return into threaded code. */
  closeArrivals(): void {
    this.linear.zero(this.bucketsOffset, 4 * BUCKETS);
  }

  /** Removes all but the shared lookup. */
  clear(): void {
    const { all, linear } = this;
    for (const { instruction } of all) if (instruction) instruction.record = undefined;
    for (const part of [0, ANNEX]) linear.zero(this.offset + part + RECORD_BYTES, RECORD_BYTES * (all.length - 1));
    all.length = 1;
    this.closeArrivals();
  }
}
