/** Why a run returned. */

import type { Trap } from '../hart/causes';

/** Why a trap found no handler. */
export type MissingHandler =
  | { readonly kind: 'unset' }
  | { readonly kind: 'unmapped'; readonly address: number }
  /** The handler's first instruction is the one that traps, so it would do so for ever. */
  | { readonly kind: 'faulty' };

export type Stop =
  /** The firmware ended itself, through the test finisher, semihosting or `tohost`. */
  | { readonly reason: 'exit'; readonly exitCode: number }
  /** An `ebreak` with no trap handler. The hart stays on it. */
  | { readonly reason: 'ebreak' }
  /** A trap with no handler. The hart stays as it was before the trap. */
  | { readonly reason: 'trap'; readonly trap: Trap; readonly handler: MissingHandler }
  /** `maxCycles` was reached. */
  | { readonly reason: 'limit' }
  /** The hart waits for an interrupt, and nothing is scheduled that could bring one. */
  | { readonly reason: 'asleep' }
  | { readonly reason: 'breakpoint' }
  /** The firmware is blocked until the console has input. */
  | { readonly reason: 'input' }
  /** The quantum is used up. */
  | { readonly reason: 'yield' }
  /** The engines disagree about the instruction at `address`. */
  | { readonly reason: 'mismatch'; readonly address: number; readonly difference: string };
