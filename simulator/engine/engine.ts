/**
 * The run loop. Between instructions it rings alarms, takes interrupts and stops; it leaves the instructions
 * themselves to the translator where that has code, and otherwise to the interpreter.
 */

import type { Bus } from '../board/bus';
import type { Clock } from '../board/clock';
import type { Console } from '../board/console';
import type { Wiring } from '../board/device';
import type { PicoInterrupts } from '../cores/picorv32/interrupts';
import { Exception, Interrupt, isEcall, SupervisorInterrupt, type Trap } from '../hart/causes';
import type { CsrFile } from '../hart/csrs';
import { type Hart, Privilege } from '../hart/hart';
import { Semihosting } from '../host/semihosting';
import { Host } from '../host/services/host';
import { Services } from '../host/services/services';
import { SP } from '../isa/register-names';
import { Interrupts } from '../profile/calls/interrupts';
import { CallTracker, type CodeMap } from '../profile/calls/tracker';
import type { Catalogue } from '../profile/events/catalogue';
import { Ledger } from '../profile/events/ledger';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { Cache } from '../timing/cache';
import type { TimingModel } from '../timing/model';
import { stalls } from '../timing/stalls';
import { type Caches, Interpreter, type Observer } from './interpreter/interpreter';
import type { AddressSpace } from './memory/address-space';
import type { DirtyPages } from './memory/dirty-pages';
import type { Guards } from './memory/guards';
import type { Mmu } from './memory/mmu';
import type { MemoryPort } from './memory/port';
import { LARGEST_UNBOXED, type Predecoded } from './predecoded';
import { StaleCode } from './stale-code';
import { StandIn } from './stand-in';
import type { DebugEvent, MissingHandler, Stop } from './stop';
import { Tallies, type Tally } from './tallies';
import { Translator, type TranslatorOptions } from './translator/translator';

export interface EngineParts {
  readonly hart: Hart;
  readonly csrs: CsrFile;
  readonly bus: Bus;
  readonly wiring: Wiring;
  readonly mmu: Mmu;
  /** These two are those of all harts. The second is absent unless snapshots are taken. */
  readonly guards: Guards;
  readonly dirtyPages: DirtyPages | undefined;
  /** The address of the instruction that is running, on whichever hart. */
  readonly storingAt: () => number;
  /** It is one of several, so the scheduler rings the alarms. */
  readonly takesTurns: boolean;
  readonly timing: TimingModel;
  readonly allowsMisaligned: boolean;
  readonly pico: PicoInterrupts | undefined;
  /** Follow code that is rewritten, for `staleCode`. */
  readonly checksFences: boolean;
  readonly isProfiled: boolean;
  /** Absent unless the run is profiled and has events to count. */
  readonly catalogue: Catalogue | undefined;
  /** The addresses of the functions that have been given a price. */
  readonly pricedFunctions: readonly number[];
  /** Absent to interpret everything. */
  readonly translation: TranslatorOptions | undefined;
}

export interface RunLimits {
  /** No instruction starts at or after this cycle. */
  readonly maxCycles?: number;
  /** The same for `System.moment`. */
  readonly maxMoment?: number;
  /** Return after about this many cycles of work. Time asleep does not count. 1 is a single step. */
  readonly quantum?: number;
  /** Leave the translator out of it, which answers sooner if the run is short. */
  readonly interprets?: boolean;
}

