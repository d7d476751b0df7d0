/** Registers as values, and the fields of the CSRs in words. */

import { mcauseName } from '../../hart/causes';
import { ABI_NAMES, CALLEE_SAVED, RA, registerNumber, SP } from '../../isa/register-names';
import type { Frame } from '../stack/call-stack';
import { customRegisterValue } from './custom-registers';
import { INT, UNSIGNED, UNSIGNED_LONG_LONG } from './types';
import { registerStorage, type Storage, temporary, type Value, wholeStorage } from './value';

export interface CsrField {
  readonly name: string;
  readonly low: number;
  readonly bits: number;
  /** The meaning of each value that has one. */
  readonly words?: Readonly<Record<number, string>>;
}

const flag = (name: string, low: number): CsrField => ({ name, low, bits: 1 });
const interrupts = (suffix: string): CsrField[] => [
  flag(`MSI${suffix}`, 3),
  flag(`MTI${suffix}`, 7),
  flag(`MEI${suffix}`, 11),
];

export const CSR_FIELDS: Readonly<Record<string, readonly CsrField[]>> = {
  mstatus: [
    flag('MIE', 3),
    flag('MPIE', 7),
    { name: 'MPP', low: 11, bits: 2, words: { 0: 'user', 3: 'machine' } },
    flag('MPRV', 17),
    flag('TW', 21),
  ],
  mie: interrupts('E'),
  mip: interrupts('P'),
  mtvec: [
    { name: 'MODE', low: 0, bits: 2, words: { 0: 'direct', 1: 'vectored' } },
    { name: 'BASE', low: 2, bits: 30 },
  ],
  mcause: [{ name: 'Code', low: 0, bits: 31 }, flag('Interrupt', 31)],
  mcounteren: [flag('CY', 0), flag('TM', 1), flag('IR', 2)],
  mcountinhibit: [flag('CY', 0), flag('IR', 2)],
};

/** The registers that `$` names besides the CSRs. */
export const REGISTER_NAMES: readonly string[] = ['pc', ...ABI_NAMES, 'cycles', 'instructions'];

/** `gp` and `tp`, which no function changes. */
const FIXED = [0, 3, 4];

export function registerValue({ physical, stack }: Frame, name: string): Value | undefined {
  const { session } = stack;
  const { machine } = session;
  const word = (storage: Storage, type = UNSIGNED): Value => ({ type, storage, position: 0, prefersHex: true });
  const setter = (value: bigint): void => session.writeRegister(name, Number(BigInt.asUintN(32, value)));
  if (name === 'cycles' || name === 'instructions') return temporary(UNSIGNED_LONG_LONG, BigInt(machine[name]));
  if (name === 'pc') {
    const isLive = !physical.isCalling && !physical.trap && !physical.isSuspended;
    return word(
      wholeStorage(
        () => BigInt(isLive ? machine.pc : physical.pc),
        isLive ? setter : 'pc can be changed only in the innermost frame',
      ),
    );
  }
  const number = registerNumber(name);
  if (number === undefined) {
    const custom = machine.system.hart.isa.customRegisters.find(({ file }) => file.name === name);
    if (custom) return customRegisterValue(session, custom);
    const csr = machine.system.csrs.named(name);
    return csr && word(wholeStorage(() => BigInt(csr.read()), setter));
  }
  const survivesCall = number === SP || FIXED.includes(number) || CALLEE_SAVED.includes(number);
  if (physical.isCalling && !survivesCall)
    return word(wholeStorage(() => undefined, `${name} is not saved across a call`));
  const isAddress = number === RA || number === SP || FIXED.includes(number);
  return word(registerStorage(session, physical, number), isAddress ? UNSIGNED : INT);
}

/** What a register's value means, if there is more to say than the number. */
export function meaningOf({ stack }: Frame, name: string, value: number): string | undefined {
  if (name === 'mcause') return value === 0 && stack.session.traps.count === 0 ? undefined : mcauseName(value);
  if (name === 'misa')
    return `RV32${[...'IMAFDCSUX'].filter((letter) => (value >> (letter.charCodeAt(0) - 65)) & 1).join('')}`;
  if (name === 'mepc' || name === 'mtvec')
    return stack.session.program.symbols.describe(value - (name === 'mtvec' ? value & 3 : 0));
  const set = CSR_FIELDS[name]?.flatMap(({ name: field, low, bits, words }) => {
    const part = (value >>> low) & (2 ** bits - 1);
    return words ? `${field}=${words[part] ?? part}` : part ? field : [];
  });
  return set?.join(' ') || undefined;
}
