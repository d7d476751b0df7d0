/** Disassembles the code around an address. Instructions differ in size, so going backwards needs a known start. */

import type { Predecoded } from '../engine/predecoded';
import { disassemble } from '../isa/disassemble';
import { namingFor } from '../machine/location';
import { hex } from '../support/format';
import type { Debugger } from './debugger';

export interface ListedInstruction {
  readonly address: number;
  /** Absent where there is no memory. */
  readonly code?: { readonly word: number; readonly size: number; readonly text: string };
}

export const MOST_LISTED = 10_000;
/** Decoding that starts in the middle of an instruction falls into step within a few. */
const RUN_UP = 64;

/** `count` instructions, starting `offset` instructions from the one at `address`. */
export function listInstructions(
  session: Debugger,
  address: number,
  offset: number,
  count: number,
): ListedInstruction[] {
  const { view } = session;
  const { symbols } = session.programAt(address);
  const naming = namingFor(session.machine);
  const decode = (at: number): Predecoded | undefined => (view.hasMemory(at, 2) ? view.instructionAt(at) : undefined);
  /** No instruction may run across `address`, or across the start of a function. */
  const listFrom = (start: number, isDone: (at: number, listed: number) => boolean): ListedInstruction[] => {
    const listed: ListedInstruction[] = [];
    for (let at = start; !isDone(at, listed.length); at += listed[listed.length - 1].code?.size ?? 2) {
      const instruction = decode(at);
      const isCut = instruction?.size === 4 && (at + 2 === address || symbols.functionAt(at + 2)?.address === at + 2);
      const word = (instruction?.word ?? 0) & 0xffff;
      const whole = instruction && {
        word: instruction.word >>> 0,
        size: instruction.size,
        text: disassemble(instruction, naming),
      };
      listed.push({ address: at, code: isCut ? { word, size: 2, text: `.2byte ${hex(word, 4)}` } : whole });
    }
    return listed;
  };
  const before = offset < 0 ? listFrom(address + 4 * offset - RUN_UP, (at) => at >= address).slice(offset) : [];
  const after = listFrom(address, (_, listed) => listed >= offset + count).slice(Math.max(0, offset));
  return [...before, ...after].slice(0, count);
}
