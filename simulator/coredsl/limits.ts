/** Keeps the lowering of a behaviour, or one run of it, from going on for ever. */

import { InputError, type Place } from '../support/errors';
import { grouped } from '../support/format';
import { TooLong } from './effects';
import type { Loop } from './syntax';
import { nodesIn } from './walk';

/**
 * `flat` unrolls everything, and gives up with `TooLong`. A `sketch` cuts loops and recursion short, and is good only
 * for seeing what an instruction touches. A `run` has true operands.
 */
export type Mode = 'flat' | 'sketch' | 'run';

/** For a loop whose end depends on no operand. */
const MOST_COUNTED_ROUNDS = 4096;
const MOST_STATEMENTS_RUN = 250_000;
const MOST_STATEMENTS = { flat: 20_000, sketch: 20_000, run: MOST_STATEMENTS_RUN };
const MOST_ROUNDS = { flat: 256, sketch: 2, run: Infinity };
const DEEPEST_CALL = { flat: 32, sketch: 3, run: 64 };

export interface Rounds {
  /** Whether to go on with this round. It is counted if whether it runs has depended on no operand so far. */
  allows(round: number, isCounted: boolean): boolean;
  leave(): void;
}

export class Limits {
  statements = 0;
  private depth = 0;
  private readonly loops: { readonly place: Place; round: number }[] = [];

  constructor(private readonly mode: Mode) {}

  count(place: Place, statements = 1): void {
    const most = MOST_STATEMENTS[this.mode];
    this.statements += statements;
    if (this.statements <= most) return;
    const longest = this.loops.toSorted((a, b) => b.round - a.round).at(0);
    const reason = `this ${longest ? 'loop' : 'behaviour'} has not ended after ${grouped(most)} statements`;
    throw new (this.mode === 'run' ? InputError : TooLong)(reason, longest?.place ?? place);
  }

  enter(loop: Loop): Rounds {
    const { mode, loops } = this;
    if (mode !== 'run' && hasNoWayOut(loop)) throw new InputError('this loop never ends', loop.place);
    const open = { place: loop.place, round: 0 };
    loops.push(open);
    const allows = (round: number, isCounted: boolean): boolean => {
      open.round = round;
      if (mode === 'flat' && isCounted) {
        if (round < MOST_COUNTED_ROUNDS) return true;
        throw new InputError(`this loop does not end within ${grouped(MOST_COUNTED_ROUNDS)} rounds`, loop.place);
      }
      if (round < MOST_ROUNDS[mode] || mode === 'sketch') return round < MOST_ROUNDS[mode];
      throw new TooLong(`this loop is not sure to end within ${MOST_ROUNDS.flat} rounds`, loop.place);
    };
    return { allows, leave: () => void loops.pop() };
  }

  call<Result>(place: Place, run: () => Result): Result | undefined {
    const { mode } = this;
    if (this.depth === DEEPEST_CALL[mode]) {
      if (mode === 'sketch') return undefined;
      throw new (mode === 'run' ? InputError : TooLong)(`calls are nested more than ${DEEPEST_CALL[mode]} deep`, place);
    }
    this.depth++;
    const result = run();
    this.depth--;
    return result;
  }
}

function hasNoWayOut({ condition, body }: Loop): boolean {
  const alwaysHolds = !condition || (condition.kind === 'number' && condition.value !== 0n);
  return alwaysHolds && !nodesIn(body).some(({ kind }) => kind === 'break' || kind === 'return');
}
