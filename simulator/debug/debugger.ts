/** Run control for one machine: the forward motions that all stepping is made of, and changes to its state. */

import type { DebugEvent, Stop } from '../engine/stop';
import type { Firmware } from '../firmware/firmware';
import type { Trap } from '../hart/causes';
import type { Machine } from '../machine';
import { InputError } from '../support/errors';
import { hex } from '../support/format';
import { History, QUANTUM, SHORT_RUN } from './history/history';
import { TrapFrames } from './stack/trap-frames';
import { type Breakpoint, type DataBreakpoint, type Direction, kindOfTrap, Triggers } from './triggers';

/** A data breakpoint stops after the access, and an interrupt in its handler. `cycle` is the moment just before. */
export type DebugStop =
  | Exclude<Stop, { reason: 'yield' | 'input' | 'breakpoint' | 'watchpoint' | 'caught' }>
  /** The motion reached its goal. */
  | { readonly reason: 'step' }
  /** Going backwards reached the beginning of history. */
  | { readonly reason: 'start' }
  | { readonly reason: 'breakpoint'; readonly breakpoints: readonly Breakpoint[] }
  | {
      readonly reason: 'watchpoint';
      readonly watchpoint: DataBreakpoint;
      readonly isStore: boolean;
      readonly cycle: number;
    }
  | { readonly reason: 'caught'; readonly trap: Trap; readonly cycle: number };

/**
 * A run that takes a while. It yields every few milliseconds, with `input` if it cannot go on until the console has
 * some. To pause, stop iterating it and call `return`.
 */
export type Motion<Result = DebugStop> = Generator<'yield' | 'input', Result, void>;

export const STEPPED: DebugStop = { reason: 'step' };

export interface Course {
  /** Reaching it ends the motion as a step. */
  readonly goal?: Breakpoint;
  readonly maxCycles?: number;
  /** What triggers are told. A search backwards also runs forwards. */
  readonly direction?: Direction;
}

/** The hits that do not stop, between two chances to pause. */
const HITS_AT_ONCE = 200;

export class Debugger {
  readonly triggers: Triggers;
  readonly traps: TrapFrames;
  readonly history: History;
  /** How many inlined calls that start at `pc` count as not yet entered. Absent: all of them. */
  hiddenCalls: number | undefined;
  /** What has been dealt with at the cycle `passedAt`, and does not stop the run again. */
  private passed = new Set<unknown>();
  private passedAt = -1;

  /** The machine must have been made with `reversible: true`. */
  constructor(
    readonly machine: Machine,
    historyBudget?: number,
  ) {
    const { engine, hart } = machine.system;
    this.triggers = new Triggers(engine);
    this.traps = new TrapFrames(hart);
    this.history = new History(machine, () => this.traps.save(), historyBudget);
    engine.stopsFor = (event) => this.stopsFor(event);
  }

  get program(): Firmware {
    return this.machine.programs[0];
  }

  /** Runs from reset, where a breakpoint on the first instruction counts. */
  start(course: Course = {}): Motion {
    return this.run(course);
  }

  *continue(course: Course = {}): Motion {
    this.pass('breakpoint');
    return yield* this.run(course);
  }

  /** Runs at full speed until something stops it. A breakpoint at `pc` counts, unless it has been dealt with. */
  *run({ goal, maxCycles, direction = 'forwards' }: Course): Motion {
    if (goal) this.triggers.add(goal);
    // Most goals are near, and then the translated code that they lie in can stay.
    const nearUntil = goal ? this.machine.cycles + SHORT_RUN : 0;
    try {
      for (let hits = 1; ; hits++) {
        this.hiddenCalls = undefined;
        const stop = this.history.run({ quantum: this.machine.cycles < nearUntil ? SHORT_RUN : QUANTUM, maxCycles });
        if (stop.reason === 'yield' || stop.reason === 'input') {
          yield stop.reason;
          continue;
        }
        const result =
          stop.reason === 'breakpoint' ? this.judgeBreakpoints(direction, goal) : this.judge(stop, direction);
        if (result) return result;
        if (hits % HITS_AT_ONCE === 0) yield 'yield';
      }
    } finally {
      if (goal) this.triggers.remove(goal);
    }
  }

