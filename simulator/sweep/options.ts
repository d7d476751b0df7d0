/** How a sweep is run, and a point of it opened. None of this changes the result of a point. */

import type { Machine } from '../machine/machine';
import type { MachineOptions } from '../machine/options';
import type { ValueOf } from '../support/schema';
import type { PointResult, Shard } from './model';
import type { POINT_SETTINGS } from './schema';

export interface SweepOptions {
  /** What the paths of the plan are from. By default, the working directory. */
  readonly folder?: string;
  /** By default, one for each processor of the host. */
  readonly workers?: number;
  /** Run only this part of the grid. */
  readonly shard?: Shard;
  /** An `AbortSignal`. It ends the sweep early, with the points that are done. */
  readonly signal?: {
    readonly aborted: boolean;
    addEventListener(type: 'abort', listener: () => void): void;
    removeEventListener(type: 'abort', listener: () => void): void;
  };
  /** Called as each point ends, in no fixed order, with the number that are to be run. */
  readonly onPoint?: (result: PointResult, count: number) => void;
  /** For what concerns the whole sweep. Each point has its own `warnings`. */
  readonly onWarning?: (message: string) => void;
}

export interface PointOptions
  extends ValueOf<typeof POINT_SETTINGS>,
    Pick<MachineOptions, 'engine' | 'profile' | 'reversible' | 'onOutput' | 'onWarning'> {
  /** Where the sweep was run, unless that is in or above the folder of its file. By default, the working directory. */
  readonly folder?: string;
}

export interface OpenedPoint {
  readonly machine: Machine;
  /** Absent if the point is of another shard. */
  readonly result: PointResult | undefined;
  /** A sentence on the point, and what the sweep has for it. */
  readonly description: string;
  /** What the paths of the plan were found from. */
  readonly folder: string;
  /** The limit that ended the point, if one did. */
  readonly maxCycles: number | undefined;
}

/** @internal Makes the command the process in which the editor runs a sweep. */
export const EDITOR_ARGUMENT = '--sweep-for-extension';

/** @internal Makes the command a thread of a sweep. */
export const WORKER_ARGUMENT = '--sweep-worker';
