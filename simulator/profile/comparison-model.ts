/** What a comparison takes and what it holds. As JSON this is the format of `compare`, and the views read nothing else. */

import type { Anchor } from './anchors/fingerprint';
import type { Ending, StallCycles } from './model';

/** One price of a what-if, with what it replaces in the run as built. */
export interface AppliedChange {
  readonly what: string;
  readonly kind: 'instruction' | 'function' | 'group';
  /** For each time that it runs. */
  readonly cycles: number;
  /** The times that the price was paid. */
  readonly count: number;
  /** In the run as built. */
  readonly cyclesBefore?: number;
  /** Present if the price is that of a lookup. It `fits` if it is no larger than its memory. */
  readonly table?: { readonly bytes: number; readonly memory: string; readonly fits: boolean };
}

/** Present if the core or the board has prices. It is an estimate. */
type Priced = { readonly energy?: { readonly picojoules: number } };
type Figures = Record<'count' | 'total' | 'max', number>;

export interface FunctionToCompare extends Priced, Partial<Record<'total' | 'calls' | 'asleep' | 'cutCalls', number>> {
  readonly name: string;
  readonly self: number;
}

/** What tells one region from another. */
export interface Identified {
  readonly name: string;
  readonly where?: string | undefined;
  readonly anchors?: readonly Anchor[] | undefined;
}

export interface RegionToCompare extends Identified, Priced, Figures {
  readonly min: number;
  readonly mean?: number;
  readonly passesUnknown?: string;
}

/** What a comparison needs of a profile. A saved one may lack what is optional. */
export interface Compared {
  readonly program: string;
  readonly core: string;
  readonly board: string;
  readonly cycles: number;
  readonly instructions: number;
  readonly stalls?: Pick<StallCycles, 'sleep'> & Partial<StallCycles>;
  readonly seconds?: number;
  readonly isComplete?: boolean;
  readonly ending?: Ending;
  readonly optimization?: string;
  /** Present for a run with other prices. */
  readonly whatIf?: { readonly text: string; readonly changes: readonly AppliedChange[] };
  /** Absent if there is only one. The cycles are those of all. */
  readonly harts?: { readonly length: number };
  readonly energy?: { readonly picojoules: number; readonly sources: readonly string[]; readonly isEstimate: true };
  readonly functions: readonly FunctionToCompare[];
  readonly regions: readonly RegionToCompare[];
  readonly interrupts?: readonly { readonly name: string; readonly latency: Figures; readonly duration: Figures }[];
}

/** A value for each run, or null where that has none. */
export type Series = readonly (number | null)[];

export interface ComparedRun extends Omit<Compared, 'functions' | 'regions' | 'interrupts' | 'harts'> {
  /** What tells it from the others. */
  readonly name: string;
  /** Absent if there is only one. */
  readonly harts?: number;
}

/** `picojoules` is present if any run has energy: a function's own, or a region's for each pass. */
type Named = { readonly name: string; readonly picojoules?: Series };

export interface ComparedFunction extends Named, Record<'self' | 'total' | 'calls', Series> {
  /** The mean cycles of a call, with what it calls and without sleep. Null if too many calls were cut off. */
  readonly perCall: Series;
  /** Present if some call was cut off. The mean is then out by about one call in `calls`. */
  readonly isEstimate?: true;
}

export interface ComparedRegion extends Named, Record<'count' | 'total' | 'min' | 'mean' | 'max', Series> {
  /** Its name in each run, if those differ because its lines have moved. */
  readonly names?: readonly (string | null)[];
  /** Present if it has one name in all runs, but lines that hold other code. */
  readonly isOtherCode?: true;
  readonly passesUnknown?: string;
}

export interface ComparedInterrupt extends Record<'count' | `${'mean' | 'max'}${'Latency' | 'Duration'}`, Series> {
  readonly name: string;
}

export interface Comparison {
  readonly version: 1;
  /** The first is the baseline. */
  readonly runs: readonly ComparedRun[];
  /** False if some run was cut off, so that their totals are of different amounts of work. Only means can then be compared. */
  readonly isSameWork: boolean;
  /** Those that differ most come first. */
  readonly functions: readonly ComparedFunction[];
  readonly regions: readonly ComparedRegion[];
  readonly interrupts: readonly ComparedInterrupt[];
}

export interface CompareOptions {
  /** The two runs are one program before and after a change, and are called so. */
  readonly isBeforeAndAfter?: boolean;
}

/** How far the furthest value is from the baseline's. */
export function spreadOf(values: Series): number {
  return Math.max(...values.map((each) => Math.abs((each ?? 0) - (values[0] ?? 0))));
}
