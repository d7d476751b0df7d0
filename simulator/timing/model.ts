/**
 * What a core's timing model is asked, and what it answers. A model is a pure function of a token and a small state,
 * so the interpreter can step it and the translator can evaluate it ahead of time.
 */

import type { CustomCost } from '../isa/custom/cost';
import type { InstructionClass } from '../isa/instruction';
import type { Routine } from './routine';
import type { CacheShape } from './settings';
import type { Stalls } from './stalls';

/** All that one instruction passes on to the next. Only the model knows what the numbers mean. */
export type TimingState = number;

/** How a jump is used, by the hints of the unprivileged specification ("Unconditional Jumps"). */
export interface Flow {
  /** The link register that a call writes. */
  readonly linksIn: number | undefined;
  /** The register that the target comes from. */
  readonly through: number | undefined;
  readonly isReturn: boolean;
}

/** An instruction at an address, as a timing model sees it. */
export interface Token {
  readonly class: InstructionClass;
  readonly name: string;
  readonly word: number;
  readonly address: number;
  readonly size: number;
  /** Sets of integer registers, with a bit for each but `zero`. */
  readonly reads: number;
  readonly writes: number;
  /** Present for a custom instruction. */
  readonly custom?: CustomCost | undefined;
  /** By default 32. */
  readonly xlen?: number;
  /** Sets of custom registers, or of those of floating point. Past the first 32, several share a bit. */
  readonly customReads?: number;
  readonly customWrites?: number;
  /** The number of its loads and stores. */
  readonly accesses: number;
  readonly flow: Flow;
  /** The wait states of the memory that it lies in. */
  readonly fetchWait: number;
  /** Where it jumps or branches to, if the encoding says. */
  readonly directTarget: number | undefined;
  /** A byte of the code that follows, which a core may have fetched ahead. A store there makes the token stale. */
  byteAfter(distance: number): number;
}

export interface Cost {
  readonly cycles: number;
  readonly state: TimingState;
  readonly stalls?: Stalls | undefined;
}

export interface Predictor {
  /** What it does when this instruction goes this way, if anything. */
  routineFor(state: TimingState, token: Token, taken: boolean): Routine | undefined;
  /** What it does at a trap and at `fence.i`. */
  readonly afterFlush?: Routine;
}

export interface TimingModel {
  /** The state after reset, a trap, a call or a return. */
  readonly afterJump: TimingState;
  /** From a trap to the start of its handler. */
  readonly trapCycles: number;
  /** What the core's first instruction would read from `cycle` and `instret`. */
  readonly firstCounts: { readonly cycle: number; readonly instret: number };
  readonly predictor?: Predictor | undefined;
  /** A miss, like a wait state of a load or a store, holds up the whole core. The engines add those themselves. */
  readonly instructionCache?: CacheShape | undefined;
  readonly dataCache?: CacheShape | undefined;
  /** How many instructions can complete in one cycle. By default 1, so that none is free. */
  readonly mostPerCycle?: number;

  /**
   * The wait before an instruction can start. Interrupts, breakpoints and counter reads see the time after it.
   * Asked again with the state that it gave, it must give no cycles and the same state.
   */
  issue(state: TimingState, token: Token): Cost;

  /** The instruction itself. `operand` is its timed operand, which must not affect the state or the stalls. */
  execute(state: TimingState, token: Token, taken: boolean, operand: number, isMispredicted?: boolean): Cost;
}
