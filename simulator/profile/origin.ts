/** Lets a profile count from the middle of a run. What adds up is set to zero, and the machine's own counters are noted. */

import { emptyTally } from '../engine/tallies';
import type { Machine } from '../machine/machine';
import type { Processor } from '../machine/processor';
import type { TlbMisses } from './model';

/** A hart's counters, which run from reset. */
export interface Reading extends TlbMisses {
  readonly cycles: number;
  readonly instructions: number;
  readonly seconds: number;
}

const AT_RESET: Reading = { cycles: 0, instructions: 0, seconds: 0, fetch: 0, data: 0, walks: 0 };

const origins = new WeakMap<Processor, Reading>();

export function countFromNow(machine: Machine): void {
  for (const processor of machine.system.processors) {
    for (const tally of processor.engine.tallies().values()) Object.assign(tally, emptyTally());
    processor.ledger?.clear();
    origins.set(processor, readingOf(machine, processor));
  }
}

/** A hart's counters when its profile began. */
export function originOf(processor: Processor): Reading {
  return origins.get(processor) ?? AT_RESET;
}

/** How far one of the counters has advanced since then, on all of these harts together. */
export function countedOn(machine: Machine, processors: readonly Processor[], counter: keyof Reading): number {
  return processors.reduce((sum, each) => sum + readingOf(machine, each)[counter] - originOf(each)[counter], 0);
}

function readingOf({ system }: Machine, { hart, engine }: Processor): Reading {
  const { instructions: fetch, data, walks } = engine.mmu.misses;
  const cycles = system.timeOf(hart.id);
  return { cycles, instructions: hart.retired, seconds: system.clock.secondsAt(cycles), fetch, data, walks };
}
