/** Emits one instruction: first every check that can exit from translated code, and then its effects. */

import { rootsOf, type Write } from '../../../ir/behaviour';
import { countUses, type Expression, type Result } from '../../../ir/expression';
import { isConstant, register, select } from '../../../ir/simplify';
import type { Specialised } from '../../specialised';
import type { Step } from '../analysis/graph';
import { emitFloatOperation, type FloatContext } from '../float/emit-operation';
import { emitVectors, scalarsOf } from '../simd/emit';
import { type SimdPlan, simdPlanOf } from '../simd/plan';
import type { Code, Local } from '../wasm/code';
import type { AccessEmitter } from './access';
import type { ExpressionEmitter } from './expression';
import type { RegisterLocals } from './registers';

export interface Emitters {
  readonly code: Code;
  readonly registers: RegisterLocals;
  readonly expressions: ExpressionEmitter;
  readonly accesses: AccessEmitter;
  readonly usesSimd: boolean;
  readonly floats: FloatContext;
}

export type WriteEmitters = Pick<Emitters, 'code' | 'registers' | 'expressions'>;

/** What the code after an instruction needs from it. The locals hold until the next instruction. */
export interface StepResults {
  /** A branch's outcome, or an indirect jump's target. */
  readonly decision: Local | undefined;
  readonly timedOperand: Local | undefined;
}

/** `leave` emits an exit to just before the instruction. A miss is an exit that a new translation might avoid. */
export function emitStep(emitters: Emitters, step: Step, leave: (isMiss?: boolean) => void): StepResults {
  const { code, expressions, accesses } = emitters;
  const plan = step.instruction.custom && emitters.usesSimd ? simdPlanOf(step.behaviour) : undefined;
  const { actions, stores, writes, jump, timedOperand } = plan?.rest ?? step.behaviour;
  const uses = plan ? usesIn(plan) : (step.instruction.specialised as Specialised).uses;
  expressions.begin(uses);

  for (const action of actions) {
    if (action.kind === 'load') {
      accesses.check(step, action, leave);
      if (!uses.has(action.result)) continue;
      const isSigned = action.result.width < 32 && expressions.wantsSigned(action.result);
      code.load(action.result.width / 8, accesses.pushAddress(step, action), isSigned);
      expressions.defineResult(action.result, isSigned);
    } else if (action.kind === 'call') {
      emitFloatOperation(emitters, action.name, action.arguments);
      expressions.defineResult(action.result as Result, false);
    } else {
      expressions.push(action.guard);
      code.ifUnlikely();
      leave();
      code.end();
    }
  }
  for (const store of step.behaviour.stores) accesses.check(step, store, leave);

  const vectors = plan && emitVectors(emitters, step, plan);
  vectors?.store();
  for (const store of stores) {
    const offset = accesses.pushAddress(step, store);
    expressions.push(withoutTruncation(store.value));
    code.store(store.value.width / 8, offset);
  }
  const decidedBy = jump && [jump.guard, jump.target].find(({ kind }) => kind !== 'constant');
  const results = {
    decision: decidedBy && expressions.toLocal(decidedBy),
    timedOperand: step.extraCycles && timedOperand && expressions.toLocal(timedOperand),
  };
  emitWrites(emitters, writes);
  vectors?.write();
  return results;
}

function usesIn(plan: SimdPlan): Map<Expression, number> {
  return countUses([...rootsOf(plan.rest), ...scalarsOf(plan), ...plan.stores.map(({ first }) => first.address)]);
}

/** A narrow store drops the upper bits by itself. */
function withoutTruncation(value: Expression): Expression {
  return value.kind === 'extract' && value.low === 0 && value.operand.width <= 32 ? value.operand : value;
}

function mainNumber({ file, index }: Write): number | undefined {
  return file.isMain && index.kind === 'constant' ? Number(index.value) : undefined;
}

export function emitWrites({ code, registers, expressions }: WriteEmitters, writes: readonly Write[]): void {
  if (writes.length === 0) return;
  const only = writes.length === 1 ? mainNumber(writes[0]) : undefined;
  if (only !== undefined) {
    const { guard, file, index, value } = writes[0];
    expressions.push(isConstant(guard, 1n) ? value : select(guard, value, register(file, index)));
    registers.set(only);
    return;
  }

  // A constant, such as the flag that the floating-point state is dirty, can be written at any time after the other
  // values.
  const [main, ...others] = writes.filter(
    ({ guard, index, value }) => !(isConstant(guard, 1n) && index.kind === 'constant' && value.kind === 'constant'),
  );
  if (
    main &&
    others.length === 0 &&
    isConstant(main.guard, 1n) &&
    main.index.kind === 'constant' &&
    writes.every((each) => each === main || each.file !== main.file)
  ) {
    for (const write of [main, ...writes.filter((each) => each !== main)]) {
      const number = mainNumber(write);
      const offset = number === undefined ? expressions.pushAddress(write.file, write.index) : 0;
      expressions.push(write.value);
      if (number === undefined) code.store(write.file.stride, offset);
      else registers.set(number);
    }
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
