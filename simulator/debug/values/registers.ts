/** Registers as values. */

import { FIRST_FLOAT } from '../../firmware/dwarf/expression';
import { readCsr } from '../../hart/csr';
import { PRIVILEGE_NAMES } from '../../hart/hart';
import { ABI_NAMES, CALLEE_SAVED, floatRegisterNumber, RA, registerNumber, SP } from '../../isa/register-names';
import { bitsOfAddress } from '../../support/address';
import { isBoxed } from '../../support/float-bits';
import type { Frame } from '../stack/call-stack';
import { customRegisterValue } from './custom-registers';
import { DOUBLE, FLOAT, integerType, UNSIGNED_LONG_LONG, wordType } from './types';
import { registerStorage, type Storage, temporary, type Value, wholeStorage } from './value';

/** The registers that `$` names besides the CSRs. */
export const REGISTER_NAMES: readonly string[] = ['pc', ...ABI_NAMES, 'priv', 'cycles', 'instructions'];

/** `zero`, `gp` and `tp`, which no function changes. */
const FIXED = [0, 3, 4];

const MODE = {
  ...integerType('privilege mode', 1, false),
  enumerators: Object.entries(PRIVILEGE_NAMES).map(([value, name]) => ({ name, value: BigInt(value) })),
};

/** For a live frame. The value of an integer register reads the hart anyway, and any other is made again each time. */
export function bindRegister(frame: Frame, name: string): (() => Value | undefined) | undefined {
  const value = registerValue(frame, name);
  return value && (registerNumber(name) === undefined ? () => registerValue(frame, name) : () => value);
}

export function registerValue({ physical, stack }: Frame, name: string): Value | undefined {
  const { session } = stack;
  const { machine } = session;
  const { xlen, processor } = physical.view;
  const { hart, csrs } = processor;
  const word = (storage: Storage, signed = false): Value => ({
    type: wordType(xlen, signed),
    storage,
    position: 0,
    prefersHex: true,
  });
  const setter = (value: bigint): void => session.writeRegister(name, value, hart.id);
  const unsaved = wholeStorage(() => undefined, `${name} is not saved across a call`);
  if (name === 'cycles') return temporary(UNSIGNED_LONG_LONG, BigInt(machine.system.timeOf(hart.id)));
  if (name === 'instructions') return temporary(UNSIGNED_LONG_LONG, BigInt(hart.retired));
  if (name === 'priv') return temporary(MODE, BigInt(physical.view.privilege));
  if (name === 'pc') {
    const isLive = !physical.isCalling && !physical.trap && !physical.isSuspended;
    return word(
      wholeStorage(
        () => bitsOfAddress(isLive ? hart.pc : physical.pc),
        isLive ? setter : 'pc can be changed only in the innermost frame',
      ),
    );
  }
  const number = registerNumber(name);
  if (number !== undefined) {
    const survivesCall = number === SP || FIXED.includes(number) || CALLEE_SAVED.includes(number);
    if (physical.isCalling && !survivesCall) return word(unsaved);
    const isAddress = number === RA || number === SP || FIXED.includes(number);
    return word(registerStorage(session, physical, number), !isAddress);
  }
  const custom = hart.isa.customRegisters.find(({ file }) => file.name === name);
  if (custom) return customRegisterValue(session, custom, hart);
  const float = floatRegisterNumber(name);
  if (float !== undefined && hart.isa.floats) {
    const isLost = physical.isCalling && !CALLEE_SAVED.includes(float);
    const storage = isLost ? unsaved : registerStorage(session, physical, FIRST_FLOAT + float);
    const isSingle = !hart.isa.extensions.includes('d') || isBoxed(storage.read(0, 64) ?? 0n);
    return { type: isSingle ? FLOAT : DOUBLE, storage, position: 0 };
  }
  const csr = csrs.named(name);
  return csr && word(wholeStorage(() => readCsr(csr, xlen), setter));
}
