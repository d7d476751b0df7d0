/** Motions into the past. Each replays ever earlier stretches of history, and goes to the last place that would stop. */

import { afterPrologue } from './code-places';
import { type Debugger, type DebugStop, type Motion, STEPPED } from './debugger';
import { callStack } from './stack/call-stack';
import type { Breakpoint } from './triggers';

/** The instructions in the first stretch, and how each grows until it is cut at a snapshot. */
const FIRST_STRETCH = 12;
const GROWTH = 6;
/** The hits between two chances to pause. */
const HITS_AT_ONCE = 100;

export function reverseContinue(session: Debugger): Motion {
  return searchBack(session, undefined);
}

/** Undoes one instruction, or the entry to one trap. */
export function* stepBackInstruction(session: Debugger): Motion {
  const { machine, history, traps } = session;
  if (machine.cycles <= history.start.cycle) return { reason: 'start' };
  const progress = (): number => machine.instructions + traps.count;
  const goal = progress() - 1;
  yield* history.seekInstruction(machine.instructions - 1);
  while (progress() < goal && history.replay({ quantum: 1 }));
  session.forgetPassed();
  return STEPPED;
}

/**
 * Goes to the start of the line that ran last in this call, or of this line if the hart is in the middle of it. Calls
 * and interrupts on the way are stepped over. From a function's first line it goes to the line of the call.
 */
export function* stepBackLine(session: Debugger): Motion {
  const { machine, program } = session;
  const { lines, symbols } = program;
  const [frame] = callStack(session).first(1);
  const within = symbols.functionAt(machine.pc);
  if (!frame.line || !within) return yield* stepBackInstruction(session);

  if (machine.pc !== within.address) {
    const body = afterPrologue(program, within.address);
    const starts = lines.rowsIn({ address: body, end: within.end }).filter(({ isStatement }) => isStatement);
    // A line counts once, however many statements it has in a row.
    const firsts = starts.filter(
      ({ line, file }, index) => line !== starts[index - 1]?.line || file !== starts[index - 1].file,
    );
    // Unwinding is slow, and a loop comes by the same places with the same stack.
    const verdicts = new Map<string, boolean>();
    const isInThisCall = (): boolean => {
      const key = ['pc', 'sp', 's0'].map((name) => machine.readRegister(name)).join();
      if (!verdicts.has(key)) {
        const [other] = callStack(session).first(1);
        verdicts.set(key, other.physical.cfa === frame.physical.cfa && other.inlineDepth <= frame.inlineDepth);
      }
      return verdicts.get(key) === true;
    };
    const addresses = [...new Set([within.address, ...firsts.map(({ address }) => address)])];
    const stop = yield* searchBack(session, { addresses, test: isInThisCall });
    if (stop.reason !== 'step' || machine.pc !== within.address || body === within.address) return stop;
  }
  const stop = yield* stepBackInstruction(session);
  const isInMidLine = lines.at(machine.pc) && !lines.statementAt(machine.pc);
  return stop.reason === 'step' && isInMidLine ? yield* stepBackLine(session) : stop;
}

/** Goes forwards or backwards to the first moment at or after a cycle. Breakpoints do not stop it. */
export function* runToCycle(session: Debugger, cycle: number): Motion {
  const { machine, history } = session;
  if (cycle < machine.cycles) {
    yield* history.seekCycle(cycle);
    session.forgetPassed();
    return cycle < history.start.cycle ? { reason: 'start' } : STEPPED;
  }
  for (;;) {
    const stop = yield* session.continue({ maxCycles: cycle, direction: 'backwards' });
    if (stop.reason === 'limit') return STEPPED;
    if (!isPassing(stop)) return stop;
    yield 'yield';
  }
}

function isPassing({ reason }: DebugStop): boolean {
  return (
    reason === 'breakpoint' ||
    reason === 'watchpoint' ||
    reason === 'caught' ||
    reason === 'ebreak' ||
    reason === 'step'
  );
}

function* searchBack(session: Debugger, goal: Breakpoint | undefined): Motion {
  const { machine, history } = session;
  let end = { cycle: machine.cycles, retired: machine.instructions };
  for (let length = FIRST_STRETCH; end.cycle > history.start.cycle; length *= GROWTH) {
    const before = history.snapshots.all.findLast(({ cycle }) => cycle < end.cycle) ?? history.start;
    if (end.retired - length > before.retired) yield* history.seekInstruction(end.retired - length);
    else yield* history.seekCycle(before.cycle);
    session.forgetPassed();
    const begin = { cycle: machine.cycles, retired: machine.instructions };

    let last: { stop: DebugStop; cycle: number } | undefined;
    for (let hits = 1; ; hits++) {
      const stop = yield* session.run({ goal, maxCycles: end.cycle, direction: 'backwards' });
      if (!isPassing(stop)) break;
      if (stop.reason === 'step') session.pass('breakpoint');
      last = { stop, cycle: 'cycle' in stop ? stop.cycle : machine.cycles };
      if (hits % HITS_AT_ONCE === 0) yield 'yield';
    }
    if (last) {
      yield* history.seekCycle(last.cycle);
      session.forgetPassed();
      if (last.stop.reason === 'caught' || last.stop.reason === 'ebreak') session.pass(last.stop.reason);
      return last.stop;
    }
    end = begin;
    yield 'yield';
  }
  yield* history.seekCycle(history.start.cycle);
  session.forgetPassed();
  return { reason: 'start' };
}
