/** Emits what the branch predictor does for one outcome of a jump. */

import { countUses, type Expression, type Result } from '../../../ir/expression';
import { isConstant } from '../../../ir/simplify';
import { type Prediction as PredictorWork, word } from '../../../timing/routine';
import type { Prediction } from '../analysis/graph';
import type { Local } from '../wasm/code';
import { type Emitters, emitWrites, type WriteEmitters } from './step';

/** In a routine, the target of a jump that is known only at run time. */
export const RUNTIME_TARGET: Result = { kind: 'result', width: 32, id: 0 };

/** `target` holds where the jump goes, if that is known only at run time. `whenWrong` must not fall through. */
export function emitPrediction(
  emitters: Emitters,
  prediction: Prediction,
  target: Local,
  isWrongLocal: Local,
  whenWrong: () => void,
  whenNotQuiet: () => void,
): void {
  const { address, nextAddress } = prediction.instruction;
  const site = {
    address: word(address),
    next: word(nextAddress),
    target: prediction.target === undefined ? RUNTIME_TARGET : word(prediction.target),
  };
  emitRoutine(emitters, prediction.routine(site), target, isWrongLocal, whenWrong, whenNotQuiet);
}

/** The same for a routine that has been given its site. */
export function emitRoutine(
  emitters: WriteEmitters,
  { isQuiet, isWrong, updates }: PredictorWork,
  target: Local,
  isWrongLocal: Local,
  whenWrong: () => void,
  whenNotQuiet: () => void = () => {},
): void {
  const { code, expressions } = emitters;
  const begin = (...roots: Expression[]): void => {
    const uses = countUses(roots);
    expressions.begin(uses);
    if (!uses.has(RUNTIME_TARGET)) return;
    code.get(target).convert(target.type, 'i32');
    expressions.defineResult(RUNTIME_TARGET, false);
  };
  /** Emits `body` under a condition that seldom holds, unless it always does. */
  const when = (condition: Expression, holds: boolean, body: () => void): void => {
    if (isConstant(condition, BigInt(holds))) {
      body();
      return;
    }
    begin(condition);
    expressions.push(condition);
    if (!holds) code.op('i32', 'eqz');
    code.ifUnlikely();
    body();
    code.end();
  };
  when(isQuiet, false, () => {
    whenNotQuiet();
    begin(isWrong);
    expressions.push(isWrong);
    code.set(isWrongLocal);
    for (const update of updates) {
      when(update.when, true, () => {
        begin(...update.writes.flatMap(({ index, value }) => [index, value]));
        emitWrites(emitters, update.writes);
      });
    }
    code.get(isWrongLocal).ifUnlikely();
    whenWrong();
    code.end();
  });
}
