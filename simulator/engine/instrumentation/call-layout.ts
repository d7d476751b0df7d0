/**
 * How the profiler's call stack and its tree of stacks lie in the linear memory. Translated code makes plain calls and
 * returns there itself, so the translator and the profiler both go by this.
 */

import type { CodeUnit } from './code-unit';

/** The bytes of a frame, and the offsets within it. `node` is the caller's. On RV32 the high words stay zero. */
export const FRAME = 24;
export const FrameField = { returnAddress: 0, sp: 8, node: 16 } as const;

/** The bytes of a node's counters and of a slot, and the offsets within them. A slot caches one step from node to node. */
export const RECORD = 16;
export const NodeField = { cycles: 0, calls: 8 } as const;
export const SlotField = { node: 0, key: 4, next: 8 } as const;
export const SLOTS = 1 << 17;
export const SLOT_MASK = (SLOTS - 1) * RECORD;

/** A jump goes to the start of a unit, and `resume` into its middle. */
export const Entrance = { call: 1, jump: 2, resume: 3 } as const;
export type Entrance = (typeof Entrance)[keyof typeof Entrance];

export const keyOf = ({ id }: CodeUnit, entrance: Entrance): number => 4 * id + entrance;

/** Combined with a node's offset, it chooses the slot of a step. */
export const hashOf = (key: number): number => (Math.imul(key, 0x9e3779b1) >>> 8) & SLOT_MASK;
