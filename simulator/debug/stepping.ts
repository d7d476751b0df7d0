/** Steps by instruction and by line, into, over and out of calls. An interrupt does not drag a step into its handler. */

import { SP, T0 } from '../isa/register-names';
import { locate } from '../location';
import { type Debugger, type DebugStop, type Motion, STEPPED } from './debugger';

/** Steps between two chances to pause. */
const STEPS_AT_ONCE = 2000;

/** What a step went through. */
interface Passage {
  readonly stop: DebugStop;
  readonly kind: 'call' | 'return' | 'other';
}

export function* stepInstruction(session: Debugger, entersCalls: boolean): Motion {
  return (yield* pass(session, () => entersCalls)).stop;
}

/** Code without lines is stepped by instruction, and calls to it are not entered. */
export function* stepLine(session: Debugger, entersCalls: boolean): Motion {
  const { machine } = session;
  const lineHere = (): ReturnType<typeof locate>['line'] => locate(machine, machine.pc).line;
  let from = lineHere();
  if (!from) return yield* stepInstruction(session, entersCalls);
  for (let steps = 1; ; steps++) {
    const { stop, kind } = yield* pass(session, () => entersCalls && lineHere() !== undefined);
    if (stop.reason !== 'step' || kind === 'call') return stop;
    if (session.isOnBreakpoint) return { reason: 'breakpoint' };
    const statement = machine.programs.map(({ lines }) => lines.statementAt(machine.pc)).find(Boolean);
    if (!lineHere() && kind === 'return') return STEPPED;
    if (statement && (kind === 'return' || statement.line !== from.line || statement.file !== from.file))
      return STEPPED;
    // A return lands in the middle of the caller's line, which is then finished as well.
    if (kind === 'return') from = lineHere() ?? from;
    if (steps % STEPS_AT_ONCE === 0) yield 'yield';
  }
}

export function* stepOut(session: Debugger): Motion {
  for (let steps = 1; ; steps++) {
    const { stop, kind } = yield* pass(session, () => false);
    if (stop.reason !== 'step' || kind === 'return') return stop;
    if (session.isOnBreakpoint) return { reason: 'breakpoint' };
    if (steps % STEPS_AT_ONCE === 0) yield 'yield';
  }
}

/** Runs one instruction. If that calls or raises an exception, `staysInside` is asked there whether to stop. */
function* pass(session: Debugger, staysInside: () => boolean): Motion<Passage> {
  const { machine } = session;
  const { hart, engine } = machine.system;
  for (;;) {
    const { instruction } = engine;
    const { retired } = hart;
    const stack = hart.readRegister(SP);
    const stop = yield* session.advance();
    if (stop.reason !== 'step') return { stop, kind: 'other' };

    const hasTrapped = hart.retired === retired;
    if (hasTrapped && hart.csr.mcause >>> 31) {
      const back = yield* session.runTo([instruction.address], () => hart.readRegister(SP) === stack);
      if (back.reason !== 'step') return { stop: back, kind: 'other' };
      continue;
    }
    const { linksIn, isReturn } = instruction.flow;
    if (!hasTrapped && linksIn === undefined) {
      return { stop, kind: isReturn || instruction.definition?.mnemonic === 'mret' ? 'return' : 'other' };
    }
    if (staysInside()) return { stop, kind: 'call' };
    // A handler may retry the instruction. Millicode, which is linked through t0, moves the stack pointer down.
    const ends = hasTrapped ? [instruction.address, instruction.nextAddress] : [instruction.nextAddress];
    const isBack = (): boolean => linksIn === T0 || hart.readRegister(SP) >= stack;
    return { stop: yield* session.runTo(ends, isBack), kind: 'other' };
  }
}
