/**
 * What one instruction does, in the order compute, validate, commit. Actions may trap. Stores, register writes and
 * the jump happen only when nothing has, so an instruction that traps leaves no effect.
 */

import { bitsOfAddress } from '../support/address';
import { countUses, type Expression, type RegisterFile, type Result } from './expression';
import { binary, compare, constant, extend, extract, isConstant, register, select } from './simplify';

/** A part of a behaviour takes place only if its one-bit guard is set. */
interface Guarded {
  readonly guard: Expression;
}

/** Whether a part takes place whenever its instruction runs. */
export const isSure = ({ guard }: Guarded): boolean => isConstant(guard, 1n);

export interface Load extends Guarded {
  readonly kind: 'load';
  readonly address: Expression;
  readonly result: Result;
  /** The instruction also stores there, so a failure is a store/AMO fault. */
  readonly isForUpdate: boolean;
}

export interface Trap extends Guarded {
  readonly kind: 'trap';
  readonly cause: Expression;
  readonly value: Expression;
}

/** A call to an `extern` function, which the simulator supplies. */
export interface Call extends Guarded {
  readonly kind: 'call';
  readonly name: string;
  readonly arguments: readonly Expression[];
  readonly result: Result | undefined;
}

export type Action = Load | Trap | Call;

export interface Store extends Guarded {
  readonly address: Expression;
  readonly value: Expression;
}

export interface Write extends Guarded {
  readonly file: RegisterFile;
  readonly index: Expression;
  readonly value: Expression;
}

export interface Jump extends Guarded {
  readonly target: Expression;
}

export interface Behaviour {
  readonly actions: readonly Action[];
  readonly stores: readonly Store[];
  readonly writes: readonly Write[];
  readonly jump: Jump | undefined;
  /** A small value that the instruction's time can depend on, such as a shift's amount. It has no effect. */
  readonly timedOperand: Expression | undefined;
}

/** Every expression that a back end evaluates. */
export function rootsOf({ actions, stores, writes, jump, timedOperand }: Behaviour): Expression[] {
  const roots: Expression[] = [];
  for (const action of actions) {
    roots.push(action.guard);
    if (action.kind === 'load') roots.push(action.address);
    else if (action.kind === 'trap') roots.push(action.cause, action.value);
    else roots.push(...action.arguments);
  }
  for (const store of stores) roots.push(store.guard, store.address, store.value);
  for (const write of writes) roots.push(write.guard, write.index, write.value);
  if (jump) roots.push(jump.guard, jump.target);
  if (timedOperand) roots.push(timedOperand);
  return roots;
}

/** The integer registers but `zero` that a specialised behaviour reads and writes, with a bit for each. */
export function registersOf(
  behaviour: Behaviour,
  uses: ReadonlyMap<Expression, number> = countUses(rootsOf(behaviour)),
): { reads: number; writes: number } {
  let reads = 0;
  let writes = 0;
  for (const node of uses.keys()) if (node.kind === 'register') reads |= bitOf(node);
  for (const write of behaviour.writes) writes |= bitOf(write);
  return { reads, writes };
}

function bitOf({ file, index }: RegisterPlace): number {
  return file.isMain && index.kind === 'constant' ? (1 << Number(index.value)) & ~1 : 0;
}

export type RegisterPlace = Pick<Write, 'file' | 'index'>;

export function registersReadBy(behaviour: Behaviour): RegisterPlace[] {
  return [...countUses(rootsOf(behaviour)).keys()].filter((node) => node.kind === 'register');
}

/** The behaviour of one instruction word at one address, with all that follows from them folded. */
export function specialise(behaviour: Behaviour, fields: readonly number[], pc: number): Behaviour {
  return rewrite(behaviour, (node) => {
    if (node.kind === 'field') return constant(node.width, fields[node.index]);
    return node.kind === 'pc' ? constant(node.width, bitsOfAddress(pc)) : node;
  });
}

/** Builds a behaviour again, with what `replace` gives for each field, register and use of `pc`. */
export function rewrite(behaviour: Behaviour, replace: (leaf: Expression) => Expression): Behaviour {
  const fold = substitution(replace);
  const live = <Part extends Guarded>(parts: readonly Part[]): Part[] =>
    parts.filter((part) => !isConstant(fold(part.guard), 0n));
  const [jump] = live(behaviour.jump ? [behaviour.jump] : []);
  return {
    actions: live(behaviour.actions).map((action): Action => {
      const guard = fold(action.guard);
      if (action.kind === 'trap') return { kind: 'trap', guard, cause: fold(action.cause), value: fold(action.value) };
      if (action.kind === 'call') return { ...action, guard, arguments: action.arguments.map(fold) };
      const { result, isForUpdate } = action;
      return { kind: 'load', guard, address: fold(action.address), result, isForUpdate };
    }),
    stores: live(behaviour.stores).map(({ guard, address, value }) => ({
      guard: fold(guard),
      address: fold(address),
      value: fold(value),
    })),
    writes: live(behaviour.writes).map(({ guard, file, index, value }) => ({
      guard: fold(guard),
      file,
      index: fold(index),
      value: fold(value),
    })),
    jump: jump && { guard: fold(jump.guard), target: fold(jump.target) },
    timedOperand: behaviour.timedOperand && fold(behaviour.timedOperand),
  };
}

function substitution(replace: (leaf: Expression) => Expression): (expression: Expression) => Expression {
  const done = new Map<Expression, Expression>();
  const fold = (expression: Expression): Expression => {
    let folded = done.get(expression);
    if (!folded) {
      folded = rebuild(expression);
      done.set(expression, folded);
    }
    return folded;
  };
  const rebuild = (node: Expression): Expression => {
    switch (node.kind) {
      case 'constant':
      case 'result':
        return node;
      case 'field':
      case 'pc':
        return replace(node);
      case 'register':
        return replace(register(node.file, fold(node.index)));
      case 'binary':
        return binary(node.operator, fold(node.left), fold(node.right));
      case 'compare':
        return compare(node.operator, fold(node.left), fold(node.right));
      case 'extend':
        return extend(fold(node.operand), node.width, node.signed);
      case 'extract':
        return extract(fold(node.operand), node.low, node.width);
      case 'select':
        return select(fold(node.condition), fold(node.whenTrue), fold(node.whenFalse));
    }
  };
  return fold;
}
