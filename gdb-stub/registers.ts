/** The registers as GDB numbers them, and the target description that tells it which there are. */

import { ABI_NAMES, type Machine } from '../simulator';

export const PC = 32;
const FIRST_CSR = 65;

/** The name that `Machine.readRegister` knows. */
export function registerName(machine: Machine, number: number): string | undefined {
  return number === PC ? 'pc' : (ABI_NAMES.at(number) ?? machine.system.csrs.numbered(number - FIRST_CSR)?.name);
}

export function targetDescription(machine: Machine): string {
  const { xlen } = machine.system.hart.isa;
  const register = (name: string, number: number, type = 'int'): string =>
    `<reg name="${name}" bitsize="${xlen}" regnum="${number}" type="${type}"/>`;
  const typeOf = (name: string): string =>
    name === 'ra' ? 'code_ptr' : ['sp', 'gp', 'tp'].includes(name) ? 'data_ptr' : 'int';
  return [
    `<?xml version="1.0"?><target version="1.0"><architecture>riscv:rv${xlen}</architecture><osabi>none</osabi>`,
    '<feature name="org.gnu.gdb.riscv.cpu">',
    ...ABI_NAMES.map((name, number) => register(name, number, typeOf(name))),
    register('pc', PC, 'code_ptr'),
    '</feature><feature name="org.gnu.gdb.riscv.csr">',
    ...machine.system.csrs.all.map(({ name, number }) => register(name, FIRST_CSR + number)),
    '</feature></target>',
  ].join('');
}
