/** A counter of the real-time clock's ticks, for the watchdog and the RTC. */

import type { ClockLine } from '../../board/clock-lines';

export class SlowCounter {
  /** It was `count` at the tick `at`. */
  readonly state = { count: 0, at: 0, isRunning: false };

  constructor(private readonly line: ClockLine) {}

  get value(): number {
    const { count, at, isRunning } = this.state;
    return count + (isRunning ? this.line.ticks() - at : 0);
  }

  set(count: number, isRunning = this.state.isRunning): void {
    Object.assign(this.state, { count, at: this.line.ticks(), isRunning });
  }

  /** The cycle at which it next comes to a multiple of `step`. */
  nextMultipleOf(step: number): number {
    return this.cycleOf((Math.floor(this.value / step) + 1) * step);
  }

  /** The cycles from each multiple of `step` to the next, if that is always the same whole number. */
  cyclesPer(step: number): number | undefined {
    const cycles = this.state.isRunning ? this.line.cyclesPerTick() : undefined;
    return cycles && cycles * step;
  }

  /** The cycle at which it comes to a count that lies ahead. */
  cycleOf(count: number): number {
    const { state } = this;
    return state.isRunning && count > this.value ? this.line.cycleOfTick(state.at + count - state.count) : Infinity;
  }
}
