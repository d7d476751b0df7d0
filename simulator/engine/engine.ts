/**
 * The run loop. Between instructions it rings alarms, takes interrupts and stops; it leaves the instructions
 * themselves to the translator where that has code, and otherwise to the interpreter.
 */

import type { Bus } from '../board/bus';
import type { Clock } from '../board/clock';
import type { Console } from '../board/console';
import type { Wiring } from '../board/device';
import { Exception, Interrupt, type Trap } from '../hart/causes';
import type { CsrFile } from '../hart/csrs';
import { type Hart, Privilege } from '../hart/hart';
import type { PicoInterrupts } from '../hart/pico-interrupts';
import { Permission } from '../hart/protection';
import { SP } from '../isa/register-names';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { Cache } from '../timing/cache';
import type { TimingModel } from '../timing/model';
import { stalls } from '../timing/stalls';
import { Interrupts } from './calls/interrupts';
import { CallTracker, type CodeMap } from './calls/tracker';
import { DirtyPages } from './dirty-pages';
import { Guards } from './guards';
import { Semihosting } from './host/semihosting';
import { Host } from './host/services/host';
import { Services } from './host/services/services';
import { type Caches, Interpreter, type Observer } from './interpreter/interpreter';
import type { MemoryPort } from './memory-port';
import type { Predecoded } from './predecoded';
import { StaleCode } from './stale-code';
import type { DebugEvent, MissingHandler, Stop } from './stop';
import { Tallies, type Tally } from './tallies';
import { Translator, type TranslatorOptions } from './translator/translator';

export interface EngineParts {
  readonly hart: Hart;
  readonly csrs: CsrFile;
  readonly bus: Bus;
  readonly wiring: Wiring;
  readonly timing: TimingModel;
  readonly allowsMisaligned: boolean;
  readonly pico: PicoInterrupts | undefined;
  /** Follow code that is rewritten, for `staleCode`. */
  readonly checksFences: boolean;
  readonly isProfiled: boolean;
  /** Note the pages that are stored to, for snapshots. */
  readonly isReversible: boolean;
  /** Absent to interpret everything. */
  readonly translation: TranslatorOptions | undefined;
}

export interface RunLimits {
  /** No instruction starts at or after this cycle. */
  readonly maxCycles?: number;
  /** Return after about this many cycles of work. Time asleep does not count. 1 is a single step. */
  readonly quantum?: number;
  /** Leave the translator out of it, which answers sooner if the run is short. */
  readonly interprets?: boolean;
}

/** The largest number that V8 holds unboxed everywhere. */
const NEVER = 2 ** 30 - 1;

/** Alarms that keep ringing during one sleep are work too, so a run yields after this many. */
const MOST_NAPS = 5000;

export class Engine {
  /** A debugger replaces this. It is asked again if the run is resumed at the same place. */
  stopsFor = (event: DebugEvent): boolean => event.reason !== 'caught';
  readonly dirtyPages: DirtyPages | undefined;
  readonly guards: Guards;
  readonly interpreter: Interpreter;
  readonly translator: Translator | undefined;
  readonly port: MemoryPort;
  readonly services: Services;
  readonly caches: Caches;
  readonly staleCode: StaleCode | undefined;
  private readonly pico: PicoInterrupts | undefined;
  private readonly console: Console;
  private readonly hart: Hart;
  private readonly bus: Bus;
  private readonly clock: Clock;
  private readonly timing: TimingModel;
  private readonly semihosting: Semihosting;
  private stop: Stop | undefined;
  private observer: Observer | undefined;
  private readonly recorded: Tallies | undefined;

