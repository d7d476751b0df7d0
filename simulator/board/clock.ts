/** Virtual time, in cycles of the core. Nothing ticks: devices set alarms, and catch up when they are accessed. */

import { type Restore, saveAll, saveFields } from '../support/saving';

export interface Alarm {
  /** The cycle at which it rings, or `Infinity`. */
  at: number;
  /** It rings between instructions, and so perhaps later than the cycle that it is given. */
  readonly ring: (at: number) => void;
}

export class Clock {
  now = 0;
  /** The engines start no instruction at or after this cycle without returning to the run loop. */
  horizon = 0;
  /** The cycle of the earliest alarm. */
  nextAlarm = Infinity;
  /** The cycles for which a device holds up the present instruction. */
  held = 0;
  /** Alarms for a time in seconds have to be set again. */
  readonly onRateChange: (() => void)[] = [];
  private ringingAt: number | undefined = undefined;
  readonly alarms: Alarm[] = [];
  /** The cycle and the time at which the present rate began. */
  private since = { cycle: 0, seconds: 0 };

  constructor(public hertz: number) {}

  get isRinging(): boolean {
    return this.ringingAt !== undefined;
  }

  /** The cycle of what a device is doing: that of its alarm, which may ring late, or else the present. */
  get eventTime(): number {
    return this.ringingAt ?? this.now;
  }

  get seconds(): number {
    return this.secondsAt(this.now);
  }

  secondsAt(cycle: number): number {
    return this.since.seconds + (cycle - this.since.cycle) / this.hertz;
  }

  /** The first cycle at or after a time, if the rate stays as it is. */
  cycleAt(seconds: number): number {
    return this.since.cycle + Math.ceil((seconds - this.since.seconds) * this.hertz);
  }

  setHertz(hertz: number): void {
    if (hertz === this.hertz) return;
    this.since = { cycle: this.now, seconds: this.seconds };
    this.hertz = hertz;
    for (const listener of this.onRateChange) listener();
  }

  /** The ticks so far of another clock. */
  ticks(rate: number, cycle = this.now): number {
    return Math.floor(this.since.seconds * rate + (cycle - this.since.cycle) / (this.hertz / rate));
  }

  /** The first cycle at which it has ticked so often. One that is too far off to count exactly never comes. */
  cycleOfTick(tick: number, rate: number): number {
    const cycle = this.since.cycle + Math.ceil((tick - this.since.seconds * rate) * (this.hertz / rate));
    if (!Number.isSafeInteger(cycle + 2)) return Infinity;
    // Rounding can leave it one cycle out.
    if (this.ticks(rate, cycle - 1) >= tick) return cycle - 1;
    return this.ticks(rate, cycle) >= tick ? cycle : cycle + 1;
  }

  /** The cycles from one tick of another clock to the next, if `ticks` gives exactly that for the next 2 ** 32 ticks. */
  cyclesPerTick(rate: number): number | undefined {
    const cycles = this.hertz / rate;
    const isWhole = Number.isInteger(cycles) && Number.isInteger(this.since.seconds * rate);
    return isWhole && (this.ticks(rate) + 2 ** 32) * cycles < 2 ** 51 ? cycles : undefined;
  }

  createAlarm(ring: Alarm['ring']): Alarm {
    const alarm = { at: Infinity, ring };
    this.alarms.push(alarm);
    return alarm;
  }

  set(alarm: Alarm, at: number): void {
    alarm.at = at;
    this.nextAlarm = Infinity;
    for (const each of this.alarms) this.nextAlarm = Math.min(this.nextAlarm, each.at);
    this.horizon = Math.min(this.horizon, at);
  }

  ringDueAlarms(): void {
    while (this.nextAlarm <= this.now) {
      const alarm = this.alarms.find(({ at }) => at === this.nextAlarm) as Alarm;
      const { at } = alarm;
      this.set(alarm, Infinity);
      this.ringingAt = at;
      alarm.ring(at);
      this.ringingAt = undefined;
    }
  }

  /** Brings the engines back to the run loop after the present instruction. */
  callRunLoop(): void {
    this.horizon = 0;
  }

  save(): Restore {
    const { now, nextAlarm, hertz, since } = this;
    const restore = (): void => void Object.assign(this, { now, nextAlarm, hertz, since });
    return saveAll(restore, ...this.alarms.map((alarm) => saveFields(alarm, 'at')));
  }
}
