/**
 * What a core's timing model is asked, and what it answers. A model is a pure function of a token and a small state,
 * so the interpreter can step it and the translator can evaluate it ahead of time.
 */

import type { InstructionClass } from '../isa/instruction';

/** All that one instruction passes on to the next. Only the model knows what the numbers mean. */
export type TimingState = number;

/** An instruction at an address, as a timing model sees it. */
export interface Token {
  readonly class: InstructionClass;
  readonly address: number;
  readonly size: number;
  /** Where it jumps or branches to, if the encoding says. */
  readonly directTarget: number | undefined;
  /** A byte of the code that follows, which a core may have fetched ahead. A store there makes the token stale. */
  byteAfter(distance: number): number;
}

export interface Cost {
  readonly cycles: number;
  readonly state: TimingState;
}

export interface TimingModel {
  /** The state after reset, a trap, a call or a return. */
  readonly afterJump: TimingState;
  /** From a trap to the start of its handler. */
  readonly trapCycles: number;
  /** What the core's first instruction would read from `cycle` and `instret`. */
  readonly firstCounts: { readonly cycle: number; readonly instret: number };

  /**
   * The wait before an instruction can start. Interrupts, breakpoints and counter reads see the time after it.
   * Asked again with the state that it gave, it must give no cycles and the same state.
   */
  issue(state: TimingState, token: Token): Cost;

  /** The instruction itself, at least one cycle. `operand` is its timed operand, which must not affect the state. */
  execute(state: TimingState, token: Token, taken: boolean, operand: number): Cost;
}
