/** How translated code and JavaScript hand over to each other. */

import type { TimingState } from '../../../timing/model';
import type { SoftTlbMiss } from '../../memory/soft-tlb-filler';
import type { Predecoded } from '../../predecoded';
import type { InterpretBlock } from '../analysis/graph';
import type { Code } from '../wasm/code';
import type { BoundAccess } from './bound-access';
import type { Charge } from './fuel';

/** A miss of the software TLB, a code page or the instruction cache, which the host can serve without an exit. */
export interface RefillRequest {
  readonly instruction: Predecoded;
  /** The cycles that must be left after the refill, to reach the next check of the fuel. */
  readonly cyclesToCheck: number;
  /**
   * Asks for a software TLB entry, for the address in the workspace. If absent, the request is for the instruction's
   * pages and cache lines.
   */
  readonly access?: SoftTlbMiss;
}

/** A place at which translated code hands over to JavaScript. */
export interface HandoverSite {
  /** The start address of the site's translation unit. */
  readonly unit: number;
  readonly address: number;
  readonly state: TimingState;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  /** What has run since the last profile counter. */
  readonly uncounted: readonly Charge[];
  readonly isMiss: boolean;
  /** The site is a way out of the unit's graph, so the next instruction needs nothing special. */
  readonly isEdge: boolean;
  /** Present if the site calls the interpreter: the instruction, and what the code after it presumes. */
  readonly interpreted: InterpretBlock | undefined;
  readonly refill?: RefillRequest;
  /** Made when an instruction that is bound first runs. */
  access: BoundAccess | undefined;
}

/**
 * The outcome that says that JavaScript already has the whole state. Other odd outcomes are sites, and even ones
 * addresses.
 */
export const HANDED_OVER = 1;
/** What the stub returns that stands in for a callee with no unit. The caller puts the callee's address in its place. */
export const NOT_TRANSLATED = 3;

/** What the host says after it has been called for a site. */
export const Served = { mustLeave: 0, goesOn: 1, accessOnly: 2 } as const;

/** The indices of types and of functions in a unit's module. The floating-point kernels come last. */
export const Type = { unit: 0, interpret: 1, enter: 2, callback: 3 } as const;
export const Index = { unit: 0, firstKernel: 2 } as const;

/**
 * The slots of a unit's table. The host's functions are there too, since V8 compiles a wrapper for each function that a
 * module imports, which takes longer than all else that a module needs.
 */
export const Slot = { interpret: 0, callback: 1, firstCallee: 2 } as const;

export function callHost(code: Code, name: 'interpret' | 'callback'): Code {
  return code.i32(Slot[name]).callIndirect(Type[name]);
}
