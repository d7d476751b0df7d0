/** Puts a stop into words: what happened, where, and what to do about it. */

import { suggestBoard } from '../chips/boards';
import type { MissingHandler, Stop } from '../engine/stop';
import { causeName, Exception, mcauseName, type Trap } from '../hart/causes';
import type { AccessKind } from '../hart/paging';
import { RA, SP } from '../isa/register-names';
import { counted, hex, printable } from '../support/format';
import { type FaultSite, isOverwritten, likelyCause, STACK_REACH } from './explain-cause';
import { explainIllegal } from './explain-illegal';
import { explainWalk, PAGE_FAULT_KINDS } from './explain-walk';
import { describeAddress } from './location';
import type { Machine } from './machine';
import { isInIdleLoop, type SwallowedFault, swallowedFault } from './swallowed-faults';

/** Those of `jalr` and `jal`. Any other call is compressed. */
const CALL_OPCODES = [0x67, 0x6f];

/** In instructions: about the most that a handler takes to mend a fault, unless it is a kernel's for a page. */
const BRIEF_HANDLER = 1000;

/** As `1,024 cycles and 300 instructions on core picorv32, board virt`. */
export function describeCost({ cycles, instructions, core, board, harts, prices }: Machine): string {
  const where = `${harts > 1 ? `${harts} harts of ` : ''}core ${core.name}${prices ? ' with other prices' : ''}, board ${board.name}`;
  return `${counted(cycles, 'cycle')} and ${counted(instructions, 'instruction')} on ${where}`;
}

export function explainStop(machine: Machine, stop: Stop): string {
  const here = (): string => placeOf(machine);
  switch (stop.reason) {
    case 'exit':
      return `exited with status ${stop.exitCode}`;
    case 'ebreak':
      return `stopped by ebreak at ${here()}`;
    case 'trap':
      return `${causeFirst(machine, faultNow(machine, stop.trap))}unhandled trap: ${explainTrap(machine, stop.trap)}. ${explainHandler(machine, stop.trap, stop.handler)}.`;
    case 'limit':
      return `reached the cycle limit at ${here()}`;
    case 'profiled':
      return `ran for ${printable(stop.span)}, to ${here()}`;
    case 'asleep':
      if (!machine.system.hart.isWaiting && isInIdleLoop(machine.system.processors[machine.hartId]))
        return `stuck for ever at ${here()}, in a loop that no interrupt can end`;
      return `asleep for ever at ${placeOf(machine, machine.pc - 4)}: wfi waits for an interrupt, and none is enabled and due`;
    case 'breakpoint':
      return `stopped at the breakpoint at ${here()}`;
    case 'watchpoint':
      return `${stop.isStore ? 'store to' : 'load from'} ${hex(stop.watchpoint.address)} at ${here()}`;
    case 'caught':
      return causeFirst(machine, faultNow(machine, stop.trap)) + explainTrap(machine, stop.trap);
    case 'input':
      return `waiting for input at ${here()}`;
    case 'yield':
      return `interrupted at ${here()}`;
    case 'mismatch':
      return `the engines differ at ${describeAddress(machine, stop.address)}: ${stop.difference}`;
  }
}

/** The fault whose handler had not returned when a run ended, unless the run has ended well. */
export function explainFirstFault(machine: Machine, stop: { readonly reason: string } | undefined): string | undefined {
  const hasEndedWell = stop && 'exitCode' in stop && stop.exitCode === 0;
  const fault = swallowedFault(machine, true);
  // A handler that has only just been entered may well return, had the run gone on.
  const isCutShort = stop?.reason !== 'exit' && stop?.reason !== 'trap' && stop?.reason !== 'ebreak';
  if (!fault || hasEndedWell) return undefined;
  const mayReturn = fault.trap.code in PAGE_FAULT_KINDS ? !swallowedFault(machine) : fault.age < BRIEF_HANDLER;
  if (isCutShort && !fault.isIdle && mayReturn) return undefined;
  return explainSwallowed(machine, fault);
}

/** The machine has moved on since the fault, so this says less than `explainStop` does at it. */
export function explainSwallowed(machine: Machine, fault: SwallowedFault): string {
  const { trap, pc, hartId } = fault;
  const hasAddress = trap.code !== Exception.illegalInstruction && trap.code !== Exception.breakpoint;
  const place = describeAddress(machine, pc) + (machine.harts > 1 ? ` on hart ${hartId}` : '');
  const what = `${causeName(trap)} at ${place}${hasAddress && trap.value !== pc ? `, for the address ${hex(trap.value)}` : ''}`;
  return `${causeFirst(machine, fault)}first fault: ${what}. Its handler has not returned.`;
}

function faultNow({ system: { hart } }: Machine, trap: Trap): FaultSite {
  return { trap, pc: hart.pc, ra: hart.readRegister(RA), sp: hart.readRegister(SP) };
}

