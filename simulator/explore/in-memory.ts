/**
 * Finds the stores whose values are made of loads and constants alone, by operations that a memory could do itself
 * (after Gao, Reis, Hu and Zhuo, "Eva-CiM", 2019).
 */

import type { Predecoded } from '../engine/predecoded';
import { effectsIn } from '../flow/effects';
import type { InstructionSet } from '../isa/instruction-set';
import { uncompressed } from '../timing/repriced';
import { isPrivateTo, type Operation, registerOf, type Value } from './dataflow';

const IN_MEMORY = /^(and|or|xor|add|sub|sll|srl|sra|not)i?w?$/;

/** Each has its members in the order of the block, and ends in its store. */
export function inMemoryGroupsIn(operations: readonly Operation[], isa: InstructionSet): Operation[][] {
  return operations.flatMap((store) => {
    const members = store.instruction.class === 'store' ? treeOf(store) : undefined;
    if (!members) return [];
    const loads = members.filter(({ instruction }) => instruction.class === 'load');
    const { memory } = store.instruction;
    const isInOneMemory = memory && [store, ...loads].every(({ instruction }) => instruction.memory === memory);
    const isDisturbed = (load: Operation): boolean =>
      operations.slice(load.index + 1, store.index).some((other) => mayOverwrite(other, load, isa));
    const operates = loads.length > 0 && members.length > loads.length + 1;
    return operates && isInOneMemory && !loads.some(isDisturbed) ? [members] : [];
  });
}

/** Nothing if a value comes from elsewhere, or is needed elsewhere. */
function treeOf(store: Operation): Operation[] | undefined {
  const [only, ...others] = store.instruction.behaviour?.stores ?? [];
  const source = only?.value.kind === 'extract' ? only.value.operand : only?.value;
  const stored =
    source?.kind === 'register' && source.file.isMain ? store.operands.get(registerOf(source) ?? 0) : undefined;
  if (!stored || others.length > 0) return undefined;
  const members = new Set([store]);
  const values = new Set<Value>([stored]);
  for (const { maker } of values) {
    if (!maker) return undefined;
    if (maker.isConstant) continue;
    members.add(maker);
    if (isPlainLoad(maker.instruction)) continue;
    if (!maker.formula || !IN_MEMORY.test(uncompressed(maker.instruction.name))) return undefined;
    for (const operand of maker.operands.values()) values.add(operand);
  }
  // A value that is also an address has to reach the core.
  const isAddress = (value: Value): boolean =>
    [...value.users].some((user) => isPlainLoad(user.instruction) || (user === store && store.operands.size === 1));
  const stays = (value: Value): boolean =>
    value.maker?.isConstant || (isPrivateTo(value, members) && !isAddress(value));
  return [...values].every(stays) ? [...members].sort((a, b) => a.index - b.index) : undefined;
}

const isPlainLoad = ({ class: kind, accesses, custom }: Predecoded): boolean =>
  kind === 'load' && accesses === 1 && !custom;

/** Only two accesses through one value of a register can be told apart. */
function mayOverwrite(other: Operation, load: Operation, isa: InstructionSet): boolean {
  const stores = other.instruction.behaviour?.stores ?? [];
  if (stores.length === 0) return false;
  const [to, from] = [effectsIn(isa)(other.instruction.word).storesAt, addressOf(load)];
  if (stores.length > 1 || !to || !from || other.operands.get(to.first) !== from.base) return true;
  return to.offset < from.offset + from.size && from.offset < to.offset + stores[0].value.width / 8;
}

function addressOf({ instruction, operands }: Operation): { base: Value; offset: number; size: number } | undefined {
  const load = instruction.behaviour?.actions.find((action) => action.kind === 'load');
  const [base] = operands.values();
  if (!load || !base) return undefined;
  const { address } = load;
  const offset = address.kind === 'binary' && address.right.kind === 'constant' ? address.right.value : 0n;
  return { base, offset: Number(BigInt.asIntN(32, offset)), size: load.result.width / 8 };
}
