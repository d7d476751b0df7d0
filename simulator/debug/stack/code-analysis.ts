/**
 * Finds a caller's registers with no call frame information, by following the function's instructions symbolically:
 * from its start to `pc` if a symbol says where that is, or else from `pc` on to a return.
 */

import type { Predecoded } from '../../engine/predecoded';
import type { Expression } from '../../ir/expression';
import { CALLEE_SAVED, RA, S0, SP, T0, T1 } from '../../isa/register-names';
import type { Debugger } from '../debugger';
import { lookupAddress, type PhysicalFrame, type Registers, type Slot, surroundingsOf } from './physical-frame';

/** A register's value where the walk began plus an offset, or a word that was loaded from such an address. */
type Term = { readonly register: number; readonly offset: number } | { readonly loadedFrom: Term } | undefined;

interface State {
  readonly registers: readonly Term[];
  /** The words stored on the way, by their offset from the first stack pointer. */
  readonly stack: ReadonlyMap<number, Term>;
}

const MOST_INSTRUCTIONS = 4000;
const LONGEST_EPILOGUE = 20;
const KEPT = [RA, ...CALLEE_SAVED];

export function unwindByAnalysis(session: Debugger, frame: PhysicalFrame): Registers | undefined {
  const start = session.program.symbols.functionAt(lookupAddress(frame))?.address;
  const isAtPc = ({ address, nextAddress }: Predecoded): boolean =>
    (frame.isCalling ? nextAddress : address) === frame.pc;
  const toReturn = (): State | undefined => walk(session, frame.pc, ({ flow }) => flow.isReturn, frame.isCalling);
  // Labels inside assembly pass for the starts of functions, so the way out is the safer one.
  const ahead = toReturn();
  const found = ahead && fromReturn(session, frame, ahead);
  if (found) return found;
  const behind = start === undefined ? undefined : walk(session, start, isAtPc, false);
  return behind && fromEntry(session, frame, behind);
}

/** For a frame that has only its registers left to restore. Clang before version 20 gives no rules for that part. */
export function unwindEpilogue(session: Debugger, frame: PhysicalFrame): Registers | undefined {
  const { code } = session.machine.system.engine.interpreter;
  const { symbols } = session.program;
  const own = symbols.functionAt(frame.pc);
  for (let at = frame.pc, count = 0; count < LONGEST_EPILOGUE; count++) {
    const instruction = code.peek(at);
    const { behaviour, flow, directTarget, nextAddress } = instruction;
    if (behaviour?.jump) {
      const callee = directTarget === undefined ? undefined : symbols.functionAt(directTarget);
      // `tail` is auipc and a jump through t1.
      const isFarTail = flow.through === T1 && code.peek(at - 4).definition?.mnemonic === 'auipc';
      const isTailCall = callee ? callee !== own && !callee.name.startsWith('__riscv_restore') : isFarTail;
      const leaves = flow.isReturn || (isTailCall && instruction.class !== 'branch' && flow.linksIn === undefined);
      const state = leaves ? walk(session, frame.pc, ({ address }) => address === at, false) : undefined;
      return state && fromReturn(session, frame, state);
    }
    if (!behaviour || behaviour.stores.length > 0) return undefined;
    at = nextAddress;
  }
  return undefined;
}

function slotAt(session: Debugger, frame: PhysicalFrame, address: number): Slot | undefined {
  const value = surroundingsOf(session, frame).memory(address >>> 0, 4);
  return value === undefined ? undefined : { value: Number(value), home: { address: address >>> 0 } };
}

function fromReturn(session: Debugger, frame: PhysicalFrame, state: State): Registers | undefined {
  const evaluate = (term: Term): Slot | undefined => {
    if (!term) return undefined;
    if ('loadedFrom' in term) {
      const address = evaluate(term.loadedFrom);
      return address && slotAt(session, frame, address.value);
    }
    const base = frame.registers[term.register];
    return term.offset === 0 ? base : base && { value: (base.value + term.offset) >>> 0 };
  };
  const registers = frame.registers.map((slot, number) =>
    number === SP || KEPT.includes(number) ? evaluate(state.registers[number]) : slot,
  );
  return registers[RA] && registers[SP] ? registers : undefined;
}

