/** What the interpreter gives an instruction to work on. */

import type { Hart } from '../../hart/hart';
import type { MemoryPort } from '../memory/port';
import type { Extern } from './externs';

/** What an instruction leaves for the interpreter, besides its effects. */
export interface Outcome {
  /** The code of the exception that it raised, or `NO_EXCEPTION`. */
  exception: number;
  trapValue: number;
  timedOperand: number;
}

export const NO_EXCEPTION = -1;

export interface Environment {
  readonly hart: Hart;
  readonly port: MemoryPort;
  readonly externs: ReadonlyMap<string, Extern>;
  readonly outcome: Outcome;
}
