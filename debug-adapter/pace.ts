/** Holds simulated time back to the wall clock, by telling a run how far it may go in each slice. */

import type { System } from '../simulator/machine/system';

/** In seconds. A run may be this far ahead, so that a step does not have to wait. */
const LEAD = 0.005;
/** A larger gap is not made up for: neither by a burst after a slow stretch, nor by a wait after a change of clock. */
const LARGEST_GAP = 0.1;

export class Pace {
  isOn = false;
  private isSuspended = false;
  /** The simulated time that the present slice may reach, and the wall clock's time when that was decided. */
  private allowed = 0;
  private allowedAt = 0;

  constructor(
    private readonly system: System,
    private readonly wallSeconds = (): number => performance.now() / 1000,
  ) {}

  /** The cycle at which a run has to yield. It is never the present one, so that a run always makes progress. */
  get ceiling(): number {
    const { clock, processors } = this.system;
    // With a ceiling, an endless sleep would only ever reach that, and not be reported.
    if (!this.applies || processors.every(({ engine }) => engine.sleepsForGood)) return Infinity;
    return Math.max(clock.now + 1, clock.cycleAt(this.allowed));
  }

  get mustWait(): boolean {
    const { clock } = this.system;
    return this.applies && clock.now >= clock.cycleAt(this.allowed);
  }

  turn(isOn: boolean): void {
    this.isOn = isOn;
    this.startFromNow();
  }

  /** The time spent at a stop does not count. */
  beginMotion(isPaced: boolean): void {
    this.isSuspended = !isPaced;
    this.startFromNow();
  }

  beginSlice(): void {
    const { seconds } = this.system.clock;
    const wall = this.wallSeconds();
    const due = this.allowed + wall - this.allowedAt;
    this.allowed = Math.min(seconds + LARGEST_GAP, Math.max(seconds - LARGEST_GAP, due));
    this.allowedAt = wall;
  }

  private get applies(): boolean {
    return this.isOn && !this.isSuspended;
  }

  private startFromNow(): void {
    this.allowed = this.system.clock.seconds + LEAD;
    this.allowedAt = this.wallSeconds();
  }
}
