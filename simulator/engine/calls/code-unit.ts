/** What a call stack is made of. */

/** A function, the code after a label, or with no address a name for stacks to start from. */
export interface CodeUnit {
  readonly id: number;
  readonly name: string;
  readonly address: number | undefined;
  /** It has no size, so it may be just a part of a function. */
  readonly isLabel: boolean;
}

export const UNKNOWN_UNIT: CodeUnit = { id: 0, name: '(unknown)', address: undefined, isLabel: false };
