/**
 * Remembers the registers as they were at each trap that has not returned. A stack can then be followed through any
 * handler, whatever that does with them, and a task's stack is known from the trap at which it was switched out.
 */

import type { Trap } from '../../hart/causes';
import type { Hart, TrapObserver } from '../../hart/hart';
import type { RegisterFile } from '../../ir/expression';
import { type Restore, saveFields } from '../../support/saving';
import type { Translation } from '../view';

export interface TrapFrame extends Translation {
  readonly trap: Trap;
  readonly pc: number;
  readonly handler: number;
  /** The bytes of the integer registers, and of those of floating point if there are any. */
  readonly registers: Uint8Array;
  readonly floats: Uint8Array | undefined;
  readonly outer: TrapFrame | undefined;
  readonly depth: number;
}

/** Handlers that never return would otherwise pile up. */
const DEEPEST = 16;
const MOST_TASKS = 1024;

export function bytesOfFile({ linear, stateOffset }: Hart, { offset, stride, count }: RegisterFile): Uint8Array {
  return linear.bytes.subarray(stateOffset + offset, stateOffset + offset + stride * count);
}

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
    const { mainRegisters, floats } = hart.isa;
    this.innermost = {
      trap,
      pc: hart.pc,
      handler: hart.interrupts.handlerOf(trap),
      registers: bytesOfFile(hart, mainRegisters).slice(),
      floats: floats && bytesOfFile(hart, floats.registers).slice(),
      satp: hart.satp,
      privilege: hart.privilege,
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

  reset(): void {
    this.innermost = undefined;
    this.byTask.clear();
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
