/** PicoRV32's own interrupts: 32 latched lines, a mask, a timer, and one handler that cannot be interrupted. */

import type { Alarm, Clock } from '../../board/clock';
import { Exception, type Trap } from '../../hart/causes';
import type { Hart } from '../../hart/hart';
import { GP } from '../../isa/register-names';
import { lowestBit } from '../../support/bit-sets';
import { type Restore, saveFields } from '../../support/saving';

const Line = { timer: 0, instruction: 1, alignment: 2 } as const;

const LINES_OF_EXCEPTIONS: Readonly<Record<number, number>> = {
  [Exception.illegalInstruction]: Line.instruction,
  [Exception.breakpoint]: Line.instruction,
  [Exception.machineEcall]: Line.instruction,
  [Exception.misalignedLoad]: Line.alignment,
  [Exception.misalignedStore]: Line.alignment,
};

export class PicoInterrupts {
  /** Called when a line becomes pending. */
  onRequest: ((line: number) => void) | undefined = undefined;
  private readonly state = {
    mask: -1,
    pending: 0,
    /** The lines that are high, which are pending again as soon as they are cleared. */
    levels: 0,
    isActive: false,
    /** A `waitirq` is under way. It ends before the handler starts. */
    isWaiting: false,
    /** One instruction runs between `retirq` and the next interrupt. This is the count of instructions after that. */
    notBefore: 0,
    /** The instruction that raised the interrupt was compressed. */
    lowBit: 0,
    registers: [0, 0, 0, 0],
  };
  private readonly timer: Alarm;
  private readonly reminder: Alarm;

  /** Without `hasRegisters`, `gp` and `tp` stand in for `q0` and `q1`. */
  constructor(
    private readonly hart: Hart,
    private readonly clock: Clock,
    private readonly vector: number,
    private readonly hasRegisters: boolean,
  ) {
    this.timer = clock.createAlarm(() => this.raise(Line.timer));
    this.reminder = clock.createAlarm(() => {});
  }

  setLine(line: number, level: boolean): void {
    const { state } = this;
    state.levels = level ? state.levels | (1 << line) : state.levels & ~(1 << line);
    if (level) this.raise(line);
  }

  /** Makes an exception an interrupt, if its line is not masked. The instruction is then passed over. */
  absorbs(trap: Trap, size: number): boolean {
    const line = LINES_OF_EXCEPTIONS[trap.code];
    if (line === undefined || this.state.isActive || this.state.mask & (1 << line)) return false;
    this.hart.noteEntry(trap);
    this.state.lowBit = Number(size === 2);
    this.raise(line);
    return true;
  }

  /** The interrupt to take now, if any. */
  due(): Trap | undefined {
    const { pending, mask, isActive, isWaiting, notBefore } = this.state;
    const lines = pending & ~mask;
    if (lines === 0 || isActive || isWaiting) return undefined;
    if (this.hart.retired >= notBefore) return { isInterrupt: true, code: lowestBit(lines), value: 0 };
    this.clock.set(this.reminder, this.clock.now + 1);
    return undefined;
  }

  enter(trap: Trap): void {
    const { hart, state } = this;
    hart.trapObserver?.entering(trap);
    this.write(0, hart.pc | state.lowBit);
    this.write(1, state.pending & ~state.mask);
    Object.assign(state, { pending: (state.pending & state.mask) | state.levels, isActive: true, lowBit: 0 });
    hart.pc = this.vector;
  }

  /** `refuse` raises an illegal instruction, and `retry` leaves the instruction to run again. */
  externs(refuse: () => number, retry: () => number): Record<string, (...values: number[]) => number> {
    const { hart, clock, state, hasRegisters } = this;
    return {
      irq_register: (number) => (hasRegisters ? state.registers[number] : refuse()),
      set_irq_register: (number, value) => (hasRegisters ? this.write(number, value) : refuse()),
      return_from_irq: () => {
        Object.assign(state, { isActive: false, notBefore: hart.retired + 2 });
        hart.noteReturn();
        hart.needsAttention();
        return (hasRegisters ? state.registers[0] : hart.readRegister(GP)) & ~1;
      },
      swap_irq_mask: (mask) => {
        const old = state.mask;
        state.mask = mask | 0;
        hart.needsAttention();
        return old;
      },
      wait_for_irq: () => {
        state.isWaiting = state.pending === 0;
        hart.isWaiting = state.isWaiting;
        hart.needsAttention();
        return state.isWaiting ? retry() : state.pending;
      },
      swap_irq_timer: (cycles) => {
        const left = this.timer.at === Infinity ? 0 : this.timer.at - clock.now;
        clock.set(this.timer, cycles === 0 ? Infinity : clock.now + (cycles >>> 0));
        return left;
      },
    };
  }

  /** Whether the hart sleeps on an instruction that is still to run. */
  get isWaiting(): boolean {
    return this.state.isWaiting;
  }

  save(): Restore {
    return saveFields(this.state);
  }

  private raise(line: number): void {
    if (!(this.state.pending & (1 << line))) this.onRequest?.(line);
    this.state.pending |= 1 << line;
    this.hart.isWaiting = false;
    this.hart.needsAttention();
  }

  private write(number: number, value: number): number {
    if (this.hasRegisters) this.state.registers = this.state.registers.with(number, value | 0);
    else this.hart.writeRegister(GP + number, value);
    return 0;
  }
}
