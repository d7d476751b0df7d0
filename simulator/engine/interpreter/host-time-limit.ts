/**
 * Makes the run loop yield after some host time. A custom instruction can take the host milliseconds and the hart one
 * cycle, so a quantum of cycles alone does not keep a run short.
 */

import type { Clock } from '../../board/clock';
import type { Execute } from '../predecoded';

const LIMIT_MS = 20;

export class HostTimeLimit {
  /** The run loop should yield. */
  isExceeded = false;
  private since: number | undefined;

  constructor(private readonly clock: Clock) {}

  restart(): void {
    this.isExceeded = false;
    this.since = undefined;
  }

  timed(execute: Execute): Execute {
    return (fields, pc) => {
      this.since ??= performance.now();
      const next = execute(fields, pc);
      if (!this.isExceeded && performance.now() - this.since > LIMIT_MS) {
        this.isExceeded = true;
        this.clock.callRunLoop();
      }
      return next;
    };
  }
}
