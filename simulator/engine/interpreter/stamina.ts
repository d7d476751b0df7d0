/** A custom instruction can take the host milliseconds and the hart one cycle, so a quantum alone does not keep a run short. */

import type { Clock } from '../../board/clock';
import type { Execute } from '../predecoded';

const LONGEST_STRETCH_MS = 20;

export class Stamina {
  /** The run loop should yield. */
  isSpent = false;
  private since: number | undefined;

  constructor(private readonly clock: Clock) {}

  restore(): void {
    this.isSpent = false;
    this.since = undefined;
  }

  watching(execute: Execute): Execute {
    return (fields, pc) => {
      this.since ??= performance.now();
      const next = execute(fields, pc);
      if (!this.isSpent && performance.now() - this.since > LONGEST_STRETCH_MS) {
        this.isSpent = true;
        this.clock.callRunLoop();
      }
      return next;
    };
  }
}
