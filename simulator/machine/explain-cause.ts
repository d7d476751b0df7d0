/** Guesses which of the usual mistakes is behind a fault, from the address, `sp` and `ra`. */

import { Exception } from '../hart/causes';
import type { Fault } from '../hart/hart';
import { wrapAddress } from '../support/address';
import type { Machine } from './machine';

/** A member of a structure or an element of an array at a null pointer is below this. */
const NULL_PAGE = 4096;
/** How near to `sp` an access has to be, to count as one to the stack. */
export const STACK_REACH = 4096;
/** How far one large frame may take `sp` below its memory. */
const LARGEST_FRAME = 16 * 2 ** 20;

const DATA_FAULTS: readonly number[] = [
  Exception.loadFault,
  Exception.storeFault,
  Exception.loadPageFault,
  Exception.storePageFault,
];
const FETCH_FAULTS: readonly number[] = [Exception.fetchFault, Exception.fetchPageFault, Exception.illegalInstruction];

export type FaultSite = Pick<Fault, 'trap' | 'pc' | 'ra' | 'sp'>;

/** Words that can follow "probably". Absent if the fault fits no pattern. */
export function likelyCause(machine: Machine, fault: FaultSite): string | undefined {
  const { trap, pc, ra, sp } = fault;
  const { code, value } = trap;
  if (trap.isInterrupt) return undefined;
  if (isOverwritten(machine, pc) && Math.abs(sp - pc) < STACK_REACH) return 'a stack overflow';
  if (DATA_FAULTS.includes(code)) return causeOfAccess(machine, value, sp);
  // A jump to an odd halfword faults at the jump, and any other at its target.
  const target = code === Exception.misalignedFetch ? value : FETCH_FAULTS.includes(code) ? pc : undefined;
  if (target === undefined) return undefined;
  const isCode = machine.programs.some((program) => program.codeAt(target) || program.xlen === undefined);
  if (isCode && code === Exception.illegalInstruction) return undefined;
  if (target === ra - (ra % 2) && machine.instructions > 0) return 'a smashed return address';
  return target < NULL_PAGE ? 'a call through a null pointer' : undefined;
}

function causeOfAccess({ system, xlen }: Machine, address: number, sp: number): string | undefined {
  const { bus, hart } = system;
  // A stack in memory at address 0 wraps round.
  const end = wrapAddress(-1, xlen) + 1;
  const signed = (value: number): number => (value >= end - LARGEST_FRAME && value < end ? value - end : value);
  const [at, top] = [signed(address), signed(sp)];
  const isStackless = !hart.satp.isPaged && (bus.memoryAt(sp, 1)?.isReadOnly ?? true);
  const isBelowRam = bus.memories.some(
    ({ base, isReadOnly }) => !isReadOnly && at < base && top < base + STACK_REACH && base - top < LARGEST_FRAME,
  );
  const isOfFrame = Math.abs(at - top) < STACK_REACH;
  if (isBelowRam && (isOfFrame || (isStackless && at > top))) return 'a stack overflow';
  if (isOfFrame && top < 0 && top > -STACK_REACH && at >= top) return 'a stack pointer that was never set';
  if (at >= 0 && at < NULL_PAGE) return 'a null pointer';
  const isGuarded = hart.protection.isActive || hart.satp.isPaged;
  return isGuarded && at >= top && at - top < 256 && isOfFrame ? 'a stack overflow' : undefined;
}

/** Whether the instruction at an address is not the one that the program has there. */
export function isOverwritten({ programs, system }: Machine, address: number): boolean {
  const loaded = programs.map((program) => program.codeAt(address)).find(Boolean);
  const present = loaded && system.engine.space.bytesAt(address, system.engine.interpreter.code.peek(address).size);
  return present?.some((byte, index) => byte !== loaded?.[index]) ?? false;
}