function causeFirst(machine: Machine, fault: FaultSite): string {
  const cause = likelyCause(machine, fault);
  return cause ? `probably ${cause}; ` : '';
}

function placeOf(machine: Machine, address = machine.pc): string {
  return describeAddress(machine, address) + (machine.harts > 1 ? ` on hart ${machine.hartId}` : '');
}

function explainTrap(machine: Machine, trap: Trap): string {
  const head = `${causeName(trap)} at ${placeOf(machine)}`;
  const detail = trap.isInterrupt ? undefined : explainException(machine, trap);
  return detail ? `${head}: ${detail}` : head;
}

function explainException(machine: Machine, { code, value }: Trap): string | undefined {
  if (code in PAGE_FAULT_KINDS) return explainWalk(machine, value, PAGE_FAULT_KINDS[code]);
  switch (code) {
    case Exception.loadFault:
    case Exception.storeFault:
    case Exception.fetchFault: {
      const { mmu, space, port } = machine.system.engine;
      const isFallback = machine.board.devices.some(({ name, fallback }) => fallback && name === port.refused?.device);
      const hint = isFallback ? suggestBoard(machine.board, value) : '';
      if (code !== Exception.fetchFault && port.refused?.address === value)
        return `${port.refused.device} refuses the access to ${hex(value)}: ${port.refused.reason}${hint}`;
      const kind = code === Exception.fetchFault ? 'fetch' : code === Exception.loadFault ? 'load' : 'store';
      if (!mmu.translates(kind)) return explainAccess(machine, kind, value);
      const physical = space.physicalOf(value, true);
      if (physical === undefined) return explainWalk(machine, value, kind);
      return `${hex(value)} translates to ${hex(physical)}, and ${explainAccess(machine, kind, physical)}`;
    }
    case Exception.misalignedLoad:
    case Exception.misalignedStore:
    case Exception.misalignedFetch:
      return `core "${machine.core.name}" needs ${hex(value)} to be aligned`;
    case Exception.illegalInstruction:
      return explainOverwritten(machine) ?? explainIllegal(machine, value);
    default:
      return undefined;
  }
}

/** Of an access fault at a physical address. */
function explainAccess(machine: Machine, kind: AccessKind, value: number): string {
  const { bus, hart, engine } = machine.system;
  const isMapped = bus.memoryAt(value, 1) ?? bus.deviceAt(value, 1);
  const unmapped = `nothing is mapped at ${hex(value)} on board "${machine.board.name}", which has ${bus.describe()}${suggestBoard(machine.board, value)}`;
  const refused = hart.protection.isActive
    ? `PMP forbids access to ${hex(value)}`
    : `the access at ${hex(value)} runs past the end of ${isMapped?.name}`;
  if (kind === 'store' && bus.memoryAt(value, 1)?.isReadOnly)
    return `${hex(value)} is in ${isMapped?.name}, which is read-only`;
  if (kind !== 'fetch') return isMapped ? refused : unmapped;
  const reason = bus.memoryAt(value, 2)
    ? refused
    : `there is no memory at ${hex(value)} on board "${machine.board.name}"`;
  const link = hart.readRegister(RA);
  if (link < 2 || !engine.space.reaches(link - 2, 2, false)) return reason;
  const [opcode = 0] = link >= 4 ? engine.space.peek(link - 4, 1) : [];
  const call = link - (CALL_OPCODES.includes(opcode & 0x7f) ? 4 : 2);
  return `${reason}. The last call came from ${describeAddress(machine, call)}`;
}

function explainOverwritten(machine: Machine): string | undefined {
  const { pc, system } = machine;
  if (!isOverwritten(machine, pc)) return undefined;
  const isStack = Math.abs(system.hart.readRegister(SP) - pc) < STACK_REACH;
  return `the code here is not what the program has${isStack ? ', and sp is beside it: the stack has run over the code' : ': it has been overwritten, or never copied here'}`;
}

function explainHandler(machine: Machine, trap: Trap, handler: MissingHandler): string {
  const { hart } = machine.system;
  const mode = hart.delegates(trap) ? 's' : 'm';
  const [cause, epc] = [hart.csr[`${mode}cause`], hart.csr[`${mode}epc`]];
  switch (handler.kind) {
    case 'unset':
      return `No trap handler is set in ${mode}tvec${handler.refusal ? `, and ${handler.refusal}` : ''}`;
    case 'unmapped':
      return `${mode}tvec points to ${hex(handler.address)}, where there is no memory`;
    case 'faulty': {
      const first = mcauseName(cause);
      const entered = epc === 0 ? '' : `; it was entered for ${first} at ${describeAddress(machine, epc)}`;
      return `That is the first instruction of the trap handler itself${entered}`;
    }
  }
}