  constructor({
    hart,
    csrs,
    bus,
    wiring,
    timing,
    allowsMisaligned,
    pico,
    checksFences,
    isProfiled,
    isReversible,
    translation,
  }: EngineParts) {
    const { clock } = wiring;
    this.hart = hart;
    this.bus = bus;
    this.clock = clock;
    this.timing = timing;
    this.pico = pico;
    this.console = wiring.console;
    this.staleCode = checksFences && timing.instructionCache ? new StaleCode() : undefined;
    const guards = new Guards(bus, hart.linear);
    this.guards = guards;
    this.dirtyPages = isReversible ? new DirtyPages(bus, hart.linear) : undefined;
    this.recorded = isProfiled ? new Tallies() : undefined;
    const [instructions, data] = [timing.instructionCache, timing.dataCache].map(
      (shape) => shape && new Cache(shape, bus.memories, hart.linear),
    );
    const caches = { instructions, data };
    this.caches = caches;
    const parts = { hart, bus, clock, guards, dirtyPages: this.dirtyPages, timing, caches, allowsMisaligned };
    const interpreter = new Interpreter({
      ...parts,
      csrs,
      pico,
      staleCode: this.staleCode,
      tallies: this.recorded,
      onWatchpoint: (watchpoint, isStore) => this.haltsFor({ reason: 'watchpoint', watchpoint, isStore }),
      onException: (instruction, trap) => this.handleException(instruction, trap),
    });
    this.interpreter = interpreter;
    this.port = interpreter.port;
    interpreter.code.firstCountdown = translation?.threshold ?? NEVER;
    this.translator = translation && new Translator({ ...parts, interpreter, isProfiled }, translation);
    bus.write = (address, bytes) => this.port.write(address, bytes);
    bus.onRetimed = () => {
      interpreter.code.forgetCosts();
      this.translator?.discardAll();
    };
    this.semihosting = new Semihosting(hart, bus, this.port, wiring);
    this.services = new Services(new Host(hart, bus, this.port, wiring));
  }

  run({ maxCycles = Infinity, quantum = Infinity, interprets = false }: RunLimits = {}): Stop {
    const { hart, clock, interpreter } = this;
    interpreter.issueAtPc();
    let yieldAt = clock.now + quantum;
    let naps = 0;
    interpreter.stamina.restore();
    for (;;) {
      clock.ringDueAlarms();
      if (this.stop) return this.takeStop(this.stop);
      const instruction = interpreter.issueAtPc();
      if (clock.now >= clock.nextAlarm) continue;
      if (hart.hasEnabledInterruptPending) hart.isWaiting = false;
      if (clock.now >= maxCycles) return { reason: 'limit' };
      if (clock.now >= yieldAt || (interpreter.stamina.isSpent && quantum < Infinity)) return { reason: 'yield' };
      if (hart.isWaiting) {
        const slept = Math.min(clock.nextAlarm, maxCycles) - clock.now;
        if (slept === Infinity) return { reason: this.isWakeable ? 'input' : 'asleep' };
        if (++naps > MOST_NAPS && quantum < Infinity) return { reason: 'yield' };
        this.sleep(slept);
        yieldAt += slept;
        continue;
      }
      const interrupt = hart.interruptToTake();
      const ofPico = this.pico?.due();
      if (ofPico) {
        this.enterHandler(ofPico, undefined, () => this.pico?.enter(ofPico));
      } else if (interrupt !== undefined) {
        this.takeTrap({ isInterrupt: true, code: interrupt, value: 0 }, undefined);
      } else if (!instruction.isBreakpoint || !this.haltsFor({ reason: 'breakpoint' })) {
        clock.horizon = Math.min(maxCycles, yieldAt, clock.nextAlarm);
        this.execute(instruction, interprets || this.observer !== undefined);
      }
    }
  }

  /** The hart waits, and neither an alarm nor anything from outside can wake it. */
  get sleepsForGood(): boolean {
    const { hart, clock } = this;
    return hart.isWaiting && !hart.hasEnabledInterruptPending && clock.nextAlarm === Infinity && !this.isWakeable;
  }

  /** A key or a button can raise an external interrupt. */
  private get isWakeable(): boolean {
    return (this.hart.csr.mie & (1 << Interrupt.external)) !== 0 && !this.console.isInputClosed;
  }

