/** One activation of a function on the hart's stack. */

import { FIRST_FLOAT, type Surroundings } from '../../firmware/dwarf/expression';
import type { Trap } from '../../hart/causes';
import { addressOfBits, bitsOfAddress, wrapAddress } from '../../support/address';
import { integerOf } from '../../support/bytes';
import { boxed } from '../../support/float-bits';
import type { Debugger } from '../debugger';
import type { View } from '../view';
import { bytesOfFile, type TrapFrame } from './trap-frames';

export interface Slot {
  readonly bits: bigint;
  /** Where a change has to be made: in the hart's register of that number, or in memory. */
  readonly home?: { readonly register: number } | { readonly address: number; readonly size: number };
}

/** By their numbers in DWARF. */
export type Registers = readonly (Slot | undefined)[];

export interface PhysicalFrame {
  readonly pc: number;
  /** `pc` is where a call will return to, so the frame's own place is the instruction before. */
  readonly isCalling: boolean;
  readonly registers: Registers;
  /** Its hart, and what its addresses mean. */
  readonly view: View;
  /** It is the innermost frame of a task that is not running. */
  readonly isSuspended?: boolean;
  /** The trap that interrupted it. */
  readonly trap?: Trap;
  /** The innermost trap that was open while it ran. */
  readonly within: TrapFrame | undefined;
  /** The canonical frame address: the stack pointer before it was called. Set by unwinding. */
  cfa?: number;
  /** Why its caller cannot be found, if it has one. Set by unwinding. */
  whyLast?: string;
}

export function lookupAddress({ pc, isCalling }: PhysicalFrame): number {
  return isCalling ? pc - 1 : pc;
}

export function addressIn(slot: Slot | undefined): number | undefined {
  return slot && addressOfBits(slot.bits);
}

export function slotHolding({ xlen }: View, address: number): Slot {
  return { bits: bitsOfAddress(wrapAddress(address, xlen)) };
}

/** A register that has been saved in memory. Four bytes of a floating-point one are a single. */
export function savedSlot(view: View, number: number, address: number, size: number): Slot | undefined {
  const bytes = view.space.peek(address, size);
  if (bytes.length < size) return undefined;
  const bits = integerOf(bytes);
  return { bits: number >= FIRST_FLOAT && size === 4 ? boxed(bits) : bits, home: { address, size } };
}

/** Of the selected hart. */
export function presentFrame(session: Debugger): PhysicalFrame {
  const view = session.viewOf(session.machine.hartId);
  const { hart } = view.processor;
  const { mainRegisters, floats } = hart.isa;
  const all = bitsIn(view, bytesOfFile(hart, mainRegisters), floats && bytesOfFile(hart, floats.registers));
  const registers = all.map((bits, register) => ({ bits, home: { register } }));
  return { pc: hart.pc, isCalling: false, registers, view, within: session.traps.innermost };
}

/** `view` is any of the same hart. */
export function interruptedFrame(frame: TrapFrame, view: View): PhysicalFrame {
  const { pc, trap, outer } = frame;
  const registers = bitsIn(view, frame.registers, frame.floats).map((bits) => ({ bits }));
  return { pc, isCalling: false, registers, view: view.under(frame), trap, within: outer };
}

function bitsIn({ xlen }: View, integers: Uint8Array, floats: Uint8Array | undefined): bigint[] {
  const split = (bytes: Uint8Array, size: number): bigint[] => {
    const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const all: bigint[] = [];
    for (let at = 0; at < bytes.length; at += size)
      all.push(size === 8 ? data.getBigUint64(at, true) : BigInt(data.getUint32(at, true)));
    return all;
  };
  return [...split(integers, xlen / 8), ...(floats ? split(floats, 8) : [])];
}

export function surroundingsOf(frame: PhysicalFrame): Surroundings {
  const { registers, view } = frame;
  return {
    xlen: view.xlen,
    cfa: () => frame.cfa,
    register: (number) => registers[number]?.bits,
    memory(address, size) {
      const bytes = view.space.peek(address, size);
      return bytes.length === size ? integerOf(bytes) : undefined;
    },
  };
}
