/** Reads from a behaviour what descriptions for other tools do not state. */

import type * as syntax from '../../coredsl/syntax';
import { nodesIn } from '../../coredsl/walk';
import { type Behaviour, type RegisterPlace, registersReadBy } from '../../ir/behaviour';
import { countUses, type RegisterFile } from '../../ir/expression';
import { isConstant } from '../../ir/simplify';
import type { Encoding } from '../encoding';
import type { InstructionClass } from '../instruction';

export function classOf({ jump, actions, stores }: Behaviour): InstructionClass {
  if (jump && !isConstant(jump.guard, 1n)) return 'branch';
  if (jump) {
    const isComputed = [...countUses([jump.target]).keys()].some(
      ({ kind }) => kind === 'register' || kind === 'result',
    );
    return isComputed ? 'jump_register' : 'jump';
  }
  if (actions.some(({ kind }) => kind === 'load')) return 'load';
  return stores.length > 0 ? 'store' : 'custom';
}

/** The registers among which each field chooses, by the index of the field. */
export function filesByField(behaviour: Behaviour): Map<number, { file: RegisterFile; isWritten: boolean }> {
  const files = new Map<number, { file: RegisterFile; isWritten: boolean }>();
  for (const place of [...registersReadBy(behaviour), ...behaviour.writes]) {
    const nodes = [...countUses([place.index]).keys()];
    const fields = nodes.filter((node) => node.kind === 'field');
    if (fields.length !== 1 || nodes.some(({ kind }) => kind === 'register' || kind === 'result')) continue;
    files.set(fields[0].index, { file: place.file, isWritten: 'value' in place });
  }
  return files;
}

/** A bit for each custom register, by its place among all. One that is chosen by data may be any. */
export function customRegisterSet(places: readonly RegisterPlace[]): number {
  return places.reduce((set, { file, index }) => {
    if (file.isMain) return set;
    if (index.kind !== 'constant') return -1;
    const { first = 0, stride } = file.wordsOf ?? file;
    return set | (1 << ((first + Math.floor((Number(index.value) * file.stride) / stride)) % 32));
  }, 0);
}

/** Those that are declared signed, or that the behaviour casts to a signed type of their own width. */
export function signedFields(instruction: syntax.Instruction, { fields }: Encoding): Set<string> {
  const declared = instruction.operands.filter(({ type }) => type.kind === 'integer' && type.signed);
  const cast = nodesIn(instruction.behaviour()).flatMap((node) => {
    if (node.kind !== 'cast' || !node.type.signed || node.operand.kind !== 'name') return [];
    const { operand, type } = node;
    const width =
      typeof type.width === 'object' ? (type.width.kind === 'number' ? Number(type.width.value) : 0) : type.width;
    return fields.filter((field) => field.name === operand.name && field.width === (width ?? field.width));
  });
  return new Set([...declared, ...cast].map(({ name }) => name));
}

/** Whether a set stores with `MEM[address] = (short)value`, which means something only if the cast gives the size. */
export function castsSizeAccesses({ instructions }: syntax.Definition): boolean {
  const isWideStore = (node: ReturnType<typeof nodesIn>[number]): boolean => {
    if (node.kind !== 'assignment' || node.operator || node.value.kind !== 'cast' || node.target.kind !== 'index')
      return false;
    const { target, end } = node.target;
    const { width = 8 } = node.value.type;
    const bits = typeof width === 'number' ? width : width.kind === 'number' ? width.value : Infinity;
    return target.kind === 'name' && target.name === 'MEM' && !end && bits > 8;
  };
  return instructions.some((instruction) => nodesIn(instruction.behaviour()).some(isWideStore));
}