  /** Ends the run after the present instruction. */
  halt(stop: Stop): void {
    this.stop ??= stop;
    this.clock.callRunLoop();
  }

  /** What a reset does to the pipeline and the caches. */
  reset(): void {
    for (const cache of Object.values(this.caches)) cache?.flush();
    this.interpreter.timingState = this.timing.afterJump;
    this.interpreter.flushPredictor();
    this.interpreter.tracker?.reset(this.hart.pc, this.clock.now);
  }

  /** To be called before the first instruction, and at most once. */
  followCalls(map: CodeMap): CallTracker {
    const { hart, bus, clock, pico, interpreter } = this;
    if (interpreter.tracker || hart.retired > 0) throw new Error('call stacks can be followed only once, from reset');
    const tracker = new CallTracker(hart.linear, map, new Interrupts(hart, bus, clock, pico));
    interpreter.tracker = tracker;
    for (const instruction of interpreter.code.all) tracker.annotate(instruction);
    tracker.start(hart.pc, 0);
    return tracker;
  }

  /** While there is an observer, everything is interpreted. */
  observe(observer: Observer | undefined): void {
    this.observer = observer;
    this.interpreter.observe(observer);
  }

  setBreakpoint(address: number, isSet: boolean): void {
    this.interpreter.code.setBreakpoint(address, isSet);
  }

  /** The instruction at `pc`. */
  get instruction(): Predecoded {
    return this.interpreter.code.fetch(this.hart.pc);
  }

  /** The cost of each address so far. Empty unless the run is profiled. */
  tallies(): ReadonlyMap<number, Tally> {
    this.translator?.collectCounters();
    return this.recorded?.byAddress ?? new Map();
  }

  /** The bytes that `save` takes, roughly. */
  get savedSize(): number {
    return this.recorded?.savedSize ?? 0;
  }

  save(): Restore {
    const { interpreter, translator, stop } = this;
    translator?.collectCounters();
    const restoreStop = (): void => {
      translator?.collectCounters();
      this.stop = stop;
    };
    const tallies = this.recorded ? [this.recorded.save()] : [];
    const hosts = [this.semihosting.save(), this.services.save()];
    const caches = [...Object.values(this.caches), this.staleCode, this.pico].flatMap((part) => part?.save() ?? []);
    return saveAll(restoreStop, ...tallies, ...hosts, ...caches, saveFields(interpreter, 'timingState'));
  }

  private haltsFor(event: DebugEvent): boolean {
    const stops = this.stopsFor(event);
    if (stops) this.halt(event);
    return stops;
  }

  /** An exit is final. Any other stop can be resumed from. */
  private takeStop(stop: Stop): Stop {
    if (stop.reason !== 'exit') this.stop = undefined;
    return stop;
  }

  private execute(instruction: Predecoded, interprets: boolean): void {
    const { hart, interpreter, translator } = this;
    if (hart.protection.isActive && !this.allMemoryIsInReach()) {
      this.runProtected(instruction);
      return;
    }
    if (instruction.countdown === 0 && !instruction.isBreakpoint) {
      if (!translator) instruction.countdown = NEVER;
      else if (!interprets && translator.run(instruction)) return;
    }
    interpreter.run(instruction);
  }

  /** Interprets, and checks each fetch. */
  private runProtected(first: Predecoded): void {
    const { hart, clock, interpreter } = this;
    const isRefused = (half: number): boolean =>
      !hart.protection.allows(half, 2, Permission.execute, hart.privilege === Privilege.machine);
    let instruction: Predecoded | undefined = first;
    do {
      const { address, size } = instruction;
      const refused = isRefused(address) ? address : size > 2 && isRefused(address + 2) ? address + 2 : undefined;
      if (refused !== undefined) {
        this.takeTrap({ isInterrupt: false, code: Exception.fetchFault, value: refused }, undefined);
        return;
      }
      instruction = interpreter.step(instruction);
    } while (instruction && clock.now < clock.horizon && !instruction.isBreakpoint);
  }

