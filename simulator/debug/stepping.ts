/** Steps by instruction and by line, into, over and out of calls. An interrupt does not drag a step into its handler. */

import type { Entry } from '../firmware/dwarf/entry';
import { isFunction } from '../firmware/dwarf/functions';
import type { Firmware } from '../firmware/firmware';
import { SP, T0 } from '../isa/register-names';
import { afterPrologue } from './code-places';
import { type Debugger, type DebugStop, type Motion, STEPPED } from './debugger';
import { callStack, type Frame, inlinedCallsStartingAt } from './stack/call-stack';
import type { PhysicalFrame } from './stack/physical-frame';
import { addressIn } from './stack/physical-frame';

/** Steps between two chances to pause. */
const STEPS_AT_ONCE = 300;
/** The frames that are searched for the first real caller. */
const MOST_INLINED = 32;

/** What a step went through. A call or an exception counts only if the step stayed inside it. */
interface Passage {
  readonly stop: DebugStop;
  readonly kind: 'call' | 'return' | 'other';
}

export function* stepInstruction(session: Debugger, entersCalls: boolean): Motion {
  const { stop } = yield* pass(session, () => entersCalls);
  session.hiddenCalls = 0;
  return stop.reason === 'step' ? (session.arrive() ?? stop) : stop;
}

/** Code without lines is stepped by instruction. Calls to it are not entered, nor are those to code whose source is missing. */
export function* stepLine(session: Debugger, entersCalls: boolean): Motion {
  const isShown = ({ line }: Frame): boolean => line !== undefined && session.hasSource(line.file);
  const hasShownFrame = (count: number): boolean => callStack(session).first(count).some(isShown);
  const isInLibrary = (): boolean => {
    const [top] = callStack(session).first(1);
    return top.line !== undefined && !isShown(top) && hasShownFrame(MOST_INLINED);
  };
  // With no source anywhere on the stack, the lines of missing files are all that there is to step by.
  const canShow = hasShownFrame(1) ? session.hasSource : (): boolean => true;
  let stop = isInLibrary() ? STEPPED : yield* stepWithin(session, entersCalls, canShow);
  // A return from a callback, a tail call or an inlined call can still end in a library.
  while (stop.reason === 'step' && isInLibrary()) stop = yield* stepOut(session);
  return stop;
}

function* stepWithin(session: Debugger, entersCalls: boolean, canShow: (file: string) => boolean): Motion {
  const { machine } = session;
  const image = (): Firmware => session.programAt(machine.pc);
  const { debugInfo } = image();
  let [from] = callStack(session).first(1);
  if (!from.line) return yield* stepInstruction(session, entersCalls);
  const hidden = session.hiddenCalls ?? inlinedCallsStartingAt(debugInfo.scopesAt(machine.pc), machine.pc);
  if (entersCalls && hidden > 0) {
    session.hiddenCalls = hidden - 1;
    return STEPPED;
  }

  const isWorthEntering = (): boolean => {
    const row = image().lines.at(machine.pc);
    return row !== undefined && canShow(row.file);
  };
  let hasLeft = false;
  for (let steps = 1; ; steps++) {
    if (steps % STEPS_AT_ONCE === 0) yield 'yield';
    const run = !entersCalls && steps % STEPS_AT_ONCE === 0 ? yield* runToOtherLine(session, from) : undefined;
    const { stop, kind } = run ?? (yield* pass(session, () => entersCalls && isWorthEntering()));
    const hit = stop.reason === 'step' ? session.arrive() : stop;
    if (hit) return hit;
    if (kind === 'call') return yield* skipPrologue(session);
    if (kind === 'return' && !image().lines.at(machine.pc)) return STEPPED;
    const isStatement = image().lines.statementAt(machine.pc) !== undefined;
    if (!isStatement && kind !== 'return') continue;

    const { symbols } = image();
    const [here] = callStack(session).first(1);
    const isTailCall =
      kind !== 'return' && symbols.functionAt(machine.pc) !== symbols.functionAt(from.physical.pc) && here.entry;
    if (isTailCall && entersCalls) return yield* skipPrologue(session);
    if (isTailCall) return yield* stepOut(session);
    hasLeft ||= kind === 'return';
    // A return lands in the middle of the caller's line, which is then finished as well.
    if (!isStatement) [from, hasLeft] = [here, false];
    else if (!entersCalls && !hasLeft && isInlinedInto(here, from.entry)) continue;
    else if (
      hasLeft ||
      here.entry !== from.entry ||
      here.line?.line !== from.line?.line ||
      here.line?.file !== from.line?.file
    ) {
      return STEPPED;
    } else if (entersCalls && inlinedCallsStartingAt(debugInfo.scopesAt(machine.pc), machine.pc) > 0) {
      return yield* stepWithin(session, true, canShow);
    }
  }
}

