/** The wires of a board that can be watched: pins and interrupt lines, with a log of their changes. */

import type { Restore } from '../support/saving';
import type { Clock } from './clock';

/** The log keeps this many of the latest changes. */
export const MOST_CHANGES = 1 << 17;

/** Most runs have next to none, and room for all would be a good part of what a machine costs to make. */
const FIRST_CHANGES = 64;

export interface Change {
  readonly signal: Signal;
  readonly seconds: number;
  readonly level: boolean;
}

export class Signal {
  /** An `internal` one, such as the output of a PWM, is seen only where it reaches a pin. */
  kind: 'pin' | 'interrupt' | 'internal' = 'internal';
  level = false;
  /** What drives a pin from outside the chip, and what it rests at if nothing drives it. */
  driven: boolean | undefined = undefined;
  restsHigh = false;
  /** The time for which it had been high at its last change, and when that was. */
  secondsHigh = 0;
  changedAt = 0;
  readonly listeners: (() => void)[] = [];
  /** Absent for a pin that cannot be an input. */
  onDriven: (() => void) | undefined = undefined;

  constructor(
    readonly name: string,
    readonly index: number,
    private readonly owner: Signals,
  ) {}

  set(level: boolean): void {
    if (level === this.level) return;
    this.owner.record(this, level);
    for (const listener of this.listeners) listener();
  }

  drive(level: boolean | undefined): void {
    this.driven = level;
    this.onDriven?.();
  }
}

export class Signals {
  readonly all: Signal[] = [];
  onChange: ((change: Change) => void) | undefined = undefined;
  /** A device that catches up on the past sets this to the cycle of each change that it makes. */
  backdatedTo: number | undefined = undefined;
  private readonly byName = new Map<string, Signal>();
  private log = new Float64Array(2 * FIRST_CHANGES);
  /** The changes so far, and the most there have been, which may have overwritten earlier ones. */
  private count = 0;
  private mostCounted = 0;
  private lastSeconds = 0;

  constructor(private readonly clock: Clock) {}

  find(name: string): Signal | undefined {
    return this.byName.get(name);
  }

  /** It is made on first use. */
  named(name: string, kind?: Signal['kind']): Signal {
    const signal = this.byName.get(name) ?? new Signal(name, this.all.length, this);
    if (!this.byName.has(name)) this.all.push(signal);
    this.byName.set(name, signal);
    signal.kind = kind ?? signal.kind;
    return signal;
  }

  record(signal: Signal, level: boolean): void {
    const seconds = Math.max(this.lastSeconds, this.clock.secondsAt(this.backdatedTo ?? this.clock.now));
    if (signal.level) signal.secondsHigh += seconds - signal.changedAt;
    signal.level = level;
    signal.changedAt = seconds;
    if (signal.kind === 'internal') return;
    this.lastSeconds = seconds;
    const at = 2 * (this.count++ % MOST_CHANGES);
    if (at === this.log.length) {
      const full = new Float64Array(2 * MOST_CHANGES);
      full.set(this.log);
      this.log = full;
    }
    this.log[at] = seconds;
    this.log[at + 1] = 2 * signal.index + Number(level);
    this.mostCounted = Math.max(this.mostCounted, this.count);
    this.onChange?.({ signal, seconds, level });
  }

  /** The changes from a time on that the log still has, and the time from which they are complete. */
  changesSince(start: number): { changes: Change[]; from: number } {
    const { log } = this;
    const oldest = Math.max(0, this.mostCounted - MOST_CHANGES);
    const changes: Change[] = [];
    let number = this.count - 1;
    for (; number >= oldest && log[2 * (number % MOST_CHANGES)] >= start; number--) {
      const at = 2 * (number % MOST_CHANGES);
      changes.push({ signal: this.all[log[at + 1] >> 1], seconds: log[at], level: (log[at + 1] & 1) === 1 });
    }
    const isCut = oldest > 0 && number < oldest;
    return { changes: changes.reverse(), from: isCut ? (changes.at(0)?.seconds ?? this.clock.seconds) : start };
  }

  save(): Restore {
    const { count, lastSeconds } = this;
    const saved = this.all.map(({ level, driven, secondsHigh, changedAt }) => ({
      level,
      driven,
      secondsHigh,
      changedAt,
    }));
    return () => {
      Object.assign(this, { count, lastSeconds });
      for (const [index, state] of saved.entries()) Object.assign(this.all[index], state);
    };
  }
}
