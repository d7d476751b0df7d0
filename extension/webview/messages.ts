/** What the views and the extension say to each other. */

import type { BoardState } from '../../debug-adapter/board-protocol';
import type { Pipeline } from '../../simulator/debug/pipeline-rows';
import type { PageData } from '../../simulator/profile/page-data';

export interface ToBoard {
  /** Absent until a program has been started. */
  readonly state: BoardState | undefined;
  readonly isLive: boolean;
  readonly canExport: boolean;
}

export type FromBoard =
  | { readonly kind: 'ready' }
  | { readonly kind: 'drive'; readonly pin: string; readonly level?: boolean }
  | { readonly kind: 'realTime'; readonly isOn: boolean }
  | { readonly kind: 'window'; readonly seconds: number }
  | { readonly kind: 'export' };

export type Send = (message: FromBoard) => void;

export interface ToPipeline {
  /** Absent unless a program is stopped. */
  readonly pipeline: Pipeline | undefined;
  readonly isRunning: boolean;
}

export type FromPipeline = { readonly kind: 'ready' } | { readonly kind: 'open'; readonly row: number };

export type FromSweep = { readonly kind: 'ready' } | { readonly kind: 'debug'; readonly point: number };

export type ToProfile =
  | { readonly kind: 'show'; readonly data: PageData }
  /** The sources and the files of the machine that have changed since the run. */
  | { readonly kind: 'stale'; readonly files: readonly string[] };

export type FromProfile =
  | { readonly kind: 'ready' | 'again' | 'span' | 'memory' | 'compare' | 'export' }
  | { readonly kind: 'open'; readonly file: string; readonly line: number }
  | { readonly kind: 'debug'; readonly cycle: number; readonly hart?: number | undefined };
