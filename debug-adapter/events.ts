/** The events that Hartbeat adds to the Debug Adapter Protocol. The extension listens for them. */

export interface CyclesEvent {
  readonly cycles: number;
  readonly instructions: number;
  readonly core: string;
  readonly board: string;
}

/** The cost of each line so far, in the source files that were found. */
export interface LineCyclesEvent extends CyclesEvent {
  readonly lines: readonly { path: string; line: number; cycles: number; instructions: number }[];
}

export interface CustomEvents {
  'hartbeat.cycles': CyclesEvent;
  'hartbeat.lineCycles': LineCyclesEvent;
}
