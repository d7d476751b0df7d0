/** How translated code and JavaScript hand over to each other. */

import type { TimingState } from '../../../timing/model';
import type { SoftTlbMiss } from '../../memory/soft-tlb-filler';
import type { Predecoded } from '../../predecoded';
import type { InterpretBlock } from '../analysis/graph';
import type { Charge } from './fuel';

/** What translated code lacks in order to go on, and would rather be given than leave. */
export interface RefillRequest {
  readonly instruction: Predecoded;
  /** The cycles that must be left afterwards. */
  readonly cyclesToCheck: number;
  /** An entry of the filter, for the address in the workspace. Without this, the instruction's pages and its line of the cache. */
  readonly access?: SoftTlbMiss;
}

/** A place at which translated code hands over to JavaScript. */
export interface HandoverSite {
  /** The start of its region. */
  readonly unit: number;
  readonly address: number;
  readonly state: TimingState;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  /** What has run since the last profile counter. */
  readonly uncounted: readonly Charge[];
  readonly isMiss: boolean;
  /** For an interpreted instruction: it, and what the code after it presumes. */
  readonly interpreted: InterpretBlock | undefined;
  readonly refill?: RefillRequest;
}

/** The outcome that says that JavaScript already has the whole state. Other odd ones are sites, and even ones addresses. */
export const HANDED_OVER = 1;

/** Indices in a region's module. The kernels of floating point come last. */
export const Type = { unit: 0, interpret: 1, enter: 2, callback: 3 } as const;
export const Index = { interpret: 0, callback: 1, unit: 2, firstKernel: 4 } as const;
