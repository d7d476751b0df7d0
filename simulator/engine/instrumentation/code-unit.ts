/** The functions and labels that the profiler's call stacks are made of. */

/**
 * Tells the profiler's regions of source lines what a step to one instruction means for them. Each instruction of a
 * function with such regions has a gate. A `Crossing` is opaque to the engines.
 */
export interface Gate<Crossing = unknown> {
  /** The address of the call that returns to this instruction. */
  readonly previous: number | undefined;
  /** The crossings when this instruction is the first of a new frame. */
  readonly entering: readonly Crossing[];
  /** The crossings when this instruction follows the one at `from`. */
  crossingsFrom(from: number | undefined): readonly Crossing[];
}

/** A function, the code after a label, or, with no address, a named root of stacks such as an interrupt. */
export interface CodeUnit {
  readonly id: number;
  readonly name: string;
  readonly address: number | undefined;
  /** The symbol has no size, so the unit may be just a part of a function. */
  readonly isLabel: boolean;
  /**
   * An instruction with a gate has its own copy of its unit, `whole`. The interpreter already reports each step from
   * one unit to another, so gates need no test of their own there.
   */
  readonly gated?: { readonly gate: Gate; readonly whole: CodeUnit };
}

export const wholeOf = (unit: CodeUnit): CodeUnit => unit.gated?.whole ?? unit;

export const UNKNOWN_UNIT: CodeUnit = { id: 0, name: '(unknown)', address: undefined, isLabel: false };