export function* stepOut(session: Debugger): Motion {
  const { machine } = session;
  const frames = callStack(session).first(MOST_INLINED);
  const [{ isInlined, entry }] = frames;
  const caller = callerOf(frames);
  if (caller && !isInlined) {
    const { trap, pc, registers, view } = caller;
    // A handler may go back to the instruction that trapped, or to the next.
    const addresses = trap ? [pc, view.instructionAt(pc).nextAddress] : [pc];
    const stop = yield* session.continue({
      goal: { addresses, test: () => stackPointer(session) === addressIn(registers[SP]) },
    });
    return stop.reason === 'step' ? (session.arrive() ?? stop) : stop;
  }
  for (let steps = 1; ; steps++) {
    const { stop, kind } = yield* pass(session, () => false);
    const hit = stop.reason === 'step' ? session.arrive() : stop;
    if (hit || kind === 'return' || (isInlined && !entry?.covers(machine.pc))) return hit ?? STEPPED;
    if (steps % STEPS_AT_ONCE === 0) yield 'yield';
  }
}

/** For a line that is a long loop: runs to where a step over it could end. It needs to know the caller. */
function* runToOtherLine(session: Debugger, from: Frame): Motion<Passage | undefined> {
  const { machine } = session;
  const program = session.programAt(machine.pc);
  const within = program.symbols.functionAt(machine.pc);
  const caller = callerOf(callStack(session).first(MOST_INLINED));
  if (!within || !caller?.isCalling) return undefined;
  const isInlinedHere = (address: number): boolean => {
    const scopes = program.debugInfo.scopesAt(address);
    const functions = scopes.filter(isFunction);
    const depth = functions.length - 1 - inlinedCallsStartingAt(scopes, address);
    return depth > from.inlineDepth && functions[from.inlineDepth] === from.entry;
  };
  const ends = program.lines
    .rowsIn(within)
    .filter(({ isStatement, line, address }) => isStatement && line !== from.line?.line && !isInlinedHere(address));
  const stack = stackPointer(session);
  const hasReturned = (): boolean =>
    machine.pc === caller.pc && stackPointer(session) === addressIn(caller.registers[SP]);
  const test = (): boolean => hasReturned() || (machine.pc !== caller.pc && stackPointer(session) === stack);
  const stop = yield* session.continue({
    goal: { addresses: [...new Set([caller.pc, ...ends.map(({ address }) => address)])], test },
  });
  return { stop, kind: hasReturned() ? 'return' : 'other' };
}

function callerOf(frames: readonly Frame[]): PhysicalFrame | undefined {
  return frames.find(({ physical, isTailCall }) => physical !== frames[0].physical && !isTailCall)?.physical;
}

function isInlinedInto({ entry, isInlined }: Frame, outer: Entry | undefined): boolean {
  for (let parent = isInlined ? entry?.parent : undefined; parent; parent = parent.parent) {
    if (parent === outer) return true;
  }
  return false;
}

function* skipPrologue(session: Debugger): Motion {
  const { machine } = session;
  const program = session.programAt(machine.pc);
  const end = afterPrologue(program, machine.pc);
  while (machine.pc < end) {
    const before = machine.pc;
    const { stop } = yield* pass(session, () => false);
    const hit = stop.reason === 'step' ? session.arrive() : stop;
    if (hit || machine.pc <= before) return hit ?? STEPPED;
  }
  return STEPPED;
}

function stackPointer({ machine }: Debugger): number {
  return machine.system.hart.readRegister(SP);
}

/** Runs one instruction. If that calls or raises an exception, `staysInside` is asked there whether to stop. */
function* pass(session: Debugger, staysInside: () => boolean): Motion<Passage> {
  const { machine, traps } = session;
  for (;;) {
    const { instruction } = machine.system.engine;
    const { count } = traps;
    const stack = stackPointer(session);
    // The stack pointer also tells this call from a deeper one, and this task from another.
    const isBack = (): boolean => stackPointer(session) === stack;
    const stop = yield* session.advance();
    if (stop.reason !== 'step') return { stop, kind: 'other' };
    // There is no line to show at the end of a program that has no start-up code.
    if (machine.system.running.host.services.isEnd(machine.pc)) continue;

    const trap = traps.count > count ? traps.innermost?.trap : undefined;
    if (trap?.isInterrupt) {
      const back = yield* session.run({ goal: { addresses: [instruction.address], test: isBack } });
      if (back.reason !== 'step') return { stop: back, kind: 'other' };
      continue;
    }
    const { linksIn, isReturn } = instruction.flow;
    if (!trap && linksIn === undefined) {
      return { stop, kind: isReturn || /^[ms]ret$/.test(instruction.definition?.mnemonic ?? '') ? 'return' : 'other' };
    }
    // Millicode, which is linked through t0, is part of a prologue and moves the stack pointer.
    const isMillicode = !trap && linksIn === T0;
    if (!isMillicode && staysInside()) return { stop, kind: 'call' };
    // A handler may retry the instruction.
    const addresses = trap ? [instruction.address, instruction.nextAddress] : [instruction.nextAddress];
    return { stop: yield* session.run({ goal: { addresses, test: isMillicode ? undefined : isBack } }), kind: 'other' };
  }
}
