/**
 * Remembers the registers as they were at each trap that has not returned. A stack can then be followed through any
 * handler, whatever that does with them, and a task's stack is known from the trap at which it was switched out.
 */

import type { Trap } from '../../hart/causes';
import type { Hart, TrapObserver } from '../../hart/hart';
import { type Restore, saveFields } from '../../support/saving';

export interface TrapFrame {
  readonly trap: Trap;
  readonly pc: number;
  readonly handler: number;
  readonly registers: Uint32Array;
  readonly outer: TrapFrame | undefined;
  readonly depth: number;
}

/** Handlers that never return would otherwise pile up. */
const DEEPEST = 16;
const MOST_TASKS = 1024;

export class TrapFrames implements TrapObserver {
  innermost: TrapFrame | undefined = undefined;
  /** The traps entered since reset. */
  count = 0;
  /** Gives the running task of an operating system, if there is one. */
  currentTask: (() => number) | undefined = undefined;
  /** The last trap of each task. */
  readonly byTask = new Map<number, TrapFrame>();

  constructor(private readonly hart: Hart) {
    hart.trapObserver = this;
  }

  entering(trap: Trap): void {
    const { hart } = this;
    const outer = this.innermost && this.innermost.depth < DEEPEST ? this.innermost : undefined;
    const registers = new Uint32Array(hart.isa.mainRegisters.count);
    for (let number = 1; number < registers.length; number++) registers[number] = hart.readRegister(number);
    this.innermost = {
      trap,
      pc: hart.pc,
      handler: hart.handlerOf(trap),
      registers,
      outer,
      depth: (outer?.depth ?? 0) + 1,
    };
    this.count++;
    const task = outer ? undefined : this.currentTask?.();
    if (task && (this.byTask.size < MOST_TASKS || this.byTask.has(task))) this.byTask.set(task, this.innermost);
  }

  left(): void {
    this.innermost = this.innermost?.outer;
  }

  save(): Restore {
    const restoreFields = saveFields<TrapFrames>(this, 'innermost', 'count');
    const tasks = [...this.byTask];
    return () => {
      restoreFields();
      this.byTask.clear();
      for (const [task, frame] of tasks) this.byTask.set(task, frame);
    };
  }
}
