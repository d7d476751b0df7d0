/** The translation lookaside buffers of a core, as its file gives them. */

export interface TlbShape {
  readonly entries: number;
  /** By default it is fully associative. */
  readonly ways?: number;
}

export interface TlbShapes {
  readonly instructions: TlbShape;
  readonly data: TlbShape;
  readonly second?: TlbShape & {
    readonly hitCycles?: number;
    /** All harts have the same one. */
    readonly shared?: boolean;
    /** An ASID means the same on every hart, so one can use another's entries. */
    readonly sharedAsids?: boolean;
  };
  /** For each level of the page table that is read. */
  readonly walkCycles: number;
  readonly asidBits: number;
}

/** For what a core does not give: large, and free to fill. */
export const DEFAULT_TLBS: TlbShapes = {
  instructions: { entries: 256, ways: 4 },
  data: { entries: 1024, ways: 4 },
  walkCycles: 0,
  asidBits: 16,
};
