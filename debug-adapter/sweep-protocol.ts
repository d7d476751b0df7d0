/** What the extension and the process that runs its sweep tell each other. The process ends when the extension disconnects. */

import type { Given } from '../simulator/sweep/axis-options';

/** What the user has asked for. Paths are from the folder of the results. */
export interface SweepAnswers {
  readonly axes: readonly Given[];
  /** Each as `--region` takes it. */
  readonly regions: readonly string[];
  readonly maxCycles?: number | undefined;
}

/** What a launch has built. */
export interface BuiltLaunch {
  /** With its variables substituted. */
  readonly configuration: object;
  /** An image, or a source for Hartbeat's own build. */
  readonly program: string;
  /** The path from which the search for `hartbeat.json` starts. */
  readonly settingsFrom: string;
}

export interface SweepJob extends BuiltLaunch {
  readonly answers: SweepAnswers;
  /** Where the results go, as JSON. */
  readonly file: string;
}

/** `cancel` saves the points that are done. */
export type ToSweep = SweepJob | 'cancel';

/** Each kind but `progress` and `warning` is the last message. */
export type FromSweep =
  | { readonly kind: 'progress'; readonly done: number }
  | { readonly kind: 'warning' | 'error'; readonly text: string }
  | { readonly kind: 'saved' | 'cancelled' };
