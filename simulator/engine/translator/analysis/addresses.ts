/** Splits the address of an access into a base and an offset, so that accesses with one base can share a check. */

import type { Memory } from '../../../board/bus';
import type { Behaviour, Load } from '../../../ir/behaviour';
import type { Expression } from '../../../ir/expression';
import { binary, compare, constant } from '../../../ir/simplify';

export interface SplitAddress {
  readonly base: Expression;
  readonly offset: number;
  /** Equal for equal bases: the number of an integer register, or else the expression itself. */
  readonly key: bigint | Expression;
}

/** A branch that is taken if the only access of a behaviour starts in the memory. */
export function branchIfIn({ actions, stores }: Behaviour, { base, size }: Memory): Behaviour {
  const { address } = stores.at(0) ?? (actions.find(({ kind }) => kind === 'load') as Load);
  const { width } = address;
  const guard = compare('ltu', binary('sub', address, constant(width, base)), constant(width, size));
  return { actions: [], stores: [], writes: [], jump: { guard, target: constant(width, 0) }, timedOperand: undefined };
}

export function splitAddress(address: Expression): SplitAddress {
  if (address.kind === 'binary' && address.operator === 'add' && address.right.kind === 'constant') {
    const inner = splitAddress(address.left);
    const sum = inner.offset + Number(BigInt.asIntN(address.width, address.right.value));
    if (address.width === 32 || sum === (sum | 0)) return { base: inner.base, offset: sum | 0, key: inner.key };
  }
  const isRegister = address.kind === 'register' && address.file.isMain && address.index.kind === 'constant';
  return { base: address, offset: 0, key: isRegister ? address.index.value : address };
}
