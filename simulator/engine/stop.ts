/** Why a run returned. */

import type { Trap } from '../hart/causes';
import type { Watchpoint } from './memory/port';

/** The exit statuses that every front end gives to runs that the firmware did not end itself. */
export const STOP_STATUS = { unhandledTrap: 123, limit: 124 } as const;

/** Why a trap found no handler. */
export type MissingHandler =
  /** For an `ecall`, `refusal` says why no service answered it. */
  | { readonly kind: 'unset'; readonly refusal?: string }
  | { readonly kind: 'unmapped'; readonly address: number }
  /** The handler's first instruction is the one that traps, so it would do so for ever. */
  | { readonly kind: 'faulty' };

/** What a debugger may stop for. The hart stays before the instruction, the access or the trap. */
export type DebugEvent =
  | { readonly reason: 'breakpoint' }
  | { readonly reason: 'watchpoint'; readonly watchpoint: Watchpoint; readonly isStore: boolean }
  /** A trap that has a handler. */
  | { readonly reason: 'caught'; readonly trap: Trap }
  /** An `ebreak` with no trap handler. If it does not stop the run, it does nothing. */
  | { readonly reason: 'ebreak' };

export type Stop =
  /** The firmware ended itself, through the test finisher, semihosting, `tohost` or a service, or came to its end. */
  | { readonly reason: 'exit'; readonly exitCode: number }
  | DebugEvent
  /** A trap with no handler. The hart stays as it was before the trap. */
  | { readonly reason: 'trap'; readonly trap: Trap; readonly handler: MissingHandler }
  /** `maxCycles` was reached. */
  | { readonly reason: 'limit' }
  /** A profile has covered the span that it was asked for, such as `100 passes of filter`. */
  | { readonly reason: 'profiled'; readonly span: string }
  /** The hart waits for an interrupt, and nothing is scheduled that could bring one. */
  | { readonly reason: 'asleep' }
  /** The firmware is blocked until the console has input. */
  | { readonly reason: 'input' }
  /** The quantum is used up. */
  | { readonly reason: 'yield' }
  /** The engines disagree about the instruction at `address`. */
  | { readonly reason: 'mismatch'; readonly address: number; readonly difference: string };
