/** Emits one instruction: first all that can make it leave, and then its effects. */

import { rootsOf, type Write } from '../../ir/behaviour';
import { countUses, type Expression } from '../../ir/expression';
import { register, select } from '../../ir/simplify';
import type { AccessEmitter } from './emit-access';
import type { ExpressionEmitter } from './emit-expression';
import type { Step } from './graph';
import type { RegisterLocals } from './registers';
import { emitVectors, scalarsOf } from './simd/emit';
import { scalarPlan, simdPlanOf } from './simd/plan';
import type { Code, Local } from './wasm-code';

export interface Emitters {
  readonly code: Code;
  readonly registers: RegisterLocals;
  readonly expressions: ExpressionEmitter;
  readonly accesses: AccessEmitter;
  readonly usesSimd: boolean;
}

/** What the code after an instruction needs from it. The locals hold until the next instruction. */
export interface StepResults {
  /** A branch's outcome, or an indirect jump's target. */
  readonly decision: Local | undefined;
  readonly timedOperand: Local | undefined;
}

/** `leave` emits an exit to just before the instruction. A miss is one that a new translation might avoid. */
export function emitStep(emitters: Emitters, step: Step, leave: (isMiss?: boolean) => void): StepResults {
  const { code, expressions, accesses } = emitters;
  const plan = step.instruction.custom && emitters.usesSimd ? simdPlanOf(step.behaviour) : scalarPlan(step.behaviour);
  const { actions, stores, writes, jump, timedOperand } = plan.rest;
  const addresses = plan.stores.map(({ first }) => first.address);
  const uses = countUses([...rootsOf(plan.rest), ...scalarsOf(plan), ...addresses]);
  expressions.begin(uses);

  for (const action of actions) {
    if (action.kind === 'load') {
      accesses.check(step, action, leave);
      if (!uses.has(action.result)) continue;
      const isSigned = action.result.width < 32 && expressions.wantsSigned(action.result);
      code.load(action.result.width / 8, accesses.pushAddress(step, action), isSigned);
      expressions.defineResult(action.result, isSigned);
    } else {
      expressions.push(action.guard);
      code.ifUnlikely();
      leave();
      code.end();
    }
  }
  for (const store of step.behaviour.stores) accesses.check(step, store, leave);

  const vectors = emitVectors(emitters, step, plan);
  vectors.store();
  for (const store of stores) {
    const offset = accesses.pushAddress(step, store);
    expressions.push(withoutTruncation(store.value));
    code.store(store.value.width / 8, offset);
  }
  const decidedBy = [jump?.guard, jump?.target].find((part) => part && part.kind !== 'constant');
  const results = {
    decision: decidedBy && expressions.toLocal(decidedBy),
    timedOperand: step.extraCycles && timedOperand && expressions.toLocal(timedOperand),
  };
  emitWrites(emitters, writes);
  vectors.write();
  return results;
}

/** A narrow store drops the upper bits by itself. */
function withoutTruncation(value: Expression): Expression {
  return value.kind === 'extract' && value.low === 0 && value.operand.width <= 32 ? value.operand : value;
}

export function emitWrites({ code, registers, expressions }: Emitters, writes: readonly Write[]): void {
  const mainNumber = ({ file, index }: Write): number | undefined =>
    file.isMain && index.kind === 'constant' ? Number(index.value) : undefined;
  const only = writes.length === 1 ? mainNumber(writes[0]) : undefined;
  if (only !== undefined) {
    const [{ guard, file, index, value }] = writes;
    expressions.push(select(guard, value, register(file, index)));
    registers.set(only);
    return;
  }

  // Every value is taken before the first register changes.
  const commits = writes.map((write) => {
    const guard = expressions.toLocal(write.guard);
    const value = expressions.toLocal(write.value);
    const number = mainNumber(write);
    if (number !== undefined) {
      return (): void => {
        code.get(value);
        registers.get(number);
        code.get(guard).select();
        registers.set(number);
      };
    }
    const offset = expressions.pushAddress(write.file, write.index);
    const place = expressions.temporary('i32');
    code.set(place);
    return (): void => {
      code.get(guard).if().get(place).get(value).store(write.file.stride, offset).end();
    };
  });
  for (const commit of commits) commit();
}