  /** Translated code and the interpreter's own fetches make no protection checks, so they run only while this holds. */
  private allMemoryIsInReach(): boolean {
    const { protection, privilege, dataPrivilege } = this.hart;
    const inMachineMode = Math.min(privilege, dataPrivilege) === Privilege.machine;
    return this.bus.memories.every(({ base, size }) => protection.allows(base, size, Permission.all, inMachineMode));
  }

  /** The time goes to the `wfi`, which lies just before `pc`, or to a `waitirq` at `pc`. */
  private sleep(cycles: number): void {
    const { interpreter } = this;
    const sleeper = interpreter.code.fetch(this.hart.pc - (this.pico?.isWaiting ? 0 : 4));
    interpreter.charge(sleeper, { cycles, state: interpreter.timingState, stalls: stalls({ sleep: cycles }) });
    interpreter.tracker?.slept(sleeper, cycles);
  }

  private handleException(instruction: Predecoded, trap: Trap): void {
    const { semihosting, services } = this;
    if (trap.code === Exception.illegalInstruction && services.finishesAt(instruction.address)) return;
    if (this.pico?.absorbs(trap, instruction.size)) {
      this.interpreter.retire(instruction);
      return;
    }
    const isSemihosting = trap.code === Exception.breakpoint && semihosting.isCallAt(instruction.address);
    const isService =
      !this.hart.hasTrapVector && (trap.code === Exception.userEcall || trap.code === Exception.machineEcall);
    if (!isSemihosting && !isService) {
      this.takeTrap(trap, instruction.isValid ? instruction : undefined);
      return;
    }
    const outcome = isService ? services.call() : semihosting.call() ? 'done' : 'blocked';
    if (outcome === 'done') this.interpreter.retire(instruction);
    else if (outcome === 'blocked') this.halt({ reason: 'input' });
    else this.halt({ reason: 'trap', trap, handler: { kind: 'unset', refusal: outcome.reason } });
  }

  /** The time goes to the instruction that trapped, or if there is none, to the handler's first. */
  private takeTrap(trap: Trap, cause: Predecoded | undefined): void {
    const { hart, interpreter } = this;
    const handler = this.missingHandler(trap);
    if (handler) {
      if (trap.isInterrupt || trap.code !== Exception.breakpoint) this.halt({ reason: 'trap', trap, handler });
      else if (!this.haltsFor({ reason: 'ebreak' })) interpreter.retire(this.instruction);
      return;
    }
    this.enterHandler(trap, cause, () => hart.enterTrap(trap));
  }

  private enterHandler(trap: Trap, cause: Predecoded | undefined, enter: () => void): void {
    const { hart, clock, interpreter, timing } = this;
    if (this.haltsFor({ reason: 'caught', trap })) return;
    const { pc } = hart;
    this.observer?.trapping?.(trap);
    enter();
    const first = interpreter.code.fetch(hart.pc);
    first.startsFunction = true;
    const { trapCycles: cycles, afterJump: state } = timing;
    const { tracker } = interpreter;
    const interrupt = tracker?.enterTrap(trap, pc, hart.readRegister(SP), first, clock.now + (cause ? cycles : 0));
    interpreter.charge(cause ?? first, { cycles, state, stalls: stalls({ branch: cycles }) });
    interpreter.flushPredictor();
    interpreter.issueAtPc();
    if (tracker) interrupt?.started(clock.now, tracker.interrupts.enabledAt(trap));
  }

  private missingHandler(trap: Trap): MissingHandler | undefined {
    const { hart } = this;
    if (!hart.hasTrapVector) return { kind: 'unset' };
    const address = hart.handlerOf(trap);
    if (!this.bus.memoryAt(address, 2)) return { kind: 'unmapped', address };
    const repeats = !trap.isInterrupt && address === hart.pc && hart.dataPrivilege === Privilege.machine;
    return repeats ? { kind: 'faulty' } : undefined;
  }
}
