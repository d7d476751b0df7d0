/** A block as a graph of values: which instruction makes each, and which use it. */

import type { Predecoded } from '../engine/predecoded';
import { membersOf } from '../flow/effects';
import { countUses, type Expression } from '../ir/expression';
import { SP } from '../isa/register-names';
import type { Block } from './blocks';
import { type Liveness, surelyWrites } from './liveness';

export interface Value {
  /** Absent if it comes from before the block. */
  readonly maker: Operation | undefined;
  readonly register: number;
  readonly users: Set<Operation>;
  /** Whether it may be needed by something that is not among `users`. */
  escapes(): boolean;
}

export interface Operation {
  /** Its position in the block. */
  readonly index: number;
  readonly instruction: Predecoded;
  /** By register. */
  readonly operands: ReadonlyMap<number, Value>;
  /** Present if it writes one integer register. */
  result: Value | undefined;
  /** All that it does, if that is to work its result out from integer registers. */
  readonly formula: Expression | undefined;
  /** It depends on nothing from outside the block, so it may be part of an address. */
  readonly isConstant: boolean;
}

/** A division is too large for a short instruction, and so is what takes more nodes than this, such as counting bits. */
const FORMULA_CLASSES = ['alu', 'shift', 'multiply', 'multiply_high'];
const LARGEST_FORMULA = 24;

export function dataflowOf({ instructions }: Block, liveness: Liveness): Operation[] {
  const last = instructions.at(-1) as Predecoded;
  const held = new Map<number, Value>();
  /** Those that an instruction may or may not have overwritten. */
  const uncertain = new Set<Value>();
  const hold = (register: number, maker: Operation | undefined): Value => {
    let escapes: boolean | undefined;
    const value: Value = {
      maker,
      register,
      users: new Set(),
      escapes() {
        escapes ??= uncertain.has(value) || (held.get(register) === value && liveness.isLiveAfter(last, register));
        return escapes;
      },
    };
    held.set(register, value);
    return value;
  };
  return instructions.map((instruction, index) => {
    const operands = new Map(
      membersOf(instruction.reads).map((each) => [each, held.get(each) ?? hold(each, undefined)]),
    );
    const formula = formulaOf(instruction);
    const isConstant = formula !== undefined && [...operands.values()].every(({ maker }) => maker?.isConstant);
    const operation: Operation = { index, instruction, operands, result: undefined, formula, isConstant };
    for (const operand of operands.values()) operand.users.add(operation);
    const written = membersOf(instruction.writes);
    for (const register of written) {
      const old = held.get(register);
      if (old && !surelyWrites(instruction, register)) uncertain.add(old);
      const value = hold(register, operation);
      if (written.length === 1) operation.result = value;
    }
    return operation;
  });
}

export function formulaOf({ behaviour, class: kind, writes, custom }: Predecoded): Expression | undefined {
  if (!behaviour || custom || !FORMULA_CLASSES.includes(kind) || writes === 0 || writes === 1 << SP) return undefined;
  const { actions, stores, jump } = behaviour;
  if (actions.length + stores.length > 0 || jump || behaviour.writes.length !== 1) return undefined;
  const [{ value }] = behaviour.writes;
  const nodes = [...countUses([value]).keys()];
  const readsOthers = nodes.some((node) => node.kind === 'register' && !node.file.isMain);
  return readsOthers || nodes.length > LARGEST_FORMULA ? undefined : value;
}

/** Whether `members` are all that need it. */
export function isPrivateTo(value: Value, members: ReadonlySet<Operation>): boolean {
  return [...value.users].every((user) => members.has(user)) && !value.escapes();
}

export function registerOf(node: Expression): number | undefined {
  return node.kind === 'register' && node.index.kind === 'constant' ? Number(node.index.value) : undefined;
}
