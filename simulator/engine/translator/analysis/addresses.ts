/** Splits the address of an access into a base and an offset, so that accesses with one base can share a check. */

import type { Expression } from '../../../ir/expression';

export interface SplitAddress {
  readonly base: Expression;
  readonly offset: number;
  /** Equal for equal bases: the number of an integer register, or else the expression itself. */
  readonly key: bigint | Expression;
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