const NEVER = LARGEST_UNBOXED;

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
  readonly space: AddressSpace;
  readonly mmu: Mmu;
  readonly services: Services;
  readonly semihosting: Semihosting;
  readonly caches: Caches;
  readonly staleCode: StaleCode | undefined;
  /** It is up to date after `tallies`. */
  readonly ledger: Ledger | undefined;
  private readonly pico: PicoInterrupts | undefined;
  private readonly console: Console;
  private readonly hart: Hart;
  private readonly bus: Bus;
  private readonly clock: Clock;
  private readonly timing: TimingModel;
  private readonly takesTurns: boolean;
  private stop: Stop | undefined;
  private wantsYield = false;
  private observer: Observer | undefined;
  private readonly recorded: Tallies | undefined;

  constructor(given: EngineParts) {
    const { hart, csrs, bus, wiring, mmu, guards, dirtyPages, timing, allowsMisaligned, pico } = given;
    const { checksFences, isProfiled, translation, storingAt } = given;
    const { clock } = wiring;
    this.hart = hart;
    this.bus = bus;
    this.clock = clock;
    this.timing = timing;
    this.pico = pico;
    this.console = wiring.console;
    this.staleCode = checksFences && timing.instructionCache ? new StaleCode() : undefined;
    this.guards = guards;
    this.mmu = mmu;
    this.dirtyPages = dirtyPages;
    this.takesTurns = given.takesTurns;
    dirtyPages?.onTake.push(() => mmu.filter.empty());
    this.recorded = isProfiled ? new Tallies() : undefined;
    this.ledger = given.catalogue && new Ledger(given.catalogue, hart.linear);
    const [instructions, data] = [timing.instructionCache, timing.dataCache].map(
      (shape) => shape && new Cache(shape, bus.memories, hart.linear),
    );
    const caches = { instructions, data };
    this.caches = caches;
    const parts = { hart, bus, clock, guards, mmu, dirtyPages, timing, caches, allowsMisaligned };
    const interpreter = new Interpreter({
      ...parts,
      csrs,
      pico,
      storingAt,
      isUnfiltered: translation === undefined,
      staleCode: this.staleCode,
      tallies: this.recorded,
      ledger: this.ledger,
      onWatchpoint: (watchpoint, isStore) => this.haltsFor({ reason: 'watchpoint', watchpoint, isStore }),
      onException: (instruction, trap) => this.handleException(instruction, trap),
    });
    this.interpreter = interpreter;
    this.port = interpreter.port;
    this.space = interpreter.space;
    interpreter.code.firstCountdown = translation?.threshold ?? NEVER;
    this.translator = translation && new Translator({ ...parts, interpreter, isProfiled }, translation);
    if (given.pricedFunctions.length > 0) {
      const standIn = new StandIn(given, translation, () => this.stop !== undefined);
      for (const address of given.pricedFunctions) interpreter.code.standIns.set(address, () => standIn.call());
    }
    const host = new Host(hart, bus, this.port, wiring);
    this.semihosting = new Semihosting(hart, this.space, wiring, host);
    this.services = new Services(host);
  }

  run({
    maxCycles: given = Infinity,
    maxMoment = Infinity,
    quantum = Infinity,
    interprets = false,
  }: RunLimits = {}): Stop {
    const maxCycles = Math.min(given, maxMoment);
    this.wantsYield = false;
    const { hart, clock, interpreter } = this;
    interpreter.issueAtPc();
    let yieldAt = clock.now + quantum;
    let naps = 0;
    interpreter.stamina.restore();
    for (;;) {
      if (!this.takesTurns) clock.ringDueAlarms();
      if (this.stop) return this.takeStop(this.stop);
      const instruction = interpreter.issueAtPc();
      const isAlarmDue = clock.now >= clock.nextAlarm;
      if (isAlarmDue && !this.takesTurns) continue;
      const wakesAt = hart.hasEnabledInterruptPending ? hart.wakesAt : Infinity;
      if (clock.now >= wakesAt) hart.isWaiting = false;
      if (clock.now >= maxCycles || isAlarmDue) return { reason: 'limit' };
      if (clock.now >= yieldAt || ((interpreter.stamina.isSpent || this.wantsYield) && quantum < Infinity))
        return { reason: 'yield' };
      if (hart.isWaiting) {
        const slept = Math.min(clock.nextAlarm, maxCycles, wakesAt) - clock.now;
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
    return hart.isAsleep && clock.nextAlarm === Infinity && !this.isWakeable;
  }

  /** A key or a button can raise an external interrupt. */
  get isWakeable(): boolean {
    const external = (1 << Interrupt.external) | (1 << SupervisorInterrupt.external);
    return (this.hart.csr.mie & external) !== 0 && !this.console.isInputClosed;
  }

  /** Ends the run after the present instruction. */
  halt(stop: Stop): void {
    this.stop ??= stop;
    this.clock.callRunLoop();
  }

  /** Cuts the quantum of the present run short. */
  yieldSoon(): void {
    this.wantsYield = true;
    this.clock.callRunLoop();
  }

  /** To be called when the wait states of a memory have changed. */
  retime(): void {
    this.interpreter.code.forgetCosts();
    this.translator?.discardAll();
  }

  /** What a reset does to the pipeline and the caches. `cycle` is the hart's time. */
  reset(cycle: number): void {
    this.mmu.reset();
    for (const cache of Object.values(this.caches)) cache?.flush();
    this.staleCode?.fence();
    this.interpreter.timingState = this.timing.afterJump;
    this.interpreter.flushPredictor();
    this.interpreter.tracker?.reset(this.hart.pc, cycle);
  }

  /** To be called before the first instruction, and at most once. */
  followCalls(map: CodeMap): CallTracker {
    const { hart, bus, clock, pico, interpreter } = this;
    if (interpreter.tracker || hart.retired > 0) throw new Error('call stacks can be followed only once, from reset');
    const ledger = map.probes.size + map.watched.size > 0 ? this.ledger : undefined;
    if (ledger) ledger.keepsSums = true;
    const tracker = new CallTracker(hart.linear, map, new Interrupts(hart, bus, clock, pico), ledger?.read);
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
    return (this.recorded?.savedSize ?? 0) + (this.ledger?.savedSize ?? 0);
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
    const caches = [...Object.values(this.caches), this.staleCode, this.pico, this.mmu, this.ledger].flatMap(
      (part) => part?.save() ?? [],
    );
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
    const { interpreter, translator } = this;
    if (instruction.countdown === 0 && !instruction.isBreakpoint) {
      if (!translator) instruction.countdown = NEVER;
      else if (!interprets && translator.run(instruction)) return;
    }
    interpreter.run(instruction);
  }

  /** The time goes to the `wfi`, which lies just before `pc`, or to a `waitirq` at `pc`. */
  private sleep(cycles: number): void {
    const { interpreter } = this;
    const sleeper = interpreter.code.fetch(this.hart.pc - (this.pico?.isWaiting ? 0 : 4));
    interpreter.charge(sleeper, { cycles, state: interpreter.timingState, stalls: stalls({ sleep: cycles }) });
    this.ledger?.add(sleeper, this.ledger.catalogue.asleep, cycles);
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
    const isService = isEcall(trap) && !this.hart.hasHandlerFor(trap);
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
    if (!hart.hasHandlerFor(trap)) return { kind: 'unset' };
    const address = hart.handlerOf(trap);
    const isDelegated = hart.delegates(trap);
    // A handler that is not mapped causes a page fault, which may go to another.
    if (!(isDelegated && hart.satp.isPaged) && !this.bus.memoryAt(address, 2)) return { kind: 'unmapped', address };
    const isInItsMode = hart.dataPrivilege === (isDelegated ? Privilege.supervisor : Privilege.machine);
    return !trap.isInterrupt && address === hart.pc && isInItsMode ? { kind: 'faulty' } : undefined;
  }
}
