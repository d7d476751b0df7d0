/** PicoRV32's own interrupts: 32 latched lines, a mask, a timer, and one handler that cannot be interrupted. */

import type { Alarm } from '../../board/clock';
import { Exception, type Trap } from '../../hart/causes';
import type { InstructionControl, InterruptContext } from '../../hart/interrupt-controller';
import { StandardInterrupts } from '../../hart/standard-interrupts';
import { GP } from '../../isa/register-names';
import { lowestBit } from '../../support/bit-sets';
import { type Restore, saveAll, saveFields } from '../../support/saving';

const Line = { timer: 0, instruction: 1, alignment: 2 } as const;

const LINES_OF_EXCEPTIONS: Readonly<Record<number, number>> = {
  [Exception.illegalInstruction]: Line.instruction,
  [Exception.breakpoint]: Line.instruction,
  [Exception.machineEcall]: Line.instruction,
  [Exception.misalignedLoad]: Line.alignment,
  [Exception.misalignedStore]: Line.alignment,
};

/** As a reset leaves it. */
const FIRST_STATE = {
  mask: -1,
  pending: 0,
  isActive: false,
  /** A `waitirq` is under way. It ends before the handler starts. */
  isWaiting: false,
  /** One instruction runs between `retirq` and the next interrupt. This is the count of instructions after that. */
  notBefore: 0,
  /** The instruction that raised the interrupt was compressed. */
  lowBit: 0,
};

/** The standard traps stay, so that C libraries' start-up code runs, although the real core has none. */
export class PicoRV32Interrupts extends StandardInterrupts {
  /** `levels` has the lines that are high, which are pending again as soon as they are cleared. */
  private readonly state = { ...FIRST_STATE, levels: 0, registers: [0, 0, 0, 0] };
  private readonly timer: Alarm;
  private readonly reminder: Alarm;

  /** Without `hasRegisters`, `gp` and `tp` stand in for `q0` and `q1`. */
  constructor(
    context: InterruptContext,
    private readonly vector: number,
    private readonly hasRegisters: boolean,
  ) {
    super(context);
    const { clock } = context;
    this.timer = clock.createAlarm(() => this.raise(Line.timer));
    this.reminder = clock.createAlarm(() => {});
  }

  setLine(line: number, level: boolean): void {
    const { state } = this;
    state.levels = level ? state.levels | (1 << line) : state.levels & ~(1 << line);
    if (level) this.raise(line);
  }

  /** An exception becomes an interrupt unless its line is masked. */
  override absorbs(trap: Trap, size: number): boolean {
    const line = LINES_OF_EXCEPTIONS[trap.code];
    if (line === undefined || this.state.isActive || this.state.mask & (1 << line)) return false;
    this.hart.noteEntry(trap);
    this.state.lowBit = Number(size === 2);
    this.raise(line);
    return true;
  }

  override due(): Trap | undefined {
    const { pending, mask, isActive, isWaiting, notBefore } = this.state;
    const lines = pending & ~mask;
    if (lines === 0 || isActive || isWaiting) return super.due();
    const line = lowestBit(lines);
    if (this.hart.retired >= notBefore) return { isInterrupt: true, code: line, line, value: 0 };
    this.clock.set(this.reminder, this.clock.now + 1);
    return super.due();
  }

  override hasHandlerFor(trap: Trap): boolean {
    return trap.line !== undefined || super.hasHandlerFor(trap);
  }

  override handlerOf(trap: Trap): number {
    return trap.line === undefined ? super.handlerOf(trap) : this.vector;
  }

  override enter(trap: Trap): number {
    if (trap.line === undefined) return super.enter(trap);
    const { hart, state } = this;
    hart.trapObserver?.entering(trap);
    this.write(0, hart.pc | state.lowBit);
    this.write(1, state.pending & ~state.mask);
    Object.assign(state, { pending: (state.pending & state.mask) | state.levels, isActive: true, lowBit: 0 });
    hart.pc = this.vector;
    return 0;
  }

  override externs({ refuse, retry }: InstructionControl): Record<string, (...values: number[]) => number> {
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

  /** A `waitirq` sleeps before it completes, and so is still at `pc`. */
  override get sleeperAddress(): number {
    return this.state.isWaiting ? this.hart.pc : super.sleeperAddress;
  }

  override reset(): void {
    super.reset();
    Object.assign(this.state, FIRST_STATE, { pending: this.state.levels });
    this.clock.set(this.timer, Infinity);
  }

  override save(): Restore {
    return saveAll(super.save(), saveFields(this.state));
  }

  private raise(line: number): void {
    if (!(this.state.pending & (1 << line))) this.onRequest?.({ code: line, line });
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
