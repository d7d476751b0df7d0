/** What Hartbeat adds to the Debug Adapter Protocol. The extension uses these. */

import type { StallCycles } from '../simulator/profile/model';
import type { BoardEvents, BoardRequests } from './board-protocol';
import type { PeripheralRequests } from './peripheral-rows';

export interface CyclesEvent {
  readonly cycles: number;
  readonly instructions: number;
  readonly core: string;
  readonly board: string;
  /** At a stop: the cycles since the one before. Going backwards makes it negative. */
  readonly sinceLastStop?: number;
}

/** The cost of each line so far, in the source files that were found. */
export interface LineCyclesEvent extends CyclesEvent {
  readonly lines: readonly { path: string; line: number; cycles: number; instructions: number; stalls: StallCycles }[];
}

export interface CustomEvents extends BoardEvents {
  'hartbeat.cycles': CyclesEvent;
  'hartbeat.lineCycles': LineCyclesEvent;
}

export interface CustomRequests extends BoardRequests, PeripheralRequests {
  /** Types into the UART. */
  'hartbeat.input': { readonly text: string };
  'hartbeat.runToCycle': { readonly cycle: number };
  'hartbeat.setHex': { readonly hex: boolean };
}