  /** Runs one instruction, or enters one trap. */
  *advance(): Motion {
    const { machine, traps } = this;
    const before = machine.instructions + traps.count;
    this.hiddenCalls = undefined;
    while (machine.instructions + traps.count === before) {
      this.pass('breakpoint');
      const stop = this.history.run({ quantum: 1 });
      if (stop.reason === 'input') yield 'input';
      else if (
        stop.reason === 'yield' &&
        machine.system.hart.isWaiting &&
        machine.instructions + traps.count === before
      )
        yield 'yield';
      // After a sleep, the instruction has a new cycle, at which its breakpoint had not been passed.
      const result =
        stop.reason === 'input' || stop.reason === 'yield' || stop.reason === 'breakpoint'
          ? undefined
          : this.judge(stop, 'forwards');
      if (result) return result;
    }
    return STEPPED;
  }

  /** For a step that has come to `pc`: the stop for the breakpoints there, if they want one. */
  arrive(): DebugStop | undefined {
    return this.pass('breakpoint') ? this.judgeBreakpoints('forwards', undefined) : undefined;
  }

  /** To be called after a move in time. */
  forgetPassed(): void {
    this.passedAt = -1;
    this.hiddenCalls = undefined;
  }

  /** Marks something as dealt with at this cycle. Returns false if it already was. */
  pass(what: unknown): boolean {
    if (this.passedAt !== this.machine.cycles) this.passed = new Set();
    this.passedAt = this.machine.cycles;
    return !this.passed.has(what) && Boolean(this.passed.add(what));
  }

  type(bytes: Uint8Array): void {
    this.history.intervene(() => this.machine.type(bytes));
  }

  /** Reads memory or devices, with no side effect. */
  read(address: number, size: number): Uint8Array {
    const bytes = this.machine.system.bus.peek(address, size);
    if (bytes.length < size)
      throw new InputError(`cannot read ${hex(address + bytes.length)}: nothing is mapped there`);
    return bytes;
  }

  write(address: number, bytes: Uint8Array): void {
    const { bus, clock, engine } = this.machine.system;
    if (!bus.memoryAt(address, bytes.length) && !bus.deviceAt(address, bytes.length)) {
      throw new InputError(`cannot write ${hex(address)}: nothing is mapped there`);
    }
    const kept = bytes.slice();
    this.history.intervene(() => {
      engine.port.poke(address, kept);
      // A debugger's write takes no time.
      clock.held = 0;
    });
  }

  /** An integer register by number, or `pc` or a CSR by name. */
  writeRegister(register: number | string, value: number): void {
    const { hart, csrs, engine } = this.machine.system;
    const csr = typeof register === 'string' ? csrs.named(register) : undefined;
    if (register === 0 || (csr && !csr.write)) throw new InputError(`${csr?.name ?? 'zero'} is read-only`);
    if (register === 'pc' && value % 2 !== 0) throw new InputError('pc must be even');
    this.history.intervene(() => {
      if (typeof register === 'number') hart.writeRegister(register, value);
      else if (csr) csr.write?.(value, false);
      else {
        hart.pc = value;
        hart.isWaiting = false;
        engine.interpreter.issueAtPc();
      }
    });
  }

  private stopsFor(event: DebugEvent): boolean {
    if (this.history.isSeeking) return false;
    if (event.reason === 'caught' && !this.triggers.caughtTraps.has(kindOfTrap(event.trap))) return false;
    return this.pass(event.reason === 'watchpoint' ? event.watchpoint : event.reason);
  }

  private judgeBreakpoints(direction: Direction, goal: Breakpoint | undefined): DebugStop | undefined {
    const here = this.triggers.at(this.machine.pc);
    const wantsStop = ({ test }: Breakpoint): boolean => test?.(direction) ?? true;
    if (goal && here.includes(goal) && wantsStop(goal)) {
      // Whoever set the goal decides whether this counts as arriving at the other breakpoints.
      this.passed.delete('breakpoint');
      return STEPPED;
    }
    const breakpoints = here.filter((breakpoint) => breakpoint !== goal && wantsStop(breakpoint));
    return breakpoints.length > 0 ? { reason: 'breakpoint', breakpoints } : undefined;
  }

  private judge(
    stop: Exclude<Stop, { reason: 'yield' | 'input' | 'breakpoint' }>,
    direction: Direction,
  ): DebugStop | undefined {
    const cycle = this.machine.cycles;
    if (stop.reason === 'caught') {
      if (stop.trap.isInterrupt) this.history.replay({ quantum: 1 });
      return { ...stop, cycle };
    }
    if (stop.reason !== 'watchpoint') return stop;
    // The access is made first, so that a condition sees the new value.
    const watchpoint: DataBreakpoint = stop.watchpoint;
    if (!watchpoint.stopsBefore) this.history.replay({ quantum: 1 });
    return (watchpoint.test?.(direction) ?? true) ? { ...stop, watchpoint, cycle } : undefined;
  }
}
