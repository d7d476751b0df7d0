/** Makes energy and the time of devices from counts of events. Prices come in here, and nowhere before. */

import { PHASES } from '../board/phases';
import { PRICED_CLASSES } from '../cores/core-energy';
import type { Occurrence } from '../engine/instrumentation/event-counter';
import type { Machine } from '../machine/machine';
import { uncompressed } from '../timing/repriced';
import type { Meter } from './calls/passes';
import type { Catalogue } from './events/catalogue';
import type { DeviceTime, Energy, EventCosts } from './model';

/** The events of a function, a region or a whole run. */
export class EventSum {
  private readonly counts: Float64Array;

  constructor(private readonly catalogue: Catalogue) {
    this.counts = new Float64Array(catalogue.events.length);
  }

  /** What happened in so many cycles of a hart. The board has one time for all, so its standby goes to the first. */
  add(events: Iterable<Occurrence>, cycles: number, hart: number): void {
    const { counts } = this;
    const { awake, asleep, standby } = this.catalogue;
    let slept = 0;
    for (const [event, times] of events) {
      counts[event] += times;
      if (event === asleep) slept += times;
    }
    if (awake !== undefined) counts[awake] += cycles - slept;
    if (hart === 0) for (const event of standby) counts[event] += cycles;
  }

  get costs(): EventCosts {
    const { counts, catalogue } = this;
    const priced = catalogue.events.flatMap(({ name, price }, event) =>
      price !== undefined && counts[event] > 0 ? { name, price, count: counts[event] } : [],
    );
    const energy = {
      picojoules: priced.reduce((sum, { count, price }) => sum + count * price, 0),
      counts: Object.fromEntries(priced.map(({ name, count }) => [name, count])),
    };
    const devices = catalogue.phases
      .filter(({ events }) => PHASES.some((phase) => counts[events[phase]] > 0))
      .map(
        ({ device: name, events }) =>
          ({ name, ...Object.fromEntries(PHASES.map((phase) => [phase, counts[events[phase]]])) }) as DeviceTime,
      );
    return { ...(catalogue.isPriced && { energy }), ...(devices.length > 0 && { devices }) };
  }

  /** The same with the prices and their sources, for a whole profile. */
  get costsWithPrices(): Pick<EventCosts, 'devices'> & { energy?: Energy } {
    const { energy, ...rest } = this.costs;
    if (!energy) return rest;
    const { sources, events } = this.catalogue;
    const prices = Object.fromEntries(
      events.flatMap(({ name, price }) => (price === undefined ? [] : [[name, price]])),
    );
    return { energy: { isEstimate: true, sources, ...energy, prices }, ...rest };
  }
}

/** From a region's closed meters, each with the number of its hart. */
export function eventCostsOfRegion(
  { system }: Machine,
  meters: Iterable<readonly [hart: number, meter: Meter]>,
): EventCosts {
  const { ledger } = system.running;
  if (!ledger) return {};
  const sum = new EventSum(ledger.catalogue);
  for (const [hart, { counts, cycles }] of meters) sum.add(counts?.entries() ?? [], cycles.total, hart);
  return sum.costs;
}

/** The names among the core's prices that are neither a class nor an instruction of this machine. */
export function strayPrices({ core, system }: Machine): string[] {
  const names = Object.keys(core.energy?.instructions ?? {}).filter((name) => !PRICED_CLASSES.includes(name));
  return names.filter(
    (name) =>
      !system.hart.isa.instructions.some(({ mnemonic }) => mnemonic === name || uncompressed(mnemonic) === name),
  );
}
