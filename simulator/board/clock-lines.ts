/** The clocks of a board that devices count, by name. Their ticks are worked out from the core's cycles when they are asked for. */

import { type Restore, saveAll, saveFields } from '../support/saving';
import type { Clock } from './clock';

export const CORE_CLOCK = 'core';

export interface ClockLine {
  readonly hertz: number;
  /** Alarms for a tick have to be set again. */
  readonly onRateChange: (() => void)[];
  /** Its ticks so far. */
  ticks(): number;
  /** The first cycle of the core at which it has ticked so often, or `Infinity`. */
  cycleOfTick(tick: number): number;
  /** The cycles of the core from each tick to the next, if that is always the same whole number. */
  cyclesPerTick(): number | undefined;
  /** For a clock generator. 0 stops it, unless it is the core's. */
  setHertz(hertz: number): void;
}

class CoreClockLine implements ClockLine {
  readonly onRateChange: (() => void)[];

  constructor(private readonly clock: Clock) {
    this.onRateChange = clock.onRateChange;
  }

  get hertz(): number {
    return this.clock.hertz;
  }

  ticks(): number {
    return this.clock.now;
  }

  cycleOfTick(tick: number): number {
    return tick;
  }

  cyclesPerTick(): number {
    return 1;
  }

  setHertz(hertz: number): void {
    if (hertz > 0) this.clock.setHertz(hertz);
  }
}

class OtherClockLine implements ClockLine {
  readonly onRateChange: (() => void)[] = [];
  /** `surplus` is its ticks beyond those that it would have, had it always had its present rate. */
  readonly state: { hertz: number; surplus: number };

  constructor(
    private readonly clock: Clock,
    hertz: number,
  ) {
    this.state = { hertz, surplus: 0 };
    clock.onRateChange.push(() => this.announce());
  }

  get hertz(): number {
    return this.state.hertz;
  }

  ticks(): number {
    return this.state.surplus + this.clock.ticks(this.state.hertz);
  }

  cycleOfTick(tick: number): number {
    return this.clock.cycleOfTick(tick - this.state.surplus, this.state.hertz);
  }

  cyclesPerTick(): number | undefined {
    return this.clock.cyclesPerTick(this.state.hertz);
  }

  setHertz(hertz: number): void {
    if (hertz === this.state.hertz) return;
    Object.assign(this.state, { hertz, surplus: this.ticks() - this.clock.ticks(hertz) });
    this.announce();
  }

  private announce(): void {
    for (const listener of this.onRateChange) listener();
  }
}

export class ClockLines {
  private readonly core: ClockLine;
  private readonly others: ReadonlyMap<string, OtherClockLine>;

  constructor(clock: Clock, rates: Readonly<Record<string, number>>) {
    this.core = new CoreClockLine(clock);
    this.others = new Map(Object.entries(rates).map(([name, hertz]) => [name, new OtherClockLine(clock, hertz)]));
  }

  find(name: string): ClockLine | undefined {
    return name === CORE_CLOCK ? this.core : this.others.get(name);
  }

  save(): Restore {
    return saveAll(...Array.from(this.others.values(), ({ state }) => saveFields(state)));
  }
}
