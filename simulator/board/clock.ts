/** Virtual time, in cycles of the core. Nothing ticks: devices set alarms, and catch up when they are accessed. */

import { type Restore, saveAll, saveFields } from '../support/saving';

export interface Alarm {
  /** The cycle at which it rings, or `Infinity`. */
  at: number;
  readonly ring: () => void;
}

export class Clock {
  now = 0;
  /** The engines start no instruction at or after this cycle without returning to the run loop. */
  horizon = 0;
  /** The cycle of the earliest alarm. */
  nextAlarm = Infinity;
  private readonly alarms: Alarm[] = [];

  constructor(readonly hertz: number) {}

  createAlarm(ring: () => void): Alarm {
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
      this.set(alarm, Infinity);
      alarm.ring();
    }
  }

  /** Brings the engines back to the run loop after the present instruction. */
  callRunLoop(): void {
    this.horizon = 0;
  }

  save(): Restore {
    return saveAll(saveFields<Clock>(this, 'now', 'nextAlarm'), ...this.alarms.map((alarm) => saveFields(alarm, 'at')));
  }
}
