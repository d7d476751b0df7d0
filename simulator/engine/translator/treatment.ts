/** Decides how translated code deals with an instruction. */

import { type Behaviour, rootsOf } from '../../ir/behaviour';
import { countUses, type Expression } from '../../ir/expression';
import { isConstant } from '../../ir/simplify';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { Predecoded } from '../predecoded';

/** Translate it, call the interpreter for it and go on, or leave it to the run loop. */
export type Treatment = 'translate' | 'interpret' | 'leave';

/** Leaving for the odd access to a device is cheaper than interpreting every access, up to about this share. */
const TOLERATED_IRREGULARITY = 1 / 16;

/** Each use of a larger behaviour would make too much code. */
const MOST_NODES = 8000;

export function treatmentOf(instruction: Predecoded): Treatment {
  const { behaviour, executions, irregularAccesses } = instruction;
  if (!behaviour || instruction.isBreakpoint) return 'leave';
  if (instruction.definition instanceof CustomInstruction && instruction.definition.isOpenEnded) return 'leave';
  if (behaviour.actions.some(({ kind, guard }) => kind === 'trap' && isConstant(guard, 1n))) return 'leave';
  if (instruction.name === 'fence.i') return 'interpret';
  const accesses = behaviour.stores.length > 0 || behaviour.actions.some(({ kind }) => kind === 'load');
  const isRegular = instruction.memory !== undefined && irregularAccesses <= executions * TOLERATED_IRREGULARITY;
  if (isTranslatable(behaviour) && (isRegular || !accesses)) return 'translate';
  return behaviour.jump ? 'leave' : 'interpret';
}

function isTranslatable(behaviour: Behaviour): boolean {
  const { actions, stores, writes, jump } = behaviour;
  const nodes = [...countUses(rootsOf(behaviour)).keys()];
  const isSure = ({ guard }: { guard: Expression }): boolean => isConstant(guard, 1n);
  return (
    actions.every((action) => action.kind === 'trap' || (action.kind === 'load' && isSure(action))) &&
    stores.every(isSure) &&
    writes.every(({ file, index }) => !file.isMain || index.kind === 'constant') &&
    (!jump || isSure(jump) || jump.target.kind === 'constant') &&
    nodes.length <= MOST_NODES &&
    nodes.every(fitsWebAssembly)
  );
}

function fitsWebAssembly(node: Expression): boolean {
  if (node.kind === 'register' && node.file.isMain && node.index.kind !== 'constant') return false;
  if (node.kind === 'binary' && node.operator.startsWith('mulh')) return node.width === 32;
  return node.width <= 64;
}
