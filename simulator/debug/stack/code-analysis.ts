/**
 * Finds a caller's registers with no call frame information, by following the function's instructions symbolically:
 * from its start to `pc` if a symbol says where that is, or else from `pc` on to a return.
 */

import type { Predecoded } from '../../engine/predecoded';
import { FIRST_FLOAT } from '../../firmware/dwarf/expression';
import type { Expression, RegisterFile } from '../../ir/expression';
import type { InstructionSet } from '../../isa/instruction-set';
import { CALLEE_SAVED, RA, S0, SP, T0, T1 } from '../../isa/register-names';
import { addressOfBits, wrapAddress } from '../../support/address';
import type { Debugger } from '../debugger';
import type { View } from '../view';
import {
  addressIn,
  lookupAddress,
  type PhysicalFrame,
  type Registers,
  type Slot,
  savedSlot,
  slotHolding,
} from './physical-frame';

/** A register's value where the walk began plus an offset, or bytes that were loaded from such an address. */
type Term =
  | { readonly register: number; readonly offset: number }
  | { readonly loadedFrom: Term; readonly size: number }
  | undefined;

interface State {
  readonly registers: readonly Term[];
  /** The words stored on the way, by their offset from the first stack pointer. */
  readonly stack: ReadonlyMap<number, { readonly term: Term; readonly size: number }>;
}

const MOST_INSTRUCTIONS = 4000;
const LONGEST_EPILOGUE = 20;
/** fs0 to fs11 have the same places in their file as s0 to s11. */
const SURVIVORS = [...CALLEE_SAVED, ...CALLEE_SAVED.map((number) => FIRST_FLOAT + number)];
const KEPT = [RA, ...SURVIVORS];

export function unwindByAnalysis(session: Debugger, frame: PhysicalFrame): Registers | undefined {
  const start = session.programAt(lookupAddress(frame)).symbols.functionAt(lookupAddress(frame))?.address;
  const isAtPc = ({ address, nextAddress }: Predecoded): boolean =>
    (frame.isCalling ? nextAddress : address) === frame.pc;
  const toReturn = (): State | undefined =>
    walk(session, frame, frame.pc, ({ flow }) => flow.isReturn, frame.isCalling);
  // Labels inside assembly pass for the starts of functions, so the way out is the safer one.
  const ahead = toReturn();
  const found = ahead && fromReturn(frame, ahead);
  if (found) return found;
  const behind = start === undefined ? undefined : walk(session, frame, start, isAtPc, false);
  return behind && fromEntry(frame, behind);
}

/** For a frame that has only its registers left to restore. Clang before version 20 gives no rules for that part. */
export function unwindEpilogue(session: Debugger, frame: PhysicalFrame): Registers | undefined {
  const { view } = frame;
  const { symbols } = session.programAt(lookupAddress(frame));
  const own = symbols.functionAt(frame.pc);
  for (let at = frame.pc, count = 0; count < LONGEST_EPILOGUE; count++) {
    const instruction = view.instructionAt(at);
    const { behaviour, flow, nextAddress } = instruction;
    if (behaviour?.jump) {
      const target = targetOfJump(view, instruction);
      const callee = target === undefined ? undefined : symbols.functionAt(target);
      // At its jump to the millicode of -msave-restore, GCC describes the frame as gone already.
      if (callee?.name.startsWith('__riscv_restore')) {
        const restored = walk(session, frame, frame.pc, (each) => each.flow.isReturn, false);
        return restored && fromReturn(frame, restored);
      }
      // `tail` is auipc and a jump through t1.
      const isFarTail = flow.through === T1 && view.instructionAt(at - 4).definition?.mnemonic === 'auipc';
      const isTailCall = callee ? callee !== own : isFarTail;
      const leaves = flow.isReturn || (isTailCall && instruction.class !== 'branch' && flow.linksIn === undefined);
      const state = leaves ? walk(session, frame, frame.pc, ({ address }) => address === at, false) : undefined;
      return state && fromReturn(frame, state);
    }
    if (!behaviour || behaviour.stores.length > 0) return undefined;
    at = nextAddress;
  }
  return undefined;
}

