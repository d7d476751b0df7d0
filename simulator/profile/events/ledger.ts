/** Counts one hart's events by the address of the instruction that caused them. It knows no prices. */

import type { Memory } from '../../board/bus';
import type { CacheKind, EventCounter, Occurrence } from '../../engine/instrumentation/event-counter';
import type { Predecoded } from '../../engine/predecoded';
import type { Tally } from '../../engine/tallies';
import type { Charge } from '../../engine/translator/runtime/fuel';
import type { LinearMemory } from '../../support/linear-memory';
import type { Restore } from '../../support/saving';
import type { Catalogue, EventId } from './catalogue';
import type { Counts } from './counts';

export class Ledger implements EventCounter {
  keepsSums = false;
  readonly sumsOffset: number;
  unsummed: readonly Occurrence[] = [];
  /** For each address, the index into `cells` of each event that it has had. */
  private readonly places = new Map<Tally, Map<number, number>>();
  private readonly cells: number[] = [];
  /** Pairs of an event and its count, which are added once the instruction that is being interpreted completes. */
  private readonly pending: number[] = [];

  constructor(
    readonly catalogue: Catalogue,
    private readonly linear: LinearMemory,
  ) {
    this.sumsOffset = linear.allocate(Ledger.bytesFor(catalogue));
  }

  static bytesFor({ events }: Catalogue): number {
    return 8 * events.length;
  }

  /** The bytes that `save` takes. */
  get savedSize(): number {
    return 8 * this.cells.length;
  }

  begin(): void {
    if (this.pending.length > 0) this.pending.length = 0;
  }

  /** An event of a memory itself, or of a device. */
  noteEvent(kind: 'memory' | 'device', name: string, event: string, times: number): void {
    this.note(this.catalogue.ofPart(kind, name, event), times);
  }

  noteAccess(memory: Memory, isStore: boolean): void {
    const { load, store } = this.catalogue.ofMemory(memory);
    for (const event of isStore ? store : load) this.note(event, 1);
  }

  noteDeviceAccess(device: string, isStore: boolean): void {
    this.noteEvent('device', device, isStore ? 'write' : 'read', 1);
  }

  retire(instruction: Predecoded): void {
    const { pending } = this;
    for (const event of this.fixedEventsOf(instruction)) this.add(instruction, event, 1);
    for (let at = 0; at < pending.length; at += 2) this.add(instruction, pending[at], pending[at + 1]);
    this.begin();
  }

  fill(instruction: Predecoded, cache: CacheKind, memory: Memory, lines: number): void {
    for (const [event, times] of this.catalogue.ofMemory(memory).fill[cache])
      this.add(instruction, event, lines * times);
  }

  missTlb(instruction: Predecoded): void {
    this.add(instruction, this.catalogue.tlbMiss, 1);
  }

  sleep(instruction: Predecoded, cycles: number): void {
    this.add(instruction, this.catalogue.asleep, cycles);
  }

  private add({ tally }: Predecoded, event: EventId, times: number): void {
    if (event === undefined) return;
    this.addToAddress(tally, event, times);
    if (this.keepsSums) this.linear.addToCount(this.sumsOffset + 8 * event, times);
  }

  addCharges(charges: readonly Charge[], times: number, isSummed: boolean): void {
    for (const charge of charges) {
      for (const [event, each] of this.eventsOf(charge)) {
        if (isSummed) this.addToAddress(charge.instruction.tally, event, times * each);
        else this.add(charge.instruction, event, times * each);
      }
    }
  }

  sumOf(charges: readonly Charge[]): Occurrence[] {
    const sums = new Map<number, number>();
    for (const [event, times] of charges.flatMap((charge) => this.eventsOf(charge)))
      sums.set(event, (sums.get(event) ?? 0) + times);
    return [...sums];
  }

  /** The sums as they are now. */
  readonly read = (): Counts => {
    const counts = new Float64Array(this.catalogue.events.length);
    for (let event = 0; event < counts.length; event++)
      counts[event] = this.linear.readCount(this.sumsOffset + 8 * event);
    for (const [event, times] of this.unsummed) counts[event] += times;
    return counts;
  };

  /** The events of one address, without those that follow from the time. */
  at(tally: Tally): Occurrence[] {
    const all = Array.from(this.places.get(tally) ?? [], ([event, cell]): Occurrence => [event, this.cells[cell]]);
    return all.filter(([, times]) => times > 0);
  }

  /** Forgets the events of each address. The sums go on, since only their differences are read. */
  clear(): void {
    this.cells.fill(0);
  }

  /** The running sums are not saved, and neither are the call stacks that read them. */
  save(): Restore {
    const { cells } = this;
    const saved = Float64Array.from(cells);
    return () => {
      for (let cell = 0; cell < cells.length; cell++) cells[cell] = saved[cell] ?? 0;
    };
  }

  private note(event: EventId, times: number): void {
    if (event !== undefined) this.pending.push(event, times);
  }

  private fixedEventsOf(instruction: Predecoded): readonly number[] {
    instruction.events ??= this.catalogue.ofInstruction(instruction);
    return instruction.events;
  }

  private eventsOf({ instruction, retired, memory }: Charge): Occurrence[] {
    if (retired === 0) return [];
    const { loads, accesses } = instruction;
    const { load = [], store = [] } = memory ? this.catalogue.ofMemory(memory) : {};
    const each = (events: readonly number[], times: number): Occurrence[] =>
      times > 0 ? events.map((event) => [event, times]) : [];
    return [...each(this.fixedEventsOf(instruction), 1), ...each(load, loads), ...each(store, accesses - loads)];
  }

  private addToAddress(tally: Tally, event: number, times: number): void {
    let places = this.places.get(tally);
    if (!places) {
      places = new Map();
      this.places.set(tally, places);
    }
    const cell = places.get(event);
    if (cell === undefined) places.set(event, this.cells.push(times) - 1);
    else this.cells[cell] += times;
  }
}
