/** A counter of the real-time clock's ticks, for the watchdog and the RTC. */

import type { Clock } from '../../board/clock';

export class SlowCounter {
  /** It was `count` at the tick `at`. */
  readonly state = { count: 0, at: 0, isRunning: false };

  constructor(
    private readonly clock: Clock,
    private readonly hertz: number,
  ) {}

  get value(): number {
    const { count, at, isRunning } = this.state;
    return count + (isRunning ? this.clock.ticks(this.hertz) - at : 0);
  }

  set(count: number, isRunning = this.state.isRunning): void {
    Object.assign(this.state, { count, at: this.clock.ticks(this.hertz), isRunning });
  }

  /** The cycle at which it comes to a count that lies ahead. */
  cycleOf(count: number): number {
    const { state } = this;
    return state.isRunning && count > this.value
      ? this.clock.cycleOfTick(state.at + count - state.count, this.hertz)
      : Infinity;
  }
}
