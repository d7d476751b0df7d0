/** Run control for one machine: breakpoints, and the motions that stepping is made of. */

import type { Stop } from '../engine/stop';
import type { Machine } from '../machine';

/** `step` means that a motion reached its goal. */
export type DebugStop = Exclude<Stop, { reason: 'yield' | 'input' }> | { readonly reason: 'step' };

/**
 * A run that takes a while. It yields every few milliseconds, with `input` if it cannot go on until the console has
 * some. To pause, stop iterating it and call `return`.
 */
export type Motion<Result = DebugStop> = Generator<'yield' | 'input', Result, void>;

export const STEPPED: DebugStop = { reason: 'step' };

/** At most about 30 ms in the interpreter. */
const QUANTUM = 1 << 20;

export class Debugger {
  /** How many breakpoints of the user, and how many goals of motions, are at each address. */
  private readonly breakpoints = new Map<number, number>();
  private readonly goals = new Map<number, number>();
  private isOnEbreak = false;

  constructor(readonly machine: Machine) {}

  addBreakpoint(address: number): void {
    this.count(this.breakpoints, address, 1);
  }

  removeBreakpoint(address: number): void {
    this.count(this.breakpoints, address, -1);
  }

  get isOnBreakpoint(): boolean {
    return this.breakpoints.has(this.machine.pc);
  }

  /** Runs from reset, where a breakpoint on the first instruction counts. */
  *start(): Motion {
    return yield* this.run(QUANTUM, false);
  }

  *continue(): Motion {
    if (!this.leaveEbreak()) this.machine.system.engine.passBreakpoint();
    return yield* this.run(QUANTUM, false);
  }

  /** Runs one instruction, or enters one trap. */
  *advance(): Motion {
    if (this.leaveEbreak()) return STEPPED;
    this.machine.system.engine.passBreakpoint();
    return yield* this.run(1, true);
  }

  /** Runs at full speed until the hart is at one of `addresses` and `isGoal` holds, or something else stops it. */
  *runTo(addresses: readonly number[], isGoal: () => boolean): Motion {
    for (const address of addresses) this.count(this.goals, address, 1);
    try {
      for (let stop = yield* this.run(QUANTUM, false); ; stop = yield* this.continue()) {
        if (stop.reason !== 'breakpoint') return stop;
        if (addresses.includes(this.machine.pc) && isGoal()) return STEPPED;
        if (this.isOnBreakpoint) return stop;
      }
    } finally {
      for (const address of addresses) this.count(this.goals, address, -1);
    }
  }

  private *run(quantum: number, isOneStep: boolean): Motion {
    for (;;) {
      const stop = this.machine.run({ quantum });
      if (stop.reason === 'yield' && isOneStep) return STEPPED;
      this.isOnEbreak = stop.reason === 'ebreak';
      if (stop.reason !== 'yield' && stop.reason !== 'input') return stop;
      yield stop.reason;
    }
  }

  private leaveEbreak(): boolean {
    const wasOnEbreak = this.isOnEbreak;
    if (wasOnEbreak) this.machine.system.engine.skipInstruction();
    this.isOnEbreak = false;
    return wasOnEbreak;
  }

  private count(counts: Map<number, number>, address: number, change: number): void {
    const count = (counts.get(address) ?? 0) + change;
    if (count > 0) counts.set(address, count);
    else counts.delete(address);
    this.machine.system.engine.setBreakpoint(address, this.breakpoints.has(address) || this.goals.has(address));
  }
}
