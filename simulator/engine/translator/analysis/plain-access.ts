/** Recognises an instruction that does nothing but load from an address, store a register there, or read a CSR. */

import { type Behaviour, isSure } from '../../../ir/behaviour';
import type { Expression } from '../../../ir/expression';
import { isConstant } from '../../../ir/simplify';
import { splitAddress } from './addresses';

/** The address, or the number of the CSR, is `offset` plus the integer register `base`. */
export interface PlainAccess {
  readonly kind: 'load' | 'store' | 'csr';
  readonly base: number;
  readonly offset: number;
  readonly size: number;
  /** The integer register that is loaded, or stored. */
  readonly data: number;
  readonly isSigned: boolean;
}

/** For RV32. */
export function plainAccessOf({ actions, stores, writes, jump, timedOperand }: Behaviour): PlainAccess | undefined {
  const isUnconditional = [...actions, ...stores, ...writes].every(isSure);
  if (
    !isUnconditional ||
    jump ||
    timedOperand ||
    actions.length + stores.length !== 1 ||
    writes.length > actions.length
  )
    return undefined;
  if (stores.length === 1) {
    const { address, value } = stores[0];
    const whole = value.kind === 'extract' && value.low === 0 ? value.operand : value;
    return accessAt('store', address, value.width / 8, registerIn(whole), false);
  }
  const [action] = actions;
  if (action.kind === 'trap' || (action.kind === 'load' ? action.isForUpdate : action.name !== 'csr_read'))
    return undefined;
  const write = writes.at(0);
  const extension = write?.value.kind === 'extend' ? write.value : undefined;
  const loaded = extension?.operand ?? write?.value;
  if (write && !(write.file.isMain && write.index.kind === 'constant' && loaded === action.result)) return undefined;
  const data = write?.index.kind === 'constant' ? Number(write.index.value) : 0;
  if (action.kind === 'load')
    return accessAt('load', action.address, action.result.width / 8, data, extension?.signed ?? false);
  return action.arguments[0].kind === 'constant' ? accessAt('csr', action.arguments[0], 4, data, false) : undefined;
}

function accessAt(
  kind: PlainAccess['kind'],
  address: Expression,
  size: number,
  data: number | undefined,
  isSigned: boolean,
): PlainAccess | undefined {
  if (data === undefined || size > 4) return undefined;
  if (address.kind === 'constant') return { kind, base: 0, offset: Number(address.value) | 0, size, data, isSigned };
  const { key, offset } = splitAddress(address);
  return typeof key === 'bigint' ? { kind, base: Number(key), offset, size, data, isSigned } : undefined;
}

function registerIn(value: Expression): number | undefined {
  if (isConstant(value, 0n)) return 0;
  const isRegister = value.kind === 'register' && value.file.isMain && value.index.kind === 'constant';
  return isRegister ? Number(value.index.value) : undefined;
}
