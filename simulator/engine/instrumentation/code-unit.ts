/** What a call stack is made of. */

/** The way to an instruction of a function that has regions of lines. What a crossing holds is the profiler's affair. */
export interface Gate<Crossing = unknown> {
  /** The call that returns to the instruction. */
  readonly previous: number | undefined;
  /** What the first instruction of a new frame means to the regions. */
  readonly entering: readonly Crossing[];
  /** What the step from the instruction at `from` means to them. */
  crossingsFrom(from: number | undefined): readonly Crossing[];
}

/** A function, the code after a label, or with no address a name for stacks to start from. */
export interface CodeUnit {
  readonly id: number;
  readonly name: string;
  readonly address: number | undefined;
  /** It has no size, so it may be just a part of a function. */
  readonly isLabel: boolean;
  /**
   * An instruction that has a gate has a copy of its unit to itself. The interpreter reports each step from one unit to
   * another anyway, so regions cost it nothing elsewhere.
   */
  readonly gated?: { readonly gate: Gate; readonly whole: CodeUnit };
}

export const wholeOf = (unit: CodeUnit): CodeUnit => unit.gated?.whole ?? unit;

export const UNKNOWN_UNIT: CodeUnit = { id: 0, name: '(unknown)', address: undefined, isLabel: false };
