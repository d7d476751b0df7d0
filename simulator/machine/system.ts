/** Puts a board, and for each hart a core and an engine, together. */

import type { Board } from '../board/board';
import { Bus } from '../board/bus';
import { Clock } from '../board/clock';
import { Console } from '../board/console';
import type { InterruptInputs, Wiring } from '../board/device';
import { type Signal, Signals } from '../board/signals';
import { type Core, createTimingModel } from '../cores';
import { PicoInterrupts } from '../cores/picorv32/interrupts';
import { Engine, type EngineParts, type RunLimits } from '../engine/engine';
import { DirtyPages } from '../engine/memory/dirty-pages';
import { Guards } from '../engine/memory/guards';
import { MMU_BYTES, Mmu } from '../engine/memory/mmu';
import { StaleMappings } from '../engine/memory/stale-mappings';
import { Tlb } from '../engine/memory/tlb';
import { Scheduler } from '../engine/scheduler';
import { STAND_IN_BYTES } from '../engine/stand-in';
import type { Stop } from '../engine/stop';
import { TRACE_BYTES } from '../engine/translator/runtime/trace';
import { WORKSPACE_BYTES } from '../engine/translator/runtime/workspace';
import type { Firmware } from '../firmware/firmware';
import { DIALECTS, type DialectChoice, type Hosting, hostingOf } from '../firmware/hosting';
import type { AddressRange } from '../firmware/image';
import { Interrupt, SupervisorInterrupt } from '../hart/causes';
import { CsrFile } from '../hart/csrs';
import { Hart, Mstatus, STCE } from '../hart/hart';
import type { ServiceSetting } from '../host/services/services';
import { attachToHost } from '../host/tohost';
import type { InstructionSet } from '../isa/instruction-set';
import { TRACKER_BYTES } from '../profile/calls/tracker';
import { Catalogue } from '../profile/events/catalogue';
import { Ledger } from '../profile/events/ledger';
import { paddingTo } from '../support/byte-writer';
import { LinearMemory } from '../support/linear-memory';
import { type Restore, saveAll } from '../support/saving';
import { Cache } from '../timing/cache';
import { type Prices, RepricedTiming } from '../timing/repriced';
import { Storage } from '../timing/routine';
import { DEFAULT_TLBS } from '../timing/tlb-shape';
import { Loader, largestGapOf, loadAgain, type Start, startHart } from './loading';

/** For the flags of dirty pages, and for what rounding each allocation up can add. */
const SPARE_BYTES = 2 ** 20 + 2 ** 16;
const BYTES_OF_EACH_HART = WORKSPACE_BYTES + TRACE_BYTES + TRACKER_BYTES + MMU_BYTES + 2 ** 12;

/** In cycles. A shorter one could end within every attempt at `lr` and `sc`. */
export const TURNS = { usual: 50_000, shortest: 200 } as const;

export interface ServiceOptions {
  /** Whose `ecall` services the program gets. By default, those that it was assembled for, or else newlib's. */
  readonly dialect?: DialectChoice;
  /** Show what a service reads from the console, for a terminal that does not show what is typed. */
  readonly echoesInput?: boolean;
}

export interface SystemOptions extends Pick<EngineParts, 'translation' | 'checksFences' | 'isProfiled'> {
  /** Note the pages that are stored to, for snapshots. */
  readonly isReversible: boolean;
  readonly checksMappings?: boolean;
  readonly harts?: number;
  readonly turn?: number;
  readonly prices?: Prices | undefined;
  /** An empty one to use, if it is large enough. */
  readonly spareMemory?: LinearMemory | undefined;
}

/** One hart with all that belongs to it. */
export interface Processor {
  readonly hart: Hart;
  readonly csrs: CsrFile;
  readonly engine: Engine;
}

/** How the programs were started, for starting them again. */
interface Boot {
  readonly start: Start;
  readonly hosting: Hosting;
  readonly services: ServiceSetting;
}

