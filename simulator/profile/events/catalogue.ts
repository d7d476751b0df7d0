/** The events that a machine counts: those that its core and its board price, and the phases of devices that split their time. */

import { PHASES, type Phase } from '../../board/phases';
import type { Board } from '../../chips/board';
import { modelOf } from '../../chips/layout';
import { type Core, cachesOf } from '../../cores';
import type { CacheKind, Occurrence } from '../../engine/instrumentation/event-counter';
import type { Predecoded } from '../../engine/predecoded';
import { uncompressed } from '../../timing/repriced';
import type { CacheShape } from '../../timing/settings';

export interface CountedEvent {
  readonly name: string;
  /** In picojoules. Absent for an event that is counted for another reason than its energy. */
  readonly price: number | undefined;
}

/** An index into `events`, or nothing for what is not counted. */
export type EventId = number | undefined;

/** The events of each kind of access to one memory, with those of the caches in between. */
interface MemoryEvents {
  readonly fetch: readonly number[];
  readonly load: readonly number[];
  readonly store: readonly number[];
  readonly fill: Readonly<Record<CacheKind, readonly Occurrence[]>>;
}

const counted = (...events: EventId[]): number[] => events.filter((event) => event !== undefined);

export class Catalogue {
  readonly events: CountedEvent[] = [];
  /** Where the prices come from, for the core and for the board. */
  readonly sources: readonly string[];
  /**
   * `awake`, `asleep` and `standby` count cycles. `awake` and `standby` follow from the time, so the engines do not
   * count them.
   */
  readonly awake: EventId;
  readonly asleep: EventId;
  readonly standby: number[];
  readonly tlbMiss: EventId;
  readonly phases: { readonly device: string; readonly events: Readonly<Record<Phase, number>> }[] = [];
  private readonly instructions: ReadonlyMap<string, EventId>;
  private readonly memories = new Map<string, MemoryEvents>();
  /** The events of memories and devices, by the name of the part and then by that of the event. */
  private readonly parts = {
    memory: new Map<string, Map<string, EventId>>(),
    device: new Map<string, Map<string, EventId>>(),
  };

  constructor(core: Core, board: Board) {
    const { energy } = core;
    this.instructions = this.addAll('instruction', energy?.instructions);
    this.awake = this.add('core: awake', energy?.awake);
    this.asleep = this.add('core: asleep', energy?.asleep, this.awake !== undefined);
    this.tlbMiss = this.add('core: TLB miss', energy?.tlbMiss);
    this.standby = counted(this.add('board: standby', board.energy?.standby));
    this.addMemories(core, board);
    this.addDevices(board);
    this.sources = [
      ...(energy ? [`core ${core.name}: ${energy.source}`] : []),
      ...(board.energy ? [`board ${board.name}: ${board.energy.source}`] : []),
    ];
  }

  get isPriced(): boolean {
    return this.events.some(({ price }) => price !== undefined);
  }

  /** The events that occur each time an instruction completes, apart from those of its loads and stores. */
  ofInstruction({ name, class: kind, home }: Predecoded): number[] {
    const key = [name, uncompressed(name), kind, 'other'].find((each) => this.instructions.has(each));
    return [
      ...counted(key === undefined ? undefined : this.instructions.get(key)),
      ...(home ? this.ofMemory(home).fetch : []),
    ];
  }

  ofMemory({ name }: { readonly name: string }): MemoryEvents {
    return this.memories.get(name) as MemoryEvents;
  }

  /** An event of a memory itself, with no cache between, or of a device. */
  ofPart(kind: 'memory' | 'device', name: string, event: string): EventId {
    return this.parts[kind].get(name)?.get(event);
  }

  private addMemories(core: Core, board: Board): void {
    const { energy } = core;
    const { instructionCache, dataCache } = cachesOf(core);
    const ofCode = this.addAll('instruction cache', instructionCache && energy?.instructionCache);
    const { writeThrough, ...dataPrices } = energy?.dataCache ?? {};
    const ofData = this.addAll('data cache', dataCache && dataPrices);
    const fill = (shape: CacheShape | undefined, miss: EventId, word: EventId): Occurrence[] => [
      ...counted(miss).map((event): Occurrence => [event, 1]),
      ...counted(word).map((event): Occurrence => [event, (shape?.lineSize ?? 0) / 4]),
    ];
    for (const { name } of board.memories) {
      const own = this.addPart('memory', name, board.energy?.memories);
      const [read, write, fetch = read] = [own.get('read'), own.get('write'), own.get('fetch')];
      this.memories.set(name, {
        fetch: counted(instructionCache ? ofCode.get('read') : fetch),
        load: counted(dataCache ? ofData.get('read') : read),
        store: dataCache ? counted(ofData.get('write'), writeThrough ? write : undefined) : counted(write),
        fill: {
          instructions: fill(instructionCache, ofCode.get('miss'), fetch),
          data: fill(dataCache, ofData.get('miss'), read),
        },
      });
    }
  }

  private addDevices({ devices, energy }: Board): void {
    for (const entry of devices) {
      const { name } = entry;
      const own = this.parts.device.get(name) ?? this.addPart('device', name, energy?.devices);
      if (!modelOf(entry).splitsTime || own.has(PHASES[0])) continue;
      for (const phase of PHASES) own.set(phase, this.add(`device ${name}: ${phase}`, undefined, true));
      this.phases.push({
        device: name,
        events: Object.fromEntries(PHASES.map((phase) => [phase, own.get(phase)])) as Record<Phase, number>,
      });
    }
  }

  private addPart(
    kind: 'memory' | 'device',
    name: string,
    byName: Readonly<Record<string, Prices>> = {},
  ): Map<string, EventId> {
    const own = this.addAll(`${kind} ${name}`, Object.hasOwn(byName, name) ? byName[name] : undefined);
    this.parts[kind].set(name, own);
    this.standby.push(...counted(own.get('standby')));
    return own;
  }

  private addAll(part: string, prices: Prices = {}): Map<string, EventId> {
    return new Map(Object.entries(prices).map(([event, price]) => [event, this.add(`${part}: ${event}`, price)]));
  }

  private add(name: string, price: number | undefined, isNeeded = false): EventId {
    return price === undefined && !isNeeded ? undefined : this.events.push({ name, price }) - 1;
  }
}

type Prices = Readonly<Record<string, number | undefined>>;
