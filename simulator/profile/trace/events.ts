/** What a trace is made of, and what writes one. */

import type { CallNode } from '../../engine/calls/call-tree';
import type { Predecoded } from '../../engine/predecoded';

export const EVENT_KINDS = ['instructions', 'loads', 'stores', 'traps'] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

export const MODES = ['user', 'machine'] as const;
export type Mode = (typeof MODES)[number];

/** An instruction as it starts, or the place at which a trap is taken. */
export interface Moment {
  readonly cycle: number;
  readonly pc: number;
  readonly mode: Mode;
  readonly task: string;
}

export interface Access {
  readonly address: number;
  readonly size: number;
  readonly isStore: boolean;
  /** Unsigned, and no wider than the access. */
  readonly value: number;
}

export interface TraceWriter {
  /** It has completed, at the machine's present cycle. */
  instruction(moment: Moment, instruction: Predecoded): void;
  access(moment: Moment, access: Access): void;
  trap(moment: Moment, cause: string): void;
  /** The call stack or the task has changed. Tasks of one name have different numbers. */
  stack?(moment: Moment, taskNumber: number, node: CallNode): void;
  end(): void;
}
