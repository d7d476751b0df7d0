/** Stops where firmware has gone wrong, though it would run on: a failed assertion, `abort`, and a swallowed fault. */

import { A0 } from '../isa/register-names';
import { explainStop, explainSwallowed } from '../machine/explain';
import { describeAddress } from '../machine/location';
import { isStuck, type SwallowedFault, swallowedFault } from '../machine/swallowed-faults';
import { decodeName } from '../support/files';
import { printable } from '../support/format';
import { stepBackInstruction } from './backwards';
import type { Debugger, DebugStop, Motion } from './debugger';
import type { Breakpoint } from './triggers';

/** The hart is at the call or the instruction that is to blame, and can go on from there. */
export interface Failure {
  readonly reason: 'failure';
  readonly title: string;
  readonly text: string;
}

/** The functions that C libraries call for a failure, and which argument is the text of the assertion. */
const HANDLERS: Readonly<Record<string, number | undefined>> = {
  __assert_func: 3,
  __assert_fail: 0,
  __assert_no_args: undefined,
  abort: undefined,
};
const LONGEST_TEXT = 500;

export class Failures {
  private readonly handlers = new Map<Breakpoint, string>();
  /** The faults that the user has been told of. */
  private readonly told = new Set<string>();
  /** The moment of the last failure that was stopped at. */
  private stoppedAt: number | undefined;
  private isPassing = false;

  /** Without `stops`, a run is only ended when it is stuck. */
  constructor(
    private readonly session: Debugger,
    private readonly stops: boolean,
    private readonly warn: (text: string) => void,
  ) {
    for (const { symbols } of stops ? session.machine.programs : []) {
      for (const name of Object.keys(HANDLERS)) {
        const symbol = symbols.named(name);
        if (symbol?.kind !== 'function') continue;
        const breakpoint: Breakpoint = {
          addresses: [symbol.address],
          test: (way) => way === 'forwards' && !this.isPassing,
        };
        this.handlers.set(breakpoint, name);
        session.triggers.add(breakpoint);
      }
    }
  }

  /** Wraps a motion forwards. One that `hasLimit` ends by itself, also if it is stuck. */
  *watch(motion: Motion, hasLimit: boolean): Motion<DebugStop | Failure> {
    const { machine } = this.session;
    this.isPassing = this.stoppedAt === machine.system.moment;
    try {
      for (;;) {
        const step = motion.next();
        if (step.done && step.value.reason !== 'asleep') return yield* this.judge(step.value);
        const fault = swallowedFault(machine, step.done);
        const isNew = fault !== undefined && this.isNew(fault);
        if (isNew && this.stops && fault.isIdle) {
          motion.return({ reason: 'step' });
          return yield* this.backTo(fault);
        }
        if (step.done) return step.value;
        if (fault && !hasLimit && isStuck(machine)) return { reason: 'asleep' };
        if (isNew) this.warn(explainSwallowed(machine, fault));
        yield step.value;
      }
    } finally {
      motion.return({ reason: 'step' });
    }
  }

  private isNew({ hartId, retired }: SwallowedFault): boolean {
    const { size } = this.told;
    return this.told.add(`${hartId} ${retired}`).size > size;
  }

  private *judge(stop: DebugStop): Motion<DebugStop | Failure> {
    const { session } = this;
    const name =
      stop.reason === 'breakpoint' && stop.breakpoints.length === 1 && this.handlers.get(stop.breakpoints[0]);
    if (!name) return stop;
    const argument = HANDLERS[name];
    const condition =
      argument === undefined ? '' : `: ${this.textAt(session.machine.system.hart.readRegister(A0 + argument))}`;
    yield* stepBackInstruction(session);
    this.stoppedAt = session.machine.system.moment;
    const place = describeAddress(session.machine, session.machine.pc);
    return name === 'abort'
      ? { reason: 'failure', title: 'Abort', text: `abort is called at ${place}` }
      : { reason: 'failure', title: 'Assertion failed', text: `assertion failed at ${place}${condition}` };
  }

  private *backTo({ hartId, retired, trap }: SwallowedFault): Motion<Failure> {
    const { session } = this;
    const { machine } = session;
    machine.hartId = hartId;
    const loop = describeAddress(machine, machine.pc);
    yield* session.history.seekInstruction(retired, hartId);
    session.forgetPassed();
    machine.hartId = hartId;
    const text = `${explainStop(machine, { reason: 'caught', trap })}. Its handler never returns: it loops at ${loop}.`;
    return { reason: 'failure', title: 'Fault', text };
  }

  private textAt(address: number): string {
    const bytes = this.session.view.space.peek(address, LONGEST_TEXT);
    return printable(decodeName(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined)));
  }
}
