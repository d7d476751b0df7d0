/** The parts of the linear memory that belong to translated code: the fuel, cost tables and profile counters. */

import type { LinearMemory } from '../../../support/linear-memory';
import { addStalls } from '../../../timing/stalls';
import type { EventCounter } from '../../instrumentation/event-counter';
import type { Charge } from './fuel';
import { QueuedWrites, WRITE_QUEUE_BYTES } from './queued-writes';
import { STEADY_READ_BYTES, SteadyReads } from './steady-reads';

const TABLE_BYTES = 1 << 16;
const COUNTERS = 1 << 19;

export const WORKSPACE_BYTES = 128 + STEADY_READ_BYTES + WRITE_QUEUE_BYTES + TABLE_BYTES + 8 * COUNTERS;

/** A profile counter. Each count stands for one run of its charges. */
export interface Counter {
  readonly offset: number;
  readonly charges: readonly Charge[];
}

export class Workspace {
  /** Where the fuel is handed between translated code and the run loop. */
  readonly fuelOffset: number;
  /** Where the cycle at which the fuel runs out is kept. */
  readonly endOffset: number;
  /** Four doublewords, for what translated code passes to the host and gets back. */
  readonly scratchOffset: number;
  readonly steadyReads: SteadyReads;
  readonly queuedWrites: QueuedWrites;
  private readonly tablesOffset: number;
  private readonly countersOffset: number;
  private readonly tables = new Map<string, number>();
  private tableBytes = 0;
  private countersMade = 0;
  private readonly freeCounters: number[] = [];

  constructor(
    private readonly linear: LinearMemory,
    private readonly ledger: EventCounter | undefined,
  ) {
    this.fuelOffset = linear.allocate(48);
    this.scratchOffset = this.fuelOffset + 16;
    this.endOffset = this.fuelOffset + 8;
    this.steadyReads = new SteadyReads(linear);
    this.queuedWrites = new QueuedWrites(linear);
    this.tablesOffset = linear.allocate(TABLE_BYTES);
    this.countersOffset = linear.allocate(8 * COUNTERS);
  }

  /** The parts that nothing has written yet, which are most of it. */
  get unused(): { start: number; size: number }[] {
    const { tablesOffset, tableBytes, countersOffset, countersMade } = this;
    return [
      { start: tablesOffset + tableBytes, size: TABLE_BYTES - tableBytes },
      { start: countersOffset + 8 * countersMade, size: 8 * (COUNTERS - countersMade) },
    ];
  }

  get fuel(): number {
    return this.linear.readCount(this.fuelOffset);
  }

  set fuel(fuel: number) {
    this.linear.writeCount(this.fuelOffset, fuel);
  }

  refuel(fuel: number, end: number): void {
    this.fuel = fuel;
    this.steadyReads.forget();
    this.linear.writeCount(this.endOffset, end);
  }

  /** The offset of a table that holds these numbers as words. A core has only a handful of different tables. */
  table(values: readonly number[]): number {
    const key = values.join();
    let offset = this.tables.get(key);
    if (offset === undefined) {
      offset = this.tablesOffset + this.tableBytes;
      this.tableBytes += 4 * values.length;
      if (this.tableBytes > TABLE_BYTES) throw new Error('the timing model has too many cost tables');
      this.linear.words.set(values, offset / 4);
      this.tables.set(key, offset);
    }
    return offset;
  }

  createCounter(charges: readonly Charge[]): Counter {
    if (this.freeCounters.length === 0 && this.countersMade === COUNTERS) throw new Error('out of profile counters');
    return { offset: this.freeCounters.pop() ?? this.countersOffset + 8 * this.countersMade++, charges };
  }

  /** Moves a counter's count into the tallies of its instructions. */
  collect({ offset, charges }: Counter): void {
    const count = this.linear.readCount(offset);
    if (count === 0) return;
    addToTallies(charges, count);
    this.ledger?.addCharges(charges, count, true);
    this.linear.writeCount(offset, 0);
  }

  release(counter: Counter): void {
    this.collect(counter);
    this.freeCounters.push(counter.offset);
  }
}

export function addToTallies(charges: readonly Charge[], times: number): void {
  for (const { instruction, cycles, retired, stalls } of charges) {
    if (stalls) addStalls(instruction.tally, stalls, times);
    instruction.tally.cycles += times * cycles;
    instruction.tally.instructions += times * retired;
  }
}