/** Where a jump goes, if its own bits say so, or those of the `auipc` before it as in `call` and `tail`. */
export function targetOfJump(
  view: View,
  { directTarget, name, address, word, size, flow }: Predecoded,
): number | undefined {
  if (directTarget !== undefined || name !== 'jalr' || size !== 4) return directTarget;
  const before = view.instructionAt(address - 4);
  if (before.name !== 'auipc' || ((before.word >> 7) & 31) !== flow.through) return undefined;
  return wrapAddress(before.address + (before.word & ~0xfff) + (word >> 20), view.xlen);
}

/** Whether the code at `start` leads to the frame's function by jumps alone, with no call of it. */
export function jumpsInto(session: Debugger, start: number, frame: PhysicalFrame): boolean {
  const place = lookupAddress(frame);
  const own = session.programAt(place).symbols.functionAt(place) ?? { address: place, end: place + 1 };
  const isInside = ({ address, nextAddress }: Predecoded): boolean => nextAddress > own.address && address < own.end;
  return walk(session, frame, start, isInside, false) !== undefined;
}

function fromReturn(frame: PhysicalFrame, state: State): Registers | undefined {
  const { view } = frame;
  const evaluate = (term: Term, number: number): Slot | undefined => {
    if (!term) return undefined;
    if ('loadedFrom' in term) {
      const address = addressIn(evaluate(term.loadedFrom, SP));
      return address === undefined ? undefined : savedSlot(view, number, address, term.size);
    }
    const base = frame.registers[term.register];
    return term.offset === 0 ? base : base && { bits: BigInt.asUintN(view.xlen, base.bits + BigInt(term.offset)) };
  };
  const registers = frame.registers.map((slot, number) =>
    number === SP || KEPT.includes(number) ? evaluate(state.registers[number], number) : slot,
  );
  return registers[RA] && registers[SP] ? registers : undefined;
}

function fromEntry(frame: PhysicalFrame, state: State): Registers | undefined {
  const { view } = frame;
  const [entryStack] = [SP, S0].flatMap((number) => {
    const [offset, slot] = [stackOffset(state.registers[number]), frame.registers[number]];
    return offset === undefined || !slot ? [] : addressOfBits(slot.bits) - offset;
  });
  if (entryStack === undefined) return undefined;
  const isOriginal = (term: Term, number: number): boolean =>
    !!term && 'register' in term && term.register === number && term.offset === 0;
  const registers = frame.registers.map((slot, number) => {
    if (number === SP) return slotHolding(view, entryStack);
    if (!KEPT.includes(number)) return slot;
    const saved = [...state.stack].find(([, { term }]) => isOriginal(term, number));
    if (saved) return savedSlot(view, number, wrapAddress(entryStack + saved[0], view.xlen), saved[1].size);
    return isOriginal(state.registers[number], number) && !(number === RA && frame.isCalling) ? slot : undefined;
  });
  return registers[RA] ? registers : undefined;
}

