/**
 * Makes the run loop yield after some host time. A cycle takes the host a thousand times longer in new code than in a hot
 * loop, and a custom instruction can take milliseconds, so a quantum of cycles alone does not keep a run short.
 */

import type { Clock } from '../../board/clock';
import type { Execute } from '../predecoded';

/** For custom instructions, in a run that has no deadline. */
const LIMIT_MS = 20;

/** What `spend` is told, in about a tenth of a microsecond. */
export const Work = { step: 1, link: 50, translation: 10_000 } as const;
const WORK_BETWEEN_LOOKS = 5000;

export class HostTimeLimit {
  /** The run loop should yield. */
  isExceeded = false;
  private deadline: number | undefined = undefined;
  private credit = WORK_BETWEEN_LOOKS;

  constructor(private readonly clock: Clock) {}

  /** `deadline` is a time of `performance.now`. */
  restart(deadline: number | undefined): void {
    this.isExceeded = false;
    this.deadline = deadline;
  }

  /** Looks at the host's clock now and then. */
  spend(work: number): void {
    this.credit -= work;
    if (this.credit > 0) return;
    this.credit = WORK_BETWEEN_LOOKS;
    this.look();
  }

  timed(execute: Execute): Execute {
    return (fields, pc) => {
      this.deadline ??= performance.now() + LIMIT_MS;
      const next = execute(fields, pc);
      this.look();
      return next;
    };
  }

  private look(): void {
    if (this.isExceeded || this.deadline === undefined || performance.now() <= this.deadline) return;
    this.isExceeded = true;
    this.clock.callRunLoop();
  }
}
