/** The alarms that are set, in the order in which they ring. Few of a board's alarms are set at once, so this is a sorted list. */

export interface Alarm {
  /** The cycle at which it rings, or `Infinity`. */
  at: number;
  /** It rings between instructions, and so perhaps later than the cycle that it is given. */
  readonly ring: (at: number) => void;
}

export class QueuedAlarm implements Alarm {
  at = Infinity;
  /** The cycle at which the run has to stop for it. An alarm is deferred if that is later than `at`. */
  dueBy = Infinity;
  /** For a deferred alarm that repeats: after how many cycles. */
  period = Infinity;
  /** The one that rings after it. */
  next: QueuedAlarm | undefined = undefined;

  constructor(
    readonly ring: Alarm['ring'],
    /** Of two alarms for one cycle, that with the lower number rings first. */
    readonly number: number,
  ) {}
}

export class AlarmQueue {
  first: QueuedAlarm | undefined = undefined;

  /** An alarm for `Infinity` leaves the queue. */
  move(alarm: QueuedAlarm, at: number, dueBy: number): void {
    this.remove(alarm);
    alarm.at = at;
    alarm.dueBy = dueBy;
    if (!(at < Infinity)) return;
    let before: QueuedAlarm | undefined;
    let after = this.first;
    while (after !== undefined && (after.at < at || (after.at === at && after.number < alarm.number))) {
      before = after;
      after = after.next;
    }
    alarm.next = after;
    if (before) before.next = alarm;
    else this.first = alarm;
  }

  private remove(alarm: QueuedAlarm): void {
    if (this.first === alarm) this.first = alarm.next;
    else
      for (let each = this.first; each !== undefined; each = each.next) if (each.next === alarm) each.next = alarm.next;
    alarm.next = undefined;
  }
}
