/** Says why an instruction is illegal: what the core lacks, or what state of the hart forbids it. */

import { CORES, type Core } from '../cores';
import { Mstatus, Privilege } from '../hart/hart';
import { FLOAT_CSRS } from '../isa/csr-names';
import { CUSTOM_OPCODES } from '../isa/custom/opcode-space';
import { sizeOfInstruction } from '../isa/encoding';
import type { Instruction } from '../isa/instruction';
import { standardInstructionSet } from '../isa/instruction-set';
import { isSlot } from '../isa/operands';
import { extensionDefinedIn } from '../isa/standard';
import { hex } from '../support/format';
import type { Machine } from './machine';

const FLOAT_EXTENSIONS = ['F', 'D', 'Zcf', 'Zcd'];
const [LAST_ROUNDING_MODE, DYNAMIC_ROUNDING] = [4, 7];
const UNIT_IS_OFF =
  'needs floating point, which is off in mstatus.FS. Turn it on first: li t0, 0x2000; csrs mstatus, t0';

const isFloat = ({ place }: Instruction): boolean => FLOAT_EXTENSIONS.includes(extensionDefinedIn(place.file) ?? '');

export function explainIllegal(machine: Machine, word: number): string {
  const { core, system } = machine;
  const { isa } = system.hart;
  const known = isa.decoder.decode(word);
  if (known?.class === 'csr') return explainCsr(machine, word >>> 20);
  if (known && isa.extensions.includes('e') && !system.engine.instruction.definition) {
    return `${known.mnemonic} uses a register above x15, which core "${core.name}" lacks, since it is RV32E, and core "ideal" has`;
  }
  if (!known) return explainUnknown(machine, word);
  return `${known.mnemonic} ${(isFloat(known) && explainFloat(machine, known, word)) || 'is not allowed here'}`;
}

function isUnitOff({ system: { hart } }: Machine): boolean {
  return hart.isa.floats !== undefined && hart.readFromFile(hart.isa.floats.status, 0) === 0n;
}

function explainCsr(machine: Machine, number: number): string {
  const { csrs, hart } = machine.system;
  const name = csrs.numbered(number)?.name;
  if (!name) return `core "${machine.core.name}" has no CSR ${hex(number, 3)}`;
  if (FLOAT_CSRS.includes(name) && isUnitOff(machine)) return `${name} ${UNIT_IS_OFF}`;
  const isTrapped = name === 'satp' && hart.privilege === Privilege.supervisor && hart.csr.mstatus & Mstatus.TVM;
  return `this access to ${name} is not allowed${isTrapped ? ', since mstatus.TVM is set' : ''}`;
}

function explainFloat(machine: Machine, { syntax }: Instruction, word: number): string | undefined {
  if (isUnitOff(machine)) return UNIT_IS_OFF;
  const given =
    syntax
      .filter(isSlot)
      .find(({ kind }) => kind === 'rounding')
      ?.read(word) ?? 0;
  const mode = given === DYNAMIC_ROUNDING ? (machine.readRegister('frm') ?? 0) : given;
  if (mode <= LAST_ROUNDING_MODE) return undefined;
  return `${given === DYNAMIC_ROUNDING ? 'takes from frm' : 'has'} the rounding mode ${mode}, and only 0 to ${LAST_ROUNDING_MODE} exist`;
}

function explainUnknown({ core, xlen }: Machine, word: number): string {
  const foundOn = ({ isa, eitherXlen }: Core, width = xlen): Instruction | undefined =>
    eitherXlen || isa.startsWith(`rv${width}`)
      ? standardInstructionSet(isa.replace(/^rv\d+/, `rv${width}`)).decoder.decode(word)
      : undefined;
  // The first is `ideal`, which has everything. A core with real timing is the better hint.
  const other = [...CORES.slice(1), CORES[0]].find((each) => foundOn(each));
  const found = other && foundOn(other);
  if (found) {
    const lack = `${found.mnemonic} needs the ${extensionDefinedIn(found.place.file)} extension, which core "${core.name}" lacks and core "${other.name}" has`;
    const flags = xlen === 32 ? '-march=rv32imac -mabi=ilp32' : '-march=rv64imac -mabi=lp64';
    return isFloat(found) ? `${lack}. For a core which has no floating point, build with ${flags}` : lack;
  }
  const head = `${hex(word, 2 * sizeOfInstruction(word))} is not an instruction of core "${core.name}"`;
  const otherXlen = xlen === 32 ? 64 : 32;
  const foreign = foundOn(CORES[0], otherXlen);
  if (foreign)
    return `${head} as RV${xlen}. On RV${otherXlen} it is ${foreign.mnemonic}: if the image is for that, say so with --march`;
  return CUSTOM_OPCODES.includes(word & 0x7f)
    ? `${head}. Its opcode is a custom one: give its description with --extension, or in "extensions" of hartbeat.json`
    : head;
}
