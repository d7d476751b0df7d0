/** Passes the instructions, accesses and traps of a run to a writer as they happen, and keeps none. */

import { Sources } from '../../debug/sources';
import type { Machine } from '../../machine/machine';
import type { TraceWriter } from './events';
import { conditionsOf, type TraceFilter } from './filter';
import { HartTracer } from './hart-tracer';

export class Tracer {
  /** The first tasks that ran while it traced. */
  readonly tasksSeen = new Set<string>();
  private readonly harts: HartTracer[];
  private writer: TraceWriter | undefined;

  /** The machine must not have run. Until `start`, it runs at nearly full speed. */
  constructor(
    machine: Machine,
    filter: TraceFilter = {},
    sources = new Sources({ program: machine.programs[0].file }),
  ) {
    const conditions = conditionsOf(machine, sources, filter);
    this.harts = machine.system.processors.map((each) => new HartTracer(machine, each, conditions, this.tasksSeen));
  }

  /** The events that have been written. */
  get count(): number {
    return this.harts.reduce((sum, { count }) => sum + count, 0);
  }

  /** Harts that take turns reach a cycle one after another, so each keeps to the cycles `from` and before `to` itself. */
  start(writer: TraceWriter, { from = 0, to = Infinity }: { from?: number; to?: number } = {}): void {
    this.writer = writer;
    for (const hart of this.harts) hart.start(writer, { from, to });
  }

  end(): void {
    for (const hart of this.harts) hart.end();
    this.writer?.end();
  }
}