function fromEntry(session: Debugger, frame: PhysicalFrame, state: State): Registers | undefined {
  const [entryStack] = [SP, S0].flatMap((number) => {
    const [offset, slot] = [stackOffset(state.registers[number]), frame.registers[number]];
    return offset === undefined || !slot ? [] : (slot.value - offset) >>> 0;
  });
  if (entryStack === undefined) return undefined;
  const isOriginal = (term: Term, number: number): boolean =>
    !!term && 'register' in term && term.register === number && term.offset === 0;
  const registers = frame.registers.map((slot, number) => {
    if (number === SP) return { value: entryStack };
    if (!KEPT.includes(number)) return slot;
    const saved = [...state.stack].find(([, term]) => isOriginal(term, number));
    if (saved) return slotAt(session, frame, entryStack + saved[0]);
    return isOriginal(state.registers[number], number) && !(number === RA && frame.isCalling) ? slot : undefined;
  });
  return registers[RA] ? registers : undefined;
}

/** The state on the shortest path from `start` to an instruction that is the goal. */
function walk(
  session: Debugger,
  start: number,
  isGoal: (instruction: Predecoded) => boolean,
  isAfterCall: boolean,
): State | undefined {
  const { code } = session.machine.system.engine.interpreter;
  const { symbols } = session.program;
  const registers = Array.from({ length: 32 }, (_, register) =>
    register === RA && isAfterCall ? undefined : { register, offset: 0 },
  );
  const reached = new Map<number, State>([[start, { registers, stack: new Map() }]]);
  const reach = (address: number | undefined, state: State): void => {
    if (address !== undefined && !reached.has(address) && reached.size < MOST_INSTRUCTIONS) reached.set(address, state);
  };
  for (const [address, before] of reached) {
    const instruction = code.peek(address);
    if (isGoal(instruction)) return before;
    const { behaviour, flow, directTarget, nextAddress } = instruction;
    if (!behaviour) continue;
    const after = execute(instruction, before);
    const isCall = flow.linksIn === RA;
    // A call that is the last instruction of its function does not return.
    const following = symbols.functionAt(nextAddress);
    const fallsOut = following?.isSized && following.address === nextAddress;
    if (isCall) {
      const kept = after.registers.map((term, number) =>
        number === SP || CALLEE_SAVED.includes(number) ? term : undefined,
      );
      if (!fallsOut) reach(nextAddress, { ...after, registers: kept });
      continue;
    }
    if (behaviour.jump?.guard.kind !== 'constant') reach(nextAddress, after);
    // Millicode returns through t0, which then holds a constant.
    const link = flow.through === T0 ? before.registers[T0] : undefined;
    reach(link && 'register' in link && link.register === 0 ? link.offset >>> 0 : directTarget, after);
  }
  return undefined;
}

function stackOffset(term: Term): number | undefined {
  return term && 'register' in term && term.register === SP ? term.offset : undefined;
}

function execute({ behaviour }: Predecoded, state: State): State {
  const termOf = (node: Expression): Term => {
    if (node.kind === 'constant') return { register: 0, offset: Number(node.value) | 0 };
    if (node.kind === 'register')
      return node.file.isMain && node.index.kind === 'constant' ? state.registers[Number(node.index.value)] : undefined;
    if (node.kind === 'result') {
      const load = behaviour?.actions.find((action) => action.kind === 'load' && action.result === node);
      const address = load?.kind === 'load' && node.width === 32 ? termOf(load.address) : undefined;
      const offset = stackOffset(address);
      if (offset !== undefined && state.stack.has(offset)) return state.stack.get(offset);
      return address && 'register' in address && [SP, S0].includes(address.register)
        ? { loadedFrom: address }
        : undefined;
    }
    if (node.kind !== 'binary' || (node.operator !== 'add' && node.operator !== 'sub')) return undefined;
    const [left, right] = [termOf(node.left), termOf(node.right)];
    if (!left || !right || !('register' in left) || !('register' in right) || right.register !== 0) return undefined;
    return {
      register: left.register,
      offset: (left.offset + (node.operator === 'add' ? right.offset : -right.offset)) | 0,
    };
  };
  const registers = [...state.registers];
  const stack = behaviour?.stores.length ? new Map(state.stack) : undefined;
  for (const { address, value } of behaviour?.stores ?? []) {
    const offset = stackOffset(termOf(address));
    if (offset !== undefined) stack?.set(offset, termOf(value));
  }
  for (const { file, index, value } of behaviour?.writes ?? []) {
    if (file.isMain && index.kind === 'constant') registers[Number(index.value)] = termOf(value);
  }
  return { registers, stack: stack ?? state.stack };
}
