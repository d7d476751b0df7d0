/**
 * Ends a run from within the call tracker, before the next instruction starts. Translated code goes on after a
 * callback, so in a run that has a stop flag it tests the flag before each instruction.
 */

import type { LinearMemory } from '../../support/linear-memory';

export class StopFlag {
  /** Where the flag lies in the linear memory. Whichever engine stops for the flag clears it. */
  readonly offset: number;

  constructor(private readonly linear: LinearMemory) {
    this.offset = linear.allocate(4);
  }

  raise(): void {
    this.linear.words[this.offset / 4] = 1;
  }

  /** Clears the flag, and returns whether it was raised. */
  take(): boolean {
    const { words } = this.linear;
    const wasRaised = words[this.offset / 4] !== 0;
    words[this.offset / 4] = 0;
    return wasRaised;
  }
}
