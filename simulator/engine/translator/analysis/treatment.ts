/** Decides how translated code deals with an instruction. */

import type { Memory } from '../../../board/bus';
import { isFloatOperation } from '../../../hart/float/operations';
import type { Expression } from '../../../ir/expression';
import { isConstant } from '../../../ir/simplify';
import { CustomInstruction } from '../../../isa/custom/instruction';
import type { Predecoded } from '../../predecoded';
import type { Specialised } from '../../specialised';
import type { BoundInstruction } from './graph';
import { plainAccessOf } from './plain-access';

/** Translate it, call the interpreter for it and go on, or leave it to the run loop. */
export type Treatment = 'translate' | 'interpret' | 'leave';

/** Up to about this share of irregular accesses, an exit for each of them is cheaper than interpreting every access. */
const TOLERATED_IRREGULARITY = 1 / 16;

/** Each use of a larger behaviour would make too much code. */
const MOST_NODES = 8000;

/** `softTlbMemory` is the memory that the software TLB maps. It is absent while the MMU is off. */
export function treatmentOf(instruction: Predecoded, softTlbMemory?: Memory): Treatment {
  const { specialised, executions, irregularAccesses } = instruction;
  if (!specialised || instruction.isBreakpoint || instruction.isStandIn) return 'leave';
  const { behaviour } = specialised;
  if (instruction.definition instanceof CustomInstruction && instruction.definition.isOpenEnded) return 'leave';
  if (behaviour.actions.some(({ kind, guard }) => kind === 'trap' && isConstant(guard, 1n))) return 'leave';
  if (instruction.name === 'fence.i') return 'interpret';
  // Once one access has filled the TLB, leaving a second to the interpreter would count the first twice.
  const fitsSoftTlb =
    !softTlbMemory ||
    (instruction.memory === softTlbMemory && (instruction.accesses < 2 || instruction.class === 'atomic'));
  const isRegular =
    instruction.memory !== undefined && fitsSoftTlb && irregularAccesses <= executions * TOLERATED_IRREGULARITY;
  if ((isRegular || instruction.accesses === 0) && isTranslatable(specialised)) return 'translate';
  return behaviour.jump ? 'leave' : 'interpret';
}

/** For an instruction that is to be interpreted: its access, if that has been going to a device or reads a CSR. */
export function boundInstructionOf({ behaviour, deviceWaitStates, probe }: Predecoded): BoundInstruction | undefined {
  const access = behaviour && !probe ? plainAccessOf(behaviour) : undefined;
  const waitStates = access?.kind === 'csr' ? 0 : deviceWaitStates;
  return access && waitStates !== undefined ? { access, waitStates } : undefined;
}

function isTranslatable({ behaviour, uses }: Specialised): boolean {
  const { actions, stores, writes, jump } = behaviour;
  for (const node of uses.keys()) {
    const isUnknownRegister = node.kind === 'register' && node.file.isMain && node.index.kind !== 'constant';
    if (isUnknownRegister || !fitsWebAssembly(node)) return false;
  }
  const isSure = ({ guard }: { guard: Expression }): boolean => isConstant(guard, 1n);
  return (
    actions.every(
      (action) =>
        action.kind === 'trap' || (isSure(action) && (action.kind === 'load' || isFloatOperation(action.name))),
    ) &&
    stores.every(isSure) &&
    writes.every(({ file, index }) => !file.isMain || index.kind === 'constant') &&
    (!jump || isSure(jump) || jump.target.kind === 'constant') &&
    uses.size <= MOST_NODES
  );
}

export function fitsWebAssembly(node: Expression): boolean {
  if (node.kind === 'binary' && node.operator.startsWith('mulh')) return node.width === 32 || node.width === 64;
  return node.width <= 64;
}
