/**
 * What a branch predictor does for one outcome of one kind of jump. It depends on the run so far, so it cannot be
 * worked out ahead of time. It is written in the IR, from which both engines compile it.
 */

import type { Write } from '../ir/behaviour';
import type { Expression, RegisterFile } from '../ir/expression';
import { constant, register, TRUE } from '../ir/simplify';

/** Each is a word. */
export interface JumpSite {
  readonly address: Expression;
  readonly next: Expression;
  readonly target: Expression;
}

export interface Prediction {
  /** The usual case: it predicted rightly and has nothing to learn. The rest is then skipped. */
  readonly isQuiet: Expression;
  readonly isWrong: Expression;
  /** They take place in order, after `isWrong` is worked out. */
  readonly updates: readonly { readonly when: Expression; readonly writes: readonly Write[] }[];
}

export type Routine = (site: JumpSite) => Prediction;

export const word = (value: number): Expression => constant(32, value >>> 0);

/** Words that a predictor keeps, after the hart's registers. They start as zero. */
export class Storage {
  size = 0;

  constructor(private readonly offset: number) {}

  table(name: string, count: number): Table {
    const offset = this.offset + this.size;
    this.size += 4 * count;
    return new Table({ name, width: 32, count, offset, stride: 4, resetValues: [], isMain: false });
  }
}

export class Table {
  constructor(private readonly file: RegisterFile) {}

  read(index = word(0)): Expression {
    return register(this.file, index);
  }

  write(value: Expression, index = word(0)): Write {
    return { guard: TRUE, file: this.file, index, value };
  }
}
