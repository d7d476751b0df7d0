/** What the time on a device that computes is split into. */

/** The first three are cycles of a hart. The last are those of the device itself, which pass beside them. */
export const PHASES = ['setUp', 'waiting', 'computing', 'transferring'] as const;
export type Phase = (typeof PHASES)[number];