export class System {
  readonly clock: Clock;
  readonly console = new Console();
  readonly bus: Bus;
  readonly signals: Signals;
  readonly processors: readonly Processor[];
  readonly staleMappings: StaleMappings | undefined;
  /** The hart that `hart`, `csrs` and `engine` are of. A run leaves it at the one whose turn it is, and a debugger may set it. */
  selected = 0;
  /** Called when the watchdog is about to reset the chip. */
  onReset: () => void = () => {};
  private readonly scheduler: Scheduler | undefined;
  private readonly wiring: Wiring;
  private readonly secondTlbs: ReadonlySet<Tlb>;
  /** Each makes the timer follow a hart's `stimecmp`. */
  private readonly supervisorTimers: readonly ((() => void) | undefined)[];
  private boot: Boot | undefined = undefined;

  constructor(
    private readonly board: Board,
    core: Core,
    isa: InstructionSet,
    {
      harts: count = 1,
      turn = TURNS.usual,
      isReversible,
      checksMappings,
      prices,
      spareMemory,
      ...options
    }: SystemOptions,
  ) {
    const registerBytes = isa.stateSize + paddingTo(8, isa.stateSize);
    // A model holds no state of a hart, and a predictor's lies after each hart's registers.
    const storage = new Storage(registerBytes);
    const ofCore = createTimingModel(core, storage);
    const timing = prices ? new RepricedTiming(ofCore, prices) : ofCore;
    const pricedFunctions = [...(prices?.functions.keys() ?? [])];
    const stateSize = registerBytes + storage.size;
    // Each byte of memory has a mark beside it, and each line a byte for each cache.
    const caches = [timing.instructionCache, timing.dataCache].filter((shape) => shape !== undefined);
    const bytesFor = (size: number): number =>
      caches.reduce((sum, shape) => sum + count * (Cache.bytesFor(shape, size) + 64), 2 * size);
    const memoryBytes = board.memories.reduce((sum, { size }) => sum + bytesFor(Number(size)), 0);
    // What a what-if puts in place of an instruction or a function has no price in energy.
    const events = options.isProfiled && !prices ? new Catalogue(core, board) : undefined;
    const catalogue = events?.events.length ? events : undefined;
    const ledgerBytes = catalogue ? Ledger.bytesFor(catalogue) : 0;
    const hartBytes = stateSize + BYTES_OF_EACH_HART + ledgerBytes + (pricedFunctions.length > 0 ? STAND_IN_BYTES : 0);
    const capacity = memoryBytes + count * hartBytes + SPARE_BYTES;
    const linear = spareMemory && spareMemory.bytes.length >= capacity ? spareMemory : new LinearMemory(capacity);
    const clock = new Clock(board.clockHz);
    this.clock = clock;
    this.signals = new Signals(clock);
    const harts = Array.from(
      { length: count },
      (_, id) => new Hart(id, isa, linear, () => clock.callRunLoop(), stateSize),
    );
    const hasWaitStates = core.timing.model !== 'ideal';
    const wiring: Wiring = {
      clock,
      timebaseHz: board.timebaseHz,
      console: this.console,
      signals: this.signals,
      harts: harts.map((hart) => this.inputsOf(hart)),
      exit: (exitCode) => this.running.engine.halt({ reason: 'exit', exitCode }),
      holdBus: (cycles) => {
        clock.held += hasWaitStates ? cycles : 0;
      },
      reset: () => {
        this.onReset();
        this.reset({});
      },
      reboot: () => this.reboot(),
    };
    const bus = new Bus(board, linear, wiring, hasWaitStates);
    const guards = new Guards(bus, linear);
    const dirtyPages = isReversible ? new DirtyPages(bus, linear) : undefined;
    const { vector, queueRegisters = false } = board.picorv32Interrupts ?? {};
    const pico = vector === undefined ? undefined : new PicoInterrupts(harts[0], clock, Number(vector), queueRegisters);
    if (pico) bus.setInterrupt = (line, level) => pico.setLine(line, level);
    const tlbs = { ...DEFAULT_TLBS, ...core.tlb };
    const shared = tlbs.second?.shared ? new Tlb(tlbs.second, !tlbs.second.sharedAsids) : undefined;
    const seconds = harts.map(() => shared ?? (tlbs.second && new Tlb(tlbs.second)));
    this.staleMappings = checksMappings ? new StaleMappings(bus, guards, () => this.running.hart) : undefined;
    const common = {
      ...options,
      bus,
      wiring,
      guards,
      dirtyPages,
      timing,
      pico,
      pricedFunctions,
      catalogue,
      allowsMisaligned: core.misalignedAccess,
    };
    const timer = bus.devices.find(({ device }) => device.time)?.device;
    this.supervisorTimers = harts.map(({ id, csr, hasSupervisor }) =>
      hasSupervisor
        ? timer?.addComparator?.(id, SupervisorInterrupt.timer, () =>
            csr.menvcfgHigh === STCE ? [csr.stimecmp, csr.stimecmpHigh] : undefined,
          )
        : undefined,
    );
    this.processors = harts.map((hart) => {
      const sources = {
        cycles: () => this.timeOf(hart.id),
        time: timer?.time,
        onTimerChange: this.supervisorTimers[hart.id],
        firstCounts: timing.firstCounts,
        areStopped: core.countersStopped ?? false,
      };
      const csrs = new CsrFile(hart, sources, tlbs.asidBits);
      const mmu = new Mmu(hart, bus, tlbs, seconds[hart.id]);
      this.staleMappings?.follow(hart, mmu);
      const storingAt = (): number => this.running.hart.pc;
      return { hart, csrs, engine: new Engine({ ...common, hart, csrs, mmu, storingAt, takesTurns: count > 1 }) };
    });
    this.scheduler = count > 1 ? new Scheduler(this.processors, clock, turn) : undefined;
    this.secondTlbs = new Set(seconds.filter((tlb) => tlb !== undefined));
    this.bus = bus;
    this.wiring = wiring;
    bus.write = (address, bytes) => this.engine.port.write(address, bytes);
    if (catalogue)
      bus.onCount = (kind, name, event, times) =>
        this.running.engine.ledger?.note(catalogue.ofPart(kind, name, event), times);
    bus.onRetimed = () => {
      for (const { engine } of this.processors) engine.retime();
    };
    bus.reset();
  }

