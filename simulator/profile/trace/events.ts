/** What a trace is made of, and what writes one. */

import type { Predecoded } from '../../engine/predecoded';
import type { CallNode } from '../calls/call-tree';

export const EVENT_KINDS = ['instructions', 'loads', 'stores', 'traps'] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

export const MODES = ['user', 'supervisor', 'machine'] as const;
export type Mode = (typeof MODES)[number];

/** An instruction as it starts, or the place at which a trap is taken. */
export interface Moment {
  readonly hart: number;
  /** In the time of that hart. */
  readonly cycle: number;
  readonly pc: number;
  /** Absent if `pc` is not mapped. */
  readonly physicalPc: number | undefined;
  /** The address-space id, if addresses are translated. */
  readonly asid: number | undefined;
  readonly mode: Mode;
  readonly task: string;
}

export interface Access {
  readonly address: number;
  readonly physical: number;
  readonly size: number;
  readonly isStore: boolean;
  /** Unsigned, and no wider than the access. It is a BigInt if it has eight bytes. */
  readonly value: number | bigint;
}

export interface TraceWriter {
  /** It has completed, at its hart's present cycle. */
  instruction(moment: Moment, instruction: Predecoded): void;
  access(moment: Moment, access: Access): void;
  trap(moment: Moment, cause: string): void;
  /** The call stack or the task has changed. Tasks of one name have different numbers. */
  stack?(moment: Moment, taskNumber: number, node: CallNode): void;
  end(): void;
}
