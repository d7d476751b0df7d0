/** Decides how translated code deals with an instruction. */

import { isFloatOperation } from '../../../hart/float/operations';
import { isSure } from '../../../ir/behaviour';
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

/** An instruction that has accessed more memories than this gets no version for each. */
const MOST_VERSIONS = 4;

export function treatmentOf(instruction: Predecoded, usesSoftTlb = false): Treatment {
  const { specialised, executions, deviceAccesses, memoryChanges } = instruction;
  if (!specialised || instruction.isBreakpoint || instruction.isStandIn) return 'leave';
  const { behaviour } = specialised;
  if (instruction.definition instanceof CustomInstruction && instruction.definition.isOpenEnded) return 'leave';
  if (behaviour.actions.some(({ kind, guard }) => kind === 'trap' && isConstant(guard, 1n))) return 'leave';
  if (instruction.name === 'fence.i') return 'interpret';
  // Once one access has filled the TLB, leaving a second to the interpreter would count the first twice.
  const fitsSoftTlb = !usesSoftTlb || instruction.accesses < 2 || instruction.class === 'atomic';
  const irregular = deviceAccesses + (hasVersions(instruction) ? 0 : memoryChanges);
  const isRegular = instruction.memory !== undefined && fitsSoftTlb && irregular <= executions * TOLERATED_IRREGULARITY;
  if ((isRegular || instruction.accesses === 0) && isTranslatable(specialised)) return 'translate';
  return behaviour.jump ? 'leave' : 'interpret';
}

/** Whether the instruction is translated once for each memory that it has accessed, as the loads of `memcpy` are. */
export function hasVersions({ otherMemories, accesses, probe, behaviour }: Predecoded): boolean {
  return (
    otherMemories !== undefined && otherMemories.length < MOST_VERSIONS && accesses === 1 && !probe && !behaviour?.jump
  );
}

/** For an instruction that is to be interpreted: its access, if that has been going to a device or goes to a CSR. */
export function boundInstructionOf(instruction: Predecoded): BoundInstruction | undefined {
  const { behaviour, deviceWaitStates: waitStates, probe, custom, xlen } = instruction;
  if (!behaviour || probe) return undefined;
  const access = xlen === 32 ? plainAccessOf(behaviour) : undefined;
  if (instruction.class === 'csr' && !custom) return { access, waitStates: 0 };
  return access && access.kind !== 'csr' && waitStates !== undefined ? { access, waitStates } : undefined;
}

function isTranslatable({ behaviour, uses }: Specialised): boolean {
  const { actions, stores, writes, jump } = behaviour;
  for (const node of uses.keys()) {
    const isUnknownRegister = node.kind === 'register' && node.file.isMain && node.index.kind !== 'constant';
    if (isUnknownRegister || !fitsWebAssembly(node)) return false;
  }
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
