/**
 * How the profiler's call stack and its tree of stacks lie in the linear memory. Translated code makes plain calls and
 * returns there itself, so the translator and the profiler both go by this.
 */

import type { CodeUnit } from './code-unit';

/** The size of a frame, and its fields' offsets. `node` is the caller's node. On RV32 the high words stay zero. */
export const FRAME = 24;
export const FrameField = { returnAddress: 0, sp: 8, node: 16 } as const;

/** The size of a node's counters and of a slot, and their fields' offsets. A slot caches one edge of the tree. */
export const RECORD = 16;
export const NodeField = { cycles: 0, calls: 8 } as const;
export const SlotField = { node: 0, key: 4, next: 8 } as const;
export const SLOTS = 1 << 17;
export const SLOT_MASK = (SLOTS - 1) * RECORD;

/** How a code unit is entered: by a call, by a jump to its start, or by a jump into its middle (`resume`). */
export const Entrance = { call: 1, jump: 2, resume: 3 } as const;
export type Entrance = (typeof Entrance)[keyof typeof Entrance];

export const keyOf = ({ id }: CodeUnit, entrance: Entrance): number => 4 * id + entrance;

/** The hash of an edge's key. XORed with the offset of the node that the edge leaves, it chooses the slot. */
export const hashOf = (key: number): number => (Math.imul(key, 0x9e3779b1) >>> 8) & SLOT_MASK;
