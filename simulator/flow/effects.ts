/** What an instruction word does to the integer registers and the stack, read from its described behaviour. */

import { registersOf, specialise } from '../ir/behaviour';
import type { Expression } from '../ir/expression';
import type { Instruction } from '../isa/instruction';
import type { InstructionSet } from '../isa/instruction-set';
import { lowestBit } from '../support/bit-sets';

/** `first + sign * second + offset`. A register that plays no part is 0. */
export interface Sum {
  readonly first: number;
  readonly second: number;
  readonly sign: number;
  readonly offset: number;
}

export interface Effect {
  readonly definition: Instruction | undefined;
  /** Sets of registers have a bit for each. */
  readonly reads: number;
  readonly writes: number;
  /** The register that it writes, if that is one. */
  readonly destination: number;
  /** What goes there: a sum, or the word at an address. */
  readonly sum: Sum | undefined;
  readonly loadsFrom: Sum | undefined;
  readonly storesAt: Sum | undefined;
  /** The register whose whole value it stores, or 0. */
  readonly stored: number;
}

const NO_EFFECT: Effect = {
  definition: undefined,
  reads: 0,
  writes: 0,
  destination: 0,
  sum: undefined,
  loadsFrom: undefined,
  storesAt: undefined,
  stored: 0,
};

const MOST_KEPT = 200_000;
const known = new WeakMap<InstructionSet, Map<number, Effect>>();

export const bit = (register: number): number => 1 << register;
export const setOf = (registers: readonly number[]): number => registers.reduce((set, each) => set | bit(each), 0);

export function membersOf(set: number): number[] {
  const members: number[] = [];
  for (let rest = set; rest !== 0; rest &= rest - 1) members.push(lowestBit(rest));
  return members;
}

export function effectsIn(isa: InstructionSet): (word: number) => Effect {
  const effects = known.get(isa) ?? new Map<number, Effect>();
  known.set(isa, effects);
  if (effects.size > MOST_KEPT) effects.clear();
  return (word) => {
    let effect = effects.get(word | 0);
    if (!effect) {
      effect = effectOf(isa.decoder.decode(word), word);
      effects.set(word | 0, effect);
    }
    return effect;
  };
}

function effectOf(definition: Instruction | undefined, word: number): Effect {
  if (!definition) {
    // An instruction that nothing describes most likely has its result where the others do.
    const destination = (word & 3) === 3 ? (word >>> 7) & 31 : 0;
    return { ...NO_EFFECT, destination, writes: bit(destination) & ~1 };
  }
  const behaviour = specialise(definition.behaviour, definition.fieldsOf(word), 0);
  const writes = behaviour.writes.flatMap(({ file, index, value }) =>
    file.isMain && index.kind === 'constant' && index.value !== 0n ? { register: Number(index.value), value } : [],
  );
  const [only] = writes.length === 1 ? writes : [];
  const load = behaviour.actions.find((action) => action.kind === 'load' && action.result === only?.value);
  const [store] = behaviour.stores;
  const usesPc = definition.class.startsWith('jump') || definition.mnemonic === 'auipc';
  return {
    definition,
    ...registersOf(behaviour),
    destination: only?.register ?? 0,
    sum: only && !usesPc ? sumIn(only.value) : undefined,
    loadsFrom: load?.kind === 'load' ? sumIn(load.address) : undefined,
    storesAt: store && sumIn(store.address),
    stored: store ? registerIn(store.value) : 0,
  };
}

function registerIn(node: Expression): number {
  return node.kind === 'register' && node.file.isMain && node.index.kind === 'constant' ? Number(node.index.value) : 0;
}

function sumIn(node: Expression): Sum | undefined {
  if (node.kind === 'constant') return { first: 0, second: 0, sign: 1, offset: Number(BigInt.asIntN(32, node.value)) };
  if (registerIn(node) !== 0) return { first: registerIn(node), second: 0, sign: 1, offset: 0 };
  // RV64 builds the size of a large frame with addiw, and sums are kept to 32 bits anyway.
  if (node.kind === 'extend' && node.signed && node.operand.width === 32) return sumIn(node.operand);
  if (node.kind === 'extract' && node.low === 0 && node.width === 32) return sumIn(node.operand);
  if (node.kind !== 'binary' || (node.operator !== 'add' && node.operator !== 'sub')) return undefined;
  const [left, right] = [sumIn(node.left), sumIn(node.right)];
  const sign = node.operator === 'add' ? 1 : -1;
  if (!left || !right || left.second !== 0 || right.second !== 0) return undefined;
  return { first: left.first, second: right.first, sign, offset: (left.offset + sign * right.offset) | 0 };
}
