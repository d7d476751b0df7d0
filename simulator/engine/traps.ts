/** Decides what comes of an exception or an interrupt: its handler, a call of the host, or the end of the run. */

import type { Bus } from '../board/bus';
import type { Clock } from '../board/clock';
import { Exception, type Trap } from '../hart/causes';
import { type Hart, Privilege } from '../hart/hart';
import { SP } from '../isa/register-names';
import type { TimingModel } from '../timing/model';
import { stalls } from '../timing/stalls';
import type { Interpreter } from './interpreter/interpreter';
import type { Predecoded } from './predecoded';
import type { DebugEvent, MissingHandler, Stop } from './stop';

/** The exceptions by which firmware calls the simulator. `host/` answers them. */
export interface HostCalls {
  /** For an illegal instruction: returns whether it is where a program with no start-up code ends, and ends it. */
  finishesAt(address: number): boolean;
  /** Nothing if the exception is no call. One that is `blocked` waits for input, and is made again. */
  answer(exception: Trap, address: number): 'done' | 'blocked' | { readonly reason: string } | undefined;
}

export interface RunControl {
  /** Ends the run after the present instruction. */
  halt(stop: Stop): void;
  /** The same if the debugger wants to stop for the event. Returns whether it does. */
  haltsFor(event: DebugEvent): boolean;
}

interface Parts {
  readonly hart: Hart;
  readonly bus: Bus;
  readonly clock: Clock;
  readonly timing: TimingModel;
}

export class Traps {
  host: HostCalls | undefined = undefined;

  constructor(
    private readonly parts: Parts,
    private readonly interpreter: Interpreter,
    private readonly control: RunControl,
  ) {}

  /** The hart is still on the instruction. */
  handleException(instruction: Predecoded, trap: Trap): void {
    const { host, interpreter, control } = this;
    if (trap.code === Exception.illegalInstruction && host?.finishesAt(instruction.address)) return;
    const isAbsorbed = this.parts.hart.interrupts.absorbs(trap, instruction.size);
    const answer = isAbsorbed ? 'done' : host?.answer(trap, instruction.address);
    if (answer === undefined) this.take(trap, instruction.isValid ? instruction : undefined);
    else if (answer === 'done') interpreter.retire(instruction);
    else if (answer === 'blocked') control.halt({ reason: 'input' });
    else control.halt({ reason: 'trap', trap, handler: { kind: 'unset', refusal: answer.reason } });
  }

  /** The time goes to the instruction that is the `cause`, or if there is none, to the handler's first. */
  take(trap: Trap, cause: Predecoded | undefined): void {
    const { interpreter, control } = this;
    const handler = this.missingHandler(trap);
    if (!handler) {
      if (!control.haltsFor({ reason: 'caught', trap })) this.enterHandler(trap, cause);
    } else if (trap.isInterrupt || trap.code !== Exception.breakpoint) {
      control.halt({ reason: 'trap', trap, handler });
    } else if (!control.haltsFor({ reason: 'ebreak' })) {
      interpreter.retire(interpreter.code.fetch(this.parts.hart.pc));
    }
  }

  private enterHandler(trap: Trap, cause: Predecoded | undefined): void {
    const { interpreter } = this;
    const { hart, clock, timing } = this.parts;
    const { pc } = hart;
    interpreter.observer?.trapping?.(trap);
    const cycles = timing.trapCycles + hart.interrupts.enter(trap);
    const first = interpreter.code.fetch(hart.pc);
    first.startsFunction = true;
    const enteredAt = clock.now + (cause ? cycles : 0);
    const onStarted = interpreter.tracker?.enterTrap(trap, pc, hart.readRegister(SP), first, enteredAt);
    interpreter.charge(cause ?? first, { cycles, state: timing.afterJump, stalls: stalls({ branch: cycles }) });
    interpreter.flushPredictor();
    interpreter.issueAtPc();
    onStarted?.(clock.now);
  }

  private missingHandler(trap: Trap): MissingHandler | undefined {
    const { hart, bus } = this.parts;
    if (!hart.interrupts.hasHandlerFor(trap)) return { kind: 'unset' };
    const address = hart.interrupts.handlerOf(trap);
    const isDelegated = hart.delegates(trap);
    // A handler that is not mapped causes a page fault, which may go to another.
    if (!(isDelegated && hart.satp.isPaged) && !bus.memoryAt(address, 2)) return { kind: 'unmapped', address };
    const isInItsMode = hart.dataPrivilege === (isDelegated ? Privilege.supervisor : Privilege.machine);
    return !trap.isInterrupt && address === hart.pc && isInItsMode ? { kind: 'faulty' } : undefined;
  }
}
