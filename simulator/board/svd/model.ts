/** The peripherals, registers and fields that an SVD file describes. */

import type { Access, Field, NamedValue, RegisterInfo } from '../device';

/** The values of `modifiedWriteValues`. */
export const WRITE_RULES = [
  ...['modify', 'oneToClear', 'oneToSet', 'oneToToggle'],
  ...['zeroToClear', 'zeroToSet', 'zeroToToggle', 'clear', 'set'],
] as const;
export const READ_ACTIONS = ['clear', 'set', 'modify', 'modifyExternal'] as const;

export type WriteRule = (typeof WRITE_RULES)[number];

/** What reads and writes do. A field has those of its register, unless it has its own. */
export interface Rules {
  readonly access?: Access;
  /** Only the first write after a reset has an effect. */
  readonly isWrittenOnce?: boolean | undefined;
  readonly onWrite?: WriteRule | undefined;
  readonly onRead?: (typeof READ_ACTIONS)[number] | undefined;
}

/** The values that software may write: the one that it has read, the named ones, or those of a range. */
export type WriteConstraint = 'asRead' | 'named' | { readonly least: number; readonly most: number };

export interface SvdField extends Field, Rules {
  /** Where a value means something else when it is written. `values` are then those that are read. */
  readonly writeValues?: readonly NamedValue[] | undefined;
  readonly constraint?: WriteConstraint | undefined;
}

export interface SvdRegister extends RegisterInfo, Rules {
  /** Its name without `appendToName` and `alternateGroup`, if it has either. */
  readonly shortName?: string | undefined;
  readonly fields?: readonly SvdField[];
  readonly reset?: number;
  /** The bits that `resetMask` leaves out. */
  readonly undefinedAtReset?: number;
  readonly constraint?: WriteConstraint | undefined;
}

export interface Peripheral {
  readonly name: string;
  readonly description?: string | undefined;
  readonly base: number;
  /** The bytes that it answers for. */
  readonly size: number;
  readonly registers: readonly SvdRegister[];
}
