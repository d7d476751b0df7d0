/** What a sweep is asked to run, and what comes of it. A `Sweep` is also the JSON that is saved. */

export type AxisValue = number | string | boolean | null;

/** `input` is a file for the console, `text` is typed as it is, and `line` is typed with a line feed after it. */
export const PLAIN_AXES = ['core', 'board', 'harts', 'input', 'text', 'line'] as const;
/** A `parameter` is a member of a core or a board file, as `core.timing.stages` or `board.memories.RAM.waitStates`. */
export const NAMED_AXES = ['variable', 'define', 'parameter'] as const;

export type Axis = { readonly values: readonly AxisValue[] } & (
  | { readonly kind: (typeof PLAIN_AXES)[number]; readonly name?: undefined }
  | { readonly kind: (typeof NAMED_AXES)[number]; readonly name: string }
);

/** What all points share. As on the command line, it overrides the program's `hartbeat.json`. */
export interface SweepSettings {
  readonly march?: string;
  readonly optimize?: string;
  readonly dialect?: string;
  readonly svd?: string;
  readonly turn?: number;
  readonly extensions?: readonly string[];
  readonly include?: readonly string[];
  readonly define?: readonly string[];
}

export interface SweepPlan {
  /** They are loaded together, and the first gives the entry point. */
  readonly programs: readonly string[];
  /** There is a point for each combination of their values. The last axis changes fastest. */
  readonly axes: readonly Axis[];
  readonly settings?: SweepSettings;
  readonly regions?: readonly { readonly name: string; readonly where: string }[];
  /** The label or function at which variables are set. By default `main`, or with no `main`, at reset. */
  readonly setAt?: string;
  /** Of each point. By default `USUAL_CYCLE_LIMIT`. */
  readonly maxCycles?: number;
}

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** An `invalid` point could not be set up, and a `crashed` one met a fault of the simulator or its thread. */
export const ENDINGS = ['exit', 'ebreak', 'trap', 'limit', 'asleep', 'invalid', 'crashed'] as const;
export type Ending = (typeof ENDINGS)[number];

export interface RegionResult {
  readonly name: string;
  readonly count: number;
  readonly total: number;
  readonly min: number;
  readonly max: number;
  /** Why its passes cannot be told apart, if so. Only `total` holds, and the other figures are 0. */
  readonly passesUnknown?: string;
}

/** A point that is invalid or crashed has only its message. */
export interface Outcome {
  readonly end: Ending;
  readonly exitCode?: number;
  readonly core?: string;
  readonly board?: string;
  readonly cycles?: number;
  readonly instructions?: number;
  /** Of simulated time. */
  readonly seconds?: number;
  readonly regions?: readonly RegionResult[];
  /** The start of what it printed, and the length of all. */
  readonly output?: string;
  readonly outputBytes?: number;
  readonly message?: string;
  readonly warnings?: readonly string[];
}

export interface PointResult extends Outcome {
  /** From 1, in the order of the grid. */
  readonly point: number;
  /** By the title of each axis. */
  readonly values: Readonly<Record<string, AxisValue>>;
}

export interface Sweep {
  readonly version: 1;
  /** The release that ran it. */
  readonly hartbeat: string;
  readonly plan: SweepPlan;
  /** The SHA-256 of each file that it read, by its path from the folder of the first program. */
  readonly files: Readonly<Record<string, string>>;
  readonly shard?: Shard;
  /** In order. A shard, or a sweep that was interrupted, has only some. */
  readonly points: readonly PointResult[];
}

/** In the place of a program, such a file is taken for a saved sweep. */
export const SAVED_SWEEP = /\.json$/i;

export const USUAL_CYCLE_LIMIT = 1e9;

export const SWEEP_LIMITS = {
  points: 65_536,
  axes: 32,
  regions: 16,
  workers: 256,
  /** Of one point. */
  warnings: 4,
  /** In characters: one value or name, one message, and the values of all points together. */
  value: 1024,
  message: 600,
  allValues: 64 * 2 ** 20,
  /** In bytes: the output that is kept of one point and of all, an input file, and a saved sweep. */
  output: 4096,
  allOutput: 16 * 2 ** 20,
  input: 64 * 2 ** 20,
  saved: 480 * 2 ** 20,
} as const;

/** The program ended itself. */
export function hasFinished({ end }: Outcome): boolean {
  return end === 'exit' || end === 'ebreak';
}

/** An exit status and the cycle limit are results, and no failures. */
export function hasFailed(outcome: Outcome): boolean {
  return !hasFinished(outcome) && outcome.end !== 'limit';
}
