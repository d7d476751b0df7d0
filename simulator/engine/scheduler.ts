/**
 * Lets several harts take turns. Each has its own time. In a round, each in turn runs up to the same cycle, so none is ever
 * more than a turn ahead of another, and alarms ring between rounds. Who runs depends on the state alone, and never on how a
 * run is divided into calls.
 */

import type { Clock } from '../board/clock';
import type { Hart } from '../hart/hart';
import type { Restore } from '../support/saving';
import type { Engine, RunLimits } from './engine';
import type { Stop } from './stop';

export interface Runner {
  readonly hart: Hart;
  readonly engine: Engine;
}

/** While all harts sleep, a round is this many turns long. */
const IDLE_TURNS = 100;

export class Scheduler {
  /** The hart whose turn it is. The clock has its time. */
  running = 0;
  /** The time of each of the others. */
  private times: number[];
  /** The instructions of all harts at the end of each one's last turn. */
  private retiredThen: number[];
  private roundEnd: number;
  private wantsYield = false;

  constructor(
    private readonly runners: readonly Runner[],
    private readonly clock: Clock,
    /** In cycles. */
    private readonly turn: number,
  ) {
    this.times = runners.map(() => 0);
    this.retiredThen = runners.map(() => 0);
    this.roundEnd = turn;
  }

  timeOf(id: number): number {
    return id === this.running ? this.clock.now : this.times[id];
  }

  /** For an alarm. While those ring, the clock has the earliest time, and not that of a hart. */
  timeBetweenRounds(id: number): number {
    return this.times[id];
  }

  /** Cuts the quantum of the present run short. */
  yieldSoon(): void {
    this.wantsYield = true;
  }

  /** The sum of all times, which grows with every step of any hart. */
  get moment(): number {
    let sum = 0;
    for (let id = 0; id < this.times.length; id++) sum += this.timeOf(id);
    return sum;
  }

  get retired(): number {
    let sum = 0;
    for (const { hart } of this.runners) sum += hart.retired;
    return sum;
  }

  /** The time that all harts have reached. */
  get earliest(): number {
    return Math.min(this.clock.now, this.earliestOfOthers);
  }

  /** `maxCycles` is reached when the last hart reaches it. */
  run({ maxCycles = Infinity, maxMoment = Infinity, quantum = Infinity, interprets }: RunLimits): Stop {
    const { clock, runners } = this;
    const yieldAt = this.moment + quantum;
    this.wantsYield = false;
    for (;;) {
      this.passTurn();
      const { moment } = this;
      const { engine } = runners[this.running];
      if (moment >= maxMoment || this.earliest >= maxCycles) return { reason: 'limit' };
      if (moment >= yieldAt || (this.wantsYield && quantum < Infinity)) return { reason: 'yield' };
      if (maxCycles === Infinity && maxMoment === Infinity && clock.nextAlarm === Infinity && this.isIdle)
        return { reason: runners.some((each) => each.engine.isWakeable) ? 'input' : 'asleep' };
      const last = this.earliestOfOthers >= maxCycles ? maxCycles : Infinity;
      const end = Math.min(this.roundEnd, last, clock.now + maxMoment - moment);
      const stop = engine.run({ maxCycles: end, quantum: yieldAt - moment, interprets });
      if (stop.reason === 'yield') this.passTurn();
      if (stop.reason !== 'limit') return stop;
    }
  }

  save(): Restore {
    const { running, roundEnd } = this;
    const [times, retiredThen] = [[...this.times], [...this.retiredThen]];
    return () => void Object.assign(this, { running, roundEnd, times: [...times], retiredThen: [...retiredThen] });
  }

  private get isIdle(): boolean {
    return this.runners.every(({ hart }) => hart.isAsleep);
  }

  private get earliestOfOthers(): number {
    let earliest = Infinity;
    for (let id = 0; id < this.times.length; id++)
      if (id !== this.running) earliest = Math.min(earliest, this.times[id]);
    return earliest;
  }

  /** Goes on to the next hart that has time left, if the running one has none. */
  private passTurn(): void {
    const { clock, runners, times, retiredThen } = this;
    while (clock.now >= Math.min(this.roundEnd, clock.nextAlarm)) {
      const { retired } = this;
      times[this.running] = clock.now;
      retiredThen[this.running] = retired;
      this.running = (this.running + 1) % runners.length;
      if (this.running === 0) this.beginRound();
      clock.now = times[this.running];
      // Another hart may have stored to what this one has reserved.
      if (retiredThen[this.running] !== retired) runners[this.running].hart.loseReservation();
    }
  }

  private beginRound(): void {
    const { clock, turn } = this;
    clock.now = Math.min(...this.times);
    clock.ringDueAlarms();
    this.roundEnd = clock.now + turn * (this.isIdle ? IDLE_TURNS : 1);
  }
}
