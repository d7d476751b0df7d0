/**
 * Ends a run from within the call tracker, before the next instruction starts. Translated code goes on after a callback, so
 * where there is a brake it looks at this flag before each instruction.
 */

import type { LinearMemory } from '../../support/linear-memory';

export class StopFlag {
  /** Of the flag in the linear memory. Whoever stops for it clears it. */
  readonly offset: number;

  constructor(private readonly linear: LinearMemory) {
    this.offset = linear.allocate(4);
  }

  raise(): void {
    this.linear.words[this.offset / 4] = 1;
  }

  /** Returns whether it was applied. */
  take(): boolean {
    const { words } = this.linear;
    const wasRaised = words[this.offset / 4] !== 0;
    words[this.offset / 4] = 0;
    return wasRaised;
  }
}
