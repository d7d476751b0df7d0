/** The fields of the CSRs, and their values in words (privileged specification, and "F" in the unprivileged one). */

import { causeName } from '../../hart/causes';
import { PRIVILEGE_NAMES } from '../../hart/hart';
import type { InstructionSet } from '../../isa/instruction-set';
import { addressOfBits } from '../../support/address';
import { hex } from '../../support/format';
import type { Frame } from '../stack/call-stack';

export interface CsrField {
  readonly name: string;
  readonly low: number;
  readonly bits: number;
  /** The meaning of each value that has one. */
  readonly words?: Readonly<Record<number, string>>;
  /** Most firmware never sets it, so a register's summary leaves it out while it is zero. */
  readonly isRare?: boolean;
}

const flag = (name: string, low: number): CsrField => ({ name, low, bits: 1 });
const interrupts = (mode: 'M' | 'S', suffix: string): CsrField[] =>
  [...'STE'].map((kind, index) => flag(`${mode}${kind}I${suffix}`, 4 * index + (mode === 'M' ? 3 : 1)));

const FLAGS = ['NX', 'UF', 'OF', 'DZ', 'NV'].map(flag);
const ROUNDING = { name: 'RM', low: 0, bits: 3, words: { 0: 'rne', 1: 'rtz', 2: 'rdn', 3: 'rup', 4: 'rmm' } };
const FS = { name: 'FS', low: 13, bits: 2, words: { 0: 'off', 1: 'initial', 2: 'clean', 3: 'dirty' }, isRare: true };
const MACHINE_STATUS = [
  flag('MIE', 3),
  flag('MPIE', 7),
  { name: 'MPP', low: 11, bits: 2, words: PRIVILEGE_NAMES },
  flag('MPRV', 17),
  flag('TW', 21),
];
const SUPERVISOR_STATUS = [
  flag('SIE', 1),
  flag('SPIE', 5),
  { name: 'SPP', low: 8, bits: 1, words: PRIVILEGE_NAMES, isRare: true },
  flag('SUM', 18),
  flag('MXR', 19),
];
const SATP_32: CsrField[] = [
  { name: 'MODE', low: 31, bits: 1, words: { 0: 'bare', 1: 'Sv32' } },
  { name: 'ASID', low: 22, bits: 9 },
  { name: 'PPN', low: 0, bits: 22 },
];
const SATP_64: CsrField[] = [
  { name: 'MODE', low: 60, bits: 4, words: { 0: 'bare', 8: 'Sv39' } },
  { name: 'ASID', low: 44, bits: 16 },
  { name: 'PPN', low: 0, bits: 44 },
];

/** Those that a core has. */
export function fieldsOf({ xlen, floats, extensions }: InstructionSet, name: string): readonly CsrField[] | undefined {
  const ifSupervisor = (fields: CsrField[]): CsrField[] => (extensions.includes('ss') ? fields : []);
  const unit = floats ? [FS] : [];
  switch (name) {
    case 'mstatus':
      return [...MACHINE_STATUS, ...ifSupervisor([...SUPERVISOR_STATUS, flag('TVM', 20), flag('TSR', 22)]), ...unit];
    case 'sstatus':
      return [...SUPERVISOR_STATUS, ...unit];
    case 'mie':
    case 'mip':
      return [...interrupts('M', name[2].toUpperCase()), ...ifSupervisor(interrupts('S', name[2].toUpperCase()))];
    case 'sie':
    case 'sip':
      return interrupts('S', name[2].toUpperCase());
    case 'mideleg':
      return interrupts('S', '');
    case 'mtvec':
    case 'stvec':
      return [
        { name: 'MODE', low: 0, bits: 2, words: { 0: 'direct', 1: 'vectored' } },
        { name: 'BASE', low: 2, bits: xlen - 2 },
      ];
    case 'mcause':
    case 'scause':
      return [{ name: 'Code', low: 0, bits: xlen - 1 }, flag('Interrupt', xlen - 1)];
    case 'mcounteren':
    case 'scounteren':
      return [flag('CY', 0), flag('TM', 1), flag('IR', 2)];
    case 'mcountinhibit':
      return [flag('CY', 0), flag('IR', 2)];
    case 'satp':
      return xlen === 32 ? SATP_32 : SATP_64;
    case 'fflags':
      return FLAGS;
    case 'frm':
      return [ROUNDING];
    case 'fcsr':
      return [...FLAGS, { ...ROUNDING, low: 5 }];
    default:
      return undefined;
  }
}

/** What a register's value means, if there is more to say than the number. */
export function meaningOf(
  { stack: { session }, physical: { view } }: Frame,
  name: string,
  value: bigint,
): string | undefined {
  const { isa } = view.processor.hart;
  const part = (low: number, bits: number): number => Number(BigInt.asUintN(bits, value >> BigInt(low)));
  if (name === 'mcause' || name === 'scause') {
    const isUnused = value === 0n && (name === 'scause' || session.trapsOf(view.hartId).count === 0);
    return isUnused ? undefined : causeName({ isInterrupt: part(isa.xlen - 1, 1) === 1, code: part(0, 31) });
  }
  if (name === 'misa')
    return `RV${isa.xlen}${[...'IMAFDCSUX'].filter((letter) => part(letter.charCodeAt(0) - 65, 1)).join('')}`;
  if (/^[ms]epc$/.test(name)) return session.symbolAt(addressOfBits(value));
  if (/^[ms]tvec$/.test(name)) return session.symbolAt(addressOfBits(value & ~3n));
  const set = fieldsOf(isa, name)?.flatMap(({ name: field, low, bits, words, isRare }) => {
    const number = part(low, bits);
    if (words && !(isRare && number === 0)) return `${field}=${words[number] ?? number}`;
    return number === 0 ? [] : bits === 1 ? field : `${field}=${hex(number, 1)}`;
  });
  return set?.join(' ') || undefined;
}