/** The state on the shortest path from `start` to an instruction that is the goal. */
function walk(
  session: Debugger,
  frame: PhysicalFrame,
  start: number,
  isGoal: (instruction: Predecoded) => boolean,
  isAfterCall: boolean,
): State | undefined {
  const { view } = frame;
  const { symbols } = session.programAt(lookupAddress(frame));
  const registers = Array.from({ length: frame.registers.length }, (_, register) =>
    register === RA && isAfterCall ? undefined : { register, offset: 0 },
  );
  const reached = new Map<number, State>([[start, { registers, stack: new Map() }]]);
  const reach = (address: number | undefined, state: State): void => {
    if (address !== undefined && !reached.has(address) && reached.size < MOST_INSTRUCTIONS) reached.set(address, state);
  };
  for (const [address, before] of reached) {
    const instruction = view.instructionAt(address);
    if (isGoal(instruction)) return before;
    const { behaviour, flow, nextAddress } = instruction;
    if (!behaviour) continue;
    const after = execute(instruction, before, view.processor.hart.isa);
    const isCall = flow.linksIn === RA;
    // A call that is the last instruction of its function does not return.
    const following = symbols.functionAt(nextAddress);
    const fallsOut = following?.isSized && following.address === nextAddress;
    if (isCall) {
      const kept = after.registers.map((term, number) =>
        number === SP || SURVIVORS.includes(number) ? term : undefined,
      );
      if (!fallsOut) reach(nextAddress, { ...after, registers: kept });
      continue;
    }
    if (behaviour.jump?.guard.kind !== 'constant') reach(nextAddress, after);
    // Millicode returns through t0, which then holds a constant.
    const link = flow.through === T0 ? before.registers[T0] : undefined;
    reach(
      link && 'register' in link && link.register === 0
        ? wrapAddress(link.offset, view.xlen)
        : targetOfJump(view, instruction),
      after,
    );
  }
  return undefined;
}

function stackOffset(term: Term): number | undefined {
  return term && 'register' in term && term.register === SP ? term.offset : undefined;
}

function execute({ behaviour }: Predecoded, state: State, { xlen, floats }: InstructionSet): State {
  const numberOf = (file: RegisterFile, index: Expression): number | undefined => {
    if (index.kind !== 'constant') return undefined;
    return file.isMain
      ? Number(index.value)
      : file === floats?.registers
        ? FIRST_FLOAT + Number(index.value)
        : undefined;
  };
  const load = (result?: Expression): Term => {
    const found = behaviour?.actions.find((action) => action.kind === 'load' && (!result || action.result === result));
    if (found?.kind !== 'load') return undefined;
    const address = termOf(found.address);
    const offset = stackOffset(address);
    if (offset !== undefined && state.stack.has(offset)) return state.stack.get(offset)?.term;
    const isOnStack = address && 'register' in address && [SP, S0].includes(address.register);
    return isOnStack ? { loadedFrom: address, size: found.result.width / 8 } : undefined;
  };
  const termOf = (node: Expression): Term => {
    if (node.kind === 'constant') return { register: 0, offset: Number(BigInt.asIntN(xlen, node.value)) };
    if (node.kind === 'register') return state.registers[numberOf(node.file, node.index) ?? -1];
    if (node.kind === 'result') return node.width === xlen ? load(node) : undefined;
    if ((node.kind === 'extract' && node.low === 0 && node.width === 32) || (node.kind === 'extend' && node.signed)) {
      // This is how a single is stored, and how RV64 makes the size of a large frame.
      const term = termOf(node.operand);
      if (!term || !('register' in term)) return undefined;
      return term.register === 0
        ? { register: 0, offset: term.offset | 0 }
        : term.register >= FIRST_FLOAT
          ? term
          : undefined;
    }
    if (node.kind !== 'binary' || (node.operator !== 'add' && node.operator !== 'sub')) return undefined;
    const [left, right] = [termOf(node.left), termOf(node.right)];
    if (!left || !right || !('register' in left) || !('register' in right) || right.register !== 0) return undefined;
    const offset = left.offset + (node.operator === 'add' ? right.offset : -right.offset);
    return { register: left.register, offset: xlen === 32 ? offset | 0 : offset };
  };
  const registers = [...state.registers];
  const stack = behaviour?.stores.length ? new Map(state.stack) : undefined;
  for (const { address, value } of behaviour?.stores ?? []) {
    const offset = stackOffset(termOf(address));
    if (offset !== undefined) stack?.set(offset, { term: termOf(value), size: value.width / 8 });
  }
  for (const { file, index, value } of behaviour?.writes ?? []) {
    const number = numberOf(file, index);
    if (number !== undefined) registers[number] = file.isMain ? termOf(value) : load();
  }
  return { registers, stack: stack ?? state.stack };
}
