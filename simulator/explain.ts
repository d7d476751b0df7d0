/** Puts a stop into words: what happened, where, and what to do about it. */

import { suggestBoard } from './board/boards';
import type { MissingHandler, Stop } from './engine/stop';
import { causeName, Exception, mcauseName, type Trap } from './hart/causes';
import { CUSTOM_OPCODES } from './isa/custom/opcode-space';
import { sizeOfInstruction } from './isa/encoding';
import type { Instruction } from './isa/instruction';
import { standardInstructionSet } from './isa/instruction-set';
import { RA } from './isa/register-names';
import { extensionDefinedIn } from './isa/standard';
import { describeAddress } from './location';
import type { Machine } from './machine';
import { counted, hex } from './support/format';
import { CORES, type Core } from './timing/cores';

/** The major opcodes of floating-point loads, stores and arithmetic. */
const FLOATING_POINT_OPCODES = [0x07, 0x27, 0x43, 0x47, 0x4b, 0x4f, 0x53];

/** As `1,024 cycles and 300 instructions on core picorv32, board virt`. */
export function describeCost({ cycles, instructions, core, board }: Machine): string {
  return `${counted(cycles, 'cycle')} and ${counted(instructions, 'instruction')} on core ${core.name}, board ${board.name}`;
}

export function explainStop(machine: Machine, stop: Stop): string {
  const here = (): string => describeAddress(machine, machine.pc);
  switch (stop.reason) {
    case 'exit':
      return `exited with status ${stop.exitCode}`;
    case 'ebreak':
      return `stopped by ebreak at ${here()}`;
    case 'trap':
      return `unhandled trap: ${explainTrap(machine, stop.trap)}. ${explainHandler(machine, stop.handler)}.`;
    case 'limit':
      return `reached the cycle limit at ${here()}`;
    case 'asleep':
      return `asleep for ever at ${describeAddress(machine, machine.pc - 4)}: wfi waits for an interrupt, and none is enabled and due`;
    case 'breakpoint':
      return `stopped at the breakpoint at ${here()}`;
    case 'watchpoint':
      return `${stop.isStore ? 'store to' : 'load from'} ${hex(stop.watchpoint.address)} at ${here()}`;
    case 'caught':
      return explainTrap(machine, stop.trap);
    case 'input':
      return `waiting for input at ${here()}`;
    case 'yield':
      return `interrupted at ${here()}`;
    case 'mismatch':
      return `the engines differ at ${describeAddress(machine, stop.address)}: ${stop.difference}`;
  }
}

function explainTrap(machine: Machine, trap: Trap): string {
  const head = `${causeName(trap)} at ${describeAddress(machine, machine.pc)}`;
  const detail = trap.isInterrupt ? undefined : explainException(machine, trap);
  return detail ? `${head}: ${detail}` : head;
}

function explainException(machine: Machine, { code, value }: Trap): string | undefined {
  const { bus, hart } = machine.system;
  const isMapped = bus.memoryAt(value, 1) ?? bus.deviceAt(value, 1);
  const unmapped = `nothing is mapped at ${hex(value)} on board "${machine.board.name}", which has ${bus.describe()}${suggestBoard(machine.board, value)}`;
  const refused = hart.protection.isActive
    ? `PMP forbids access to ${hex(value)}`
    : `the access at ${hex(value)} runs past the end of ${isMapped?.name}`;
  switch (code) {
    case Exception.loadFault:
    case Exception.storeFault:
      if (code === Exception.storeFault && bus.memoryAt(value, 1)?.isReadOnly)
        return `${hex(value)} is in ${isMapped?.name}, which is read-only`;
      return isMapped ? refused : unmapped;
    case Exception.fetchFault: {
      const reason = bus.memoryAt(value, 2)
        ? refused
        : `there is no memory at ${hex(value)} on board "${machine.board.name}"`;
      const link = hart.readRegister(RA);
      return bus.memoryAt(link - 2, 2)
        ? `${reason}. The last call came from ${describeAddress(machine, link - 2)}`
        : reason;
    }
    case Exception.misalignedLoad:
    case Exception.misalignedStore:
    case Exception.misalignedFetch:
      return `core "${machine.core.name}" needs ${hex(value)} to be aligned`;
    case Exception.illegalInstruction:
      return explainIllegal(machine, value);
    default:
      return undefined;
  }
}

function explainIllegal({ core, system }: Machine, word: number): string {
  const shown = hex(word, 2 * sizeOfInstruction(word));
  const known = system.hart.isa.decoder.decode(word);
  if (known?.class === 'csr') {
    const name = system.csrs.numbered(word >>> 20)?.name;
    return name ? `this access to ${name} is not allowed` : `core "${core.name}" has no CSR ${hex(word >>> 20, 3)}`;
  }
  if (known && system.hart.isa.extensions.includes('e') && !system.engine.instruction.definition) {
    return `${known.mnemonic} uses a register above x15, which core "${core.name}" lacks, since it is RV32E, and core "ideal" has`;
  }
  if (known) return `${known.mnemonic} is not allowed here`;
  const foundOn = ({ isa }: Core): Instruction | undefined => standardInstructionSet(isa).decoder.decode(word);
  // The first is `ideal`, which has everything. A core with real timing is the better hint.
  const other = [...CORES.slice(1), CORES[0]].find(foundOn);
  const found = other && foundOn(other);
  if (found) {
    const extension = extensionDefinedIn(found.place.file);
    return `${found.mnemonic} needs the ${extension} extension, which core "${core.name}" lacks and core "${other.name}" has`;
  }
  const isFloatingPoint =
    sizeOfInstruction(word) === 4 ? FLOATING_POINT_OPCODES.includes(word & 0x7f) : (word & 0x2001) === 0x2000;
  const hint = isFloatingPoint ? ', which has no floating point; build with -march=rv32imac -mabi=ilp32' : '';
  const custom = CUSTOM_OPCODES.includes(word & 0x7f)
    ? '. Its opcode is a custom one: give its description with --extension, or in "extensions" of hartbeat.json'
    : '';
  return `${shown} is not an instruction of core "${core.name}"${hint}${custom}`;
}

function explainHandler(machine: Machine, handler: MissingHandler): string {
  const { mcause, mepc } = machine.system.hart.csr;
  switch (handler.kind) {
    case 'unset':
      return `No trap handler is set in mtvec${handler.refusal ? `, and ${handler.refusal}` : ''}`;
    case 'unmapped':
      return `mtvec points to ${hex(handler.address)}, where there is no memory`;
    case 'faulty': {
      const first = mcauseName(mcause);
      const entered = mepc === 0 ? '' : `; it was entered for ${first} at ${describeAddress(machine, mepc)}`;
      return `That is the first instruction of the trap handler itself${entered}`;
    }
  }
}
