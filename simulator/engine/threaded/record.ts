/** What the host knows about a record of threaded code, and how its counts reach the instructions' own. */

import type { LinearMemory } from '../../support/linear-memory';
import type { Cost, TimingState } from '../../timing/model';
import { addStalls } from '../../timing/stalls';
import type { Predecoded } from '../predecoded';
import type { HandoverSite } from '../translator/runtime/handover';
import { addToTallies } from '../translator/runtime/workspace';
import type { Form } from './forms';
import { AnnexField, EDGE_BYTES, EdgeField, RecordField } from './layout';
import type { MemoryDescriptors } from './memories';

/**
 * After an `instruction` may come its `predictor`, the `lookup` of an indirect jump and an `arrival`, and a `transfer`
 * for the call tracker, in that order.
 */
export type RecordKind = 'instruction' | 'predictor' | 'lookup' | 'arrival' | 'transfer';

/** An edge that has been linked. */
export interface Link {
  /** The edge's budget when its uses were last collected. */
  budget: number;
  /** Present if the record's instruction completes on this edge. */
  readonly cost: Cost | undefined;
  readonly taken: boolean;
  /** Present if the edge issues the next instruction. */
  readonly next: Predecoded | undefined;
  readonly wait: Cost | undefined;
}

export class ThreadedRecord {
  /** The record of the same instruction in another timing state. */
  sibling: ThreadedRecord | undefined = undefined;
  /** The instruction's record, for the kinds that follow it. */
  owner: ThreadedRecord = this;
  /** For an instruction: the records of the other kinds that follow it. */
  dependents: ThreadedRecord[] | undefined = undefined;
  first: Link | undefined = undefined;
  second: Link | undefined = undefined;
  /** Absent if the instruction is left to the JavaScript interpreter. */
  form: Form | undefined = undefined;
  /** For an arrival that serves an exit of a translation unit. */
  site: HandoverSite | undefined = undefined;
  /** It will get a handler once a table of its costs by the timed operand is worth making. */
  awaitsTable = false;
  /** Whether the instruction has jumped, for the kinds that follow it. */
  taken = false;
  /** A signed word: where the jump goes, if the record knows. */
  target = 0;
  timedOperand = 0;

  constructor(
    readonly kind: RecordKind,
    readonly offset: number,
    /** Absent for the shared lookup and its arrivals, which serve every return. */
    readonly instruction: Predecoded | undefined,
    readonly state: TimingState,
  ) {}

  edgeOffset(side: number): number {
    return this.offset + RecordField.edges + side * EDGE_BYTES;
  }
}

/** Empties the counters of records into the tallies, and into what the translator wants to know. */
export class Collector {
  /** The instructions that have been collected. */
  instructions = 0;

  constructor(
    private readonly linear: LinearMemory,
    private readonly memories: MemoryDescriptors,
    private readonly isProfiled: boolean,
  ) {}

  collectInstruction({ record: first }: Predecoded): void {
    for (let record = first; record; record = record.sibling) {
      this.collect(record);
      if (record.dependents) for (const dependent of record.dependents) this.collect(dependent);
    }
  }

  collect(record: ThreadedRecord): void {
    const { first, second, form } = record;
    const times = (first ? this.collectEdge(record, first, 0) : 0) + (second ? this.collectEdge(record, second, 1) : 0);
    if (times > 0 && form) this.collectAnnex(record);
  }

  private collectEdge(record: ThreadedRecord, link: Link, side: number): number {
    const budget = this.linear.words[(record.edgeOffset(side) + EdgeField.budget) >> 2];
    const times = link.budget - budget;
    if (times === 0) return 0;
    link.budget = budget;
    const { instruction } = record;
    const { cost, next, wait } = link;
    if (instruction && record.kind === 'arrival') instruction.noteTarget(record.target >>> 0, times);
    if (instruction && cost) {
      this.instructions += times;
      instruction.executions += times;
      instruction.countdown = Math.max(0, instruction.countdown - times);
      if (link.taken) instruction.timesTaken += times;
      if (this.isProfiled) instruction.tally.instructions += times;
      this.charge(instruction, cost, times);
    }
    if (record.site && this.isProfiled) addToTallies(record.site.uncounted, times);
    if (next && wait) this.charge(next, wait, times);
    return times;
  }

  private charge({ tally }: Predecoded, { cycles, stalls }: Cost, times: number): void {
    if (!this.isProfiled) return;
    tally.cycles += times * cycles;
    if (stalls) addStalls(tally, stalls, times);
  }

  private collectAnnex(record: ThreadedRecord): void {
    const { linear } = this;
    const { words } = linear;
    const { offset } = record;
    const instruction = record.instruction as Predecoded;
    const { behaviour } = record.form as Form;
    if (behaviour.timedOperand) instruction.tally.cycles += this.take(offset + AnnexField.extra);
    if (behaviour.actions.length + behaviour.stores.length === 0) return;
    const waited = this.take(offset + AnnexField.waited);
    instruction.tally.cycles += waited;
    instruction.tally.waitState += waited;
    const switches = words[(offset + AnnexField.switches) >> 2];
    if (switches === 0) return;
    words[(offset + AnnexField.switches) >> 2] = 0;
    const binding = behaviour.stores.length > 0 ? RecordField.storesTo : RecordField.loadsFrom;
    for (const field of [AnnexField.leftMemory, binding]) {
      const memory = this.memories.memoryOf(words[(offset + field) >> 2]);
      if (memory) instruction.noteMemory(memory);
    }
    instruction.lowestAccess = Math.min(instruction.lowestAccess, words[(offset + AnnexField.lowestAccess) >> 2]);
    // The first access of each kind has no memory to change from.
    instruction.memoryChanges += Math.max(0, switches - 2);
  }

  private take(sum: number): number {
    const value = this.linear.readCount(sum);
    if (value !== 0) this.linear.writeCount(sum, 0);
    return value;
  }
}