  get hart(): Hart {
    return this.processors[this.selected].hart;
  }

  get csrs(): CsrFile {
    return this.processors[this.selected].csrs;
  }

  get engine(): Engine {
    return this.processors[this.selected].engine;
  }

  /** The one whose turn it is. */
  get running(): Processor {
    return this.processors[this.scheduler?.running ?? 0];
  }

  /** The cycles of a hart since reset. */
  timeOf(id: number): number {
    return this.scheduler ? this.scheduler.timeOf(id) : this.clock.now;
  }

  /** The cycle that every hart has reached. */
  get earliest(): number {
    return this.scheduler ? this.scheduler.earliest : this.clock.now;
  }

  /** The cycle of the hart that is furthest ahead. */
  get latest(): number {
    return Math.max(...this.processors.map(({ hart }) => this.timeOf(hart.id)));
  }

  /** Names a point of the run, and only grows: the cycles of all harts together. */
  get moment(): number {
    return this.scheduler ? this.scheduler.moment : this.clock.now;
  }

  /** The instructions of all harts. */
  get retired(): number {
    return this.scheduler ? this.scheduler.retired : this.hart.retired;
  }

  run(limits: RunLimits): Stop {
    const { scheduler } = this;
    if (!scheduler) return this.engine.run(limits);
    const stop = scheduler.run(limits);
    this.selected = scheduler.running;
    return stop;
  }

