/** What a sweep is asked to run, and what comes of it. A `Sweep` is also the JSON that is saved. */

import type { ValueOf } from '../support/schema';
import type { OUTCOME, PLAN, REGION_RESULT, SHARD, SWEEP_SETTINGS } from './schema';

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
export interface SweepSettings extends Omit<ValueOf<typeof SWEEP_SETTINGS>, 'dialect'> {
  /** One of `DIALECT_CHOICES`. */
  readonly dialect?: string;
}

export interface SweepPlan extends Omit<ValueOf<typeof PLAN>, 'axes' | 'settings'> {
  /** There is a point for each combination of their values. The last axis changes fastest. */
  readonly axes: readonly Axis[];
  readonly settings?: SweepSettings;
}

/** `index` counts from 1. */
export type Shard = ValueOf<typeof SHARD>;

/** An `invalid` point could not be set up, and a `crashed` one met a fault of the simulator or its thread. */
export const ENDINGS = ['exit', 'ebreak', 'trap', 'limit', 'asleep', 'invalid', 'crashed'] as const;
export type Ending = (typeof ENDINGS)[number];

export type RegionResult = ValueOf<typeof REGION_RESULT>;

/** A point that is invalid or crashed has only its message. */
export type Outcome = ValueOf<typeof OUTCOME>;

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
