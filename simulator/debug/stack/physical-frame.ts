/** One activation of a function on the hart's stack. */

import type { Surroundings } from '../../firmware/dwarf/expression';
import type { Trap } from '../../hart/causes';
import { integerOf } from '../../support/bytes';
import type { Debugger } from '../debugger';
import type { TrapFrame } from './trap-frames';

export interface Slot {
  readonly value: number;
  /** Where a change has to be made: in the hart's register of that number, or in memory. */
  readonly home?: { readonly register: number } | { readonly address: number };
}

export type Registers = readonly (Slot | undefined)[];

export interface PhysicalFrame {
  readonly pc: number;
  /** `pc` is where a call will return to, so the frame's own place is the instruction before. */
  readonly isCalling: boolean;
  readonly registers: Registers;
  /** It is the innermost frame of a task that is not running. */
  readonly isSuspended?: boolean;
  /** The trap that interrupted it. */
  readonly trap?: Trap;
  /** The innermost trap that was open while it ran. */
  readonly within: TrapFrame | undefined;
  /** The canonical frame address: the stack pointer before it was called. Set by unwinding. */
  cfa?: number;
}

export function lookupAddress({ pc, isCalling }: PhysicalFrame): number {
  return isCalling ? pc - 1 : pc;
}

export function presentFrame({ machine, traps }: Debugger): PhysicalFrame {
  const { hart } = machine.system;
  const registers = Array.from({ length: hart.isa.mainRegisters.count }, (_, register) => ({
    value: hart.readRegister(register),
    home: { register },
  }));
  return { pc: hart.pc, isCalling: false, registers, within: traps.innermost };
}

export function interruptedFrame({ pc, registers, trap, outer }: TrapFrame): PhysicalFrame {
  return { pc, isCalling: false, registers: Array.from(registers, (value) => ({ value })), trap, within: outer };
}

export function surroundingsOf({ machine }: Debugger, { registers, cfa }: PhysicalFrame): Surroundings {
  return {
    cfa,
    register: (number) => registers[number]?.value,
    memory(address, size) {
      const bytes = machine.system.bus.peek(address, size);
      return bytes.length === size ? integerOf(bytes) : undefined;
    },
  };
}
