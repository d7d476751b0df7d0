/** The registers as GDB numbers them, and the target description that tells it which there are. */

import { InputError, type Machine } from '../simulator';
import type { Debugger } from '../simulator/debug';
import { FIRST_FLOAT } from '../simulator/firmware/dwarf/expression';
import { PRIVILEGE_NAMES, Privilege } from '../simulator/hart/hart';
import { FLOAT_CSRS } from '../simulator/isa/csr-names';
import { ABI_NAMES, FLOAT_NAMES } from '../simulator/isa/register-names';

export const PC = 32;
const GDB_FIRST_FLOAT = 33;
const FIRST_CSR = 65;
/** The privilege mode, which follows the CSRs. */
export const PRIV = FIRST_CSR + 4096;

export interface Register {
  /** As `Machine.readBits` knows it. */
  readonly name: string;
  /** As `Debugger.writeRegister` knows it. */
  readonly target: number | string;
  /** In bytes. */
  readonly size: number;
}

export function registerNumbered({ system, xlen }: Machine, number: number): Register | undefined {
  const { floats, extensions } = system.hart.isa;
  const size = xlen / 8;
  if (number === PC) return { name: 'pc', target: 'pc', size };
  if (number === PRIV) return { name: 'priv', target: 'priv', size };
  if (number >= 0 && number < PC) return { name: ABI_NAMES[number], target: number, size };
  const float = number - GDB_FIRST_FLOAT;
  if (floats && FLOAT_NAMES[float])
    return { name: FLOAT_NAMES[float], target: FIRST_FLOAT + float, size: extensions.includes('d') ? 8 : 4 };
  const name = system.csrs.numbered(number - FIRST_CSR)?.name;
  return name === undefined ? undefined : { name, target: name, size };
}

/** Puts the selected hart into another privilege mode. */
export function writePrivilege({ machine, history }: Debugger, mode: number): void {
  const { hart, engine } = machine.system;
  if (!PRIVILEGE_NAMES[mode] || (mode === Privilege.supervisor && !hart.hasSupervisor))
    throw new InputError('the hart has no such mode');
  history.intervene(() => {
    hart.privilege = mode;
    hart.reviewState();
    // The same `pc` may mean another instruction.
    if (machine.system.running.hart === hart) engine.interpreter.issueAtPc();
  });
}

export function targetDescription(machine: Machine): string {
  const { xlen, floats, extensions } = machine.system.hart.isa;
  const register = (name: string, number: number, type = 'int'): string =>
    `<reg name="${name}" bitsize="${8 * (registerNumbered(machine, number) as Register).size}" regnum="${number}" type="${type}"/>`;
  const typeOf = (name: string): string =>
    name === 'ra' ? 'code_ptr' : ['sp', 'gp', 'tp'].includes(name) ? 'data_ptr' : 'int';
  // GDB looks for the CSRs of floating point beside its registers.
  const csrs = (areFloat: boolean): string[] =>
    machine.system.csrs.all
      .filter(({ name }) => FLOAT_CSRS.includes(name) === areFloat)
      .map(({ name, number }) => register(name, FIRST_CSR + number));
  const unit = (): string[] => [
    '</feature><feature name="org.gnu.gdb.riscv.fpu">',
    ...FLOAT_NAMES.map((name, index) =>
      register(name, GDB_FIRST_FLOAT + index, extensions.includes('d') ? 'ieee_double' : 'ieee_single'),
    ),
    ...csrs(true),
  ];
  return [
    `<?xml version="1.0"?><target version="1.0"><architecture>riscv:rv${xlen}</architecture><osabi>none</osabi>`,
    '<feature name="org.gnu.gdb.riscv.cpu">',
    ...ABI_NAMES.map((name, number) => register(name, number, typeOf(name))),
    register('pc', PC, 'code_ptr'),
    ...(floats ? unit() : []),
    '</feature><feature name="org.gnu.gdb.riscv.csr">',
    ...csrs(false),
    '</feature><feature name="org.gnu.gdb.riscv.virtual">',
    register('priv', PRIV),
    '</feature></target>',
  ].join('');
}