  /** Loads the programs. The harts start at the entry point of the first. */
  load(programs: readonly Firmware[], { dialect = 'auto', echoesInput = false }: ServiceOptions = {}): void {
    const { board, bus, engine, processors } = this;
    const [{ symbols }] = programs;
    const start = new Loader(board, bus, engine).load(programs, this.hart.isa, processors.length);
    const tohost = symbols.named('tohost');
    if (tohost)
      attachToHost(tohost.address, symbols.named('fromhost')?.address, bus, engine.port, engine.guards, this.wiring);
    const hosting = hostingOf(symbols);
    const { heap = start.free, end, dialect: noted = 0 } = hosting;
    const chosen = dialect === 'auto' ? (DIALECTS.at(noted) ?? 'gnu') : dialect;
    const services = { dialect: chosen, heap, end, echoes: echoesInput };
    this.boot = { start, hosting, services };
    const freeMemory = (): AddressRange =>
      largestGapOf(start, bus, (symbols.named('_end') ?? symbols.named('end'))?.address);
    for (const each of processors) {
      startHart(each.hart, board, start, hosting);
      each.engine.services.attach(services);
      each.engine.semihosting.freeMemory = freeMemory;
    }
  }

  /** Everything but the contents of memory. */
  save(): Restore {
    const { processors, scheduler } = this;
    const parts = [
      ...[this.clock, this.console, this.signals, ...this.secondTlbs, ...(scheduler ? [scheduler] : [])],
      ...processors.flatMap(({ hart, csrs }) => [hart, csrs]),
      this.bus,
      ...processors.map(({ engine }) => engine),
    ];
    return saveAll(...parts.map((part) => part.save()), () => {
      this.selected = scheduler?.running ?? 0;
    });
  }

  /** From here on, the run no longer repeats an earlier one, so what it prints and does to files is new. */
  diverge(): void {
    this.console.diverge();
    for (const { engine } of this.processors) engine.semihosting.files.diverge();
  }

  /** The lines of the first hart's machine mode have plain names. */
  private inputsOf(hart: Hart): InterruptInputs {
    const { clock, signals } = this;
    const lines = new Map<number, Signal>(
      Object.entries(Interrupt).map(([name, code]) => [
        code,
        signals.named(hart.id === 0 ? name : `hart${hart.id}.${name}`, 'interrupt'),
      ]),
    );
    return {
      setPending(code, level) {
        if (code === SupervisorInterrupt.external && !hart.hasSupervisor) return;
        lines.get(code)?.set(level);
        if (level && !hart.hasEnabledInterruptPending) hart.wakesAt = clock.now;
        hart.setPending(code, level);
      },
    };
  }

  private reset(hosting: Hosting): void {
    const { start } = this.boot as Boot;
    for (const { hart, engine } of this.processors) {
      hart.reset(start.entry);
      startHart(hart, this.board, start, hosting);
      engine.reset(this.scheduler?.timeBetweenRounds(hart.id) ?? this.clock.now);
      this.supervisorTimers[hart.id]?.();
    }
    this.bus.reset();
  }

  /** As QEMU's system reset. Hartbeat's own counts of cycles and instructions go on. */
  private reboot(): void {
    const { processors, bus, running } = this;
    const { start, hosting, services } = this.boot as Boot;
    const statuses = processors.map(({ hart }) => hart.csr.mstatus & ~(Mstatus.MIE | Mstatus.MPRV));
    loadAgain(start, running.engine);
    this.reset(hosting);
    for (const { device } of bus.devices) device.reboot?.();
    for (const { hart, engine } of processors) {
      hart.csr.mstatus = statuses[hart.id];
      engine.services.attach(services);
    }
    // Loading takes the host's time and no cycles, so firmware that keeps restarting could not be paused.
    (this.scheduler ?? running.engine).yieldSoon();
  }
}
