/** What the Pipeline view shows: instructions in order, and what each of their cycles went on. */

import type { StallReason } from '../timing/stalls';

export interface Segment {
  /** The one cycle that every instruction takes, or else a stall. */
  readonly kind: 'run' | StallReason;
  readonly cycles: number;
  /** The index of the row that is to blame, if that is another. */
  readonly cause?: number;
  /** The register that it waits for. */
  readonly register?: string;
  /** It comes before the instruction starts. */
  readonly isWait?: boolean;
}

/** An instruction, or the entry to a trap. */
export interface PipelineRow {
  readonly address: number;
  readonly text: string;
  readonly isTrap: boolean;
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
  /** The cycle at which its first segment begins. Each of the others follows without a gap. */
  readonly cycle: number;
  readonly segments: readonly Segment[];
}

export interface Pipeline {
  readonly core: string;
  readonly cycle: number;
  readonly rows: readonly PipelineRow[];
  /** The index of the first row that has not happened yet. */
  readonly next: number;
}
