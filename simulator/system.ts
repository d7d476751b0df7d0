/** Puts a board, a core and an engine together. */

import { type Board, startOf } from './board/board';
import { Bus } from './board/bus';
import { Clock } from './board/clock';
import { Console } from './board/console';
import type { Wiring } from './board/device';
import { type Signal, Signals } from './board/signals';
import { TRACKER_BYTES } from './engine/calls/tracker';
import { Engine, type EngineParts } from './engine/engine';
import { attachToHost } from './engine/host/tohost';
import { TRACE_BYTES } from './engine/translator/trace';
import { WORKSPACE_BYTES } from './engine/translator/workspace';
import type { Firmware } from './firmware/firmware';
import { DIALECTS, type DialectChoice, hostingOf, RETURN_OFFSET } from './firmware/hosting';
import { Interrupt } from './hart/causes';
import { CsrFile } from './hart/csrs';
import { Hart } from './hart/hart';
import { PicoInterrupts } from './hart/pico-interrupts';
import type { InstructionSet } from './isa/instruction-set';
import { GP, RA, SP, TP } from './isa/register-names';
import { paddingTo } from './support/byte-writer';
import { InputError } from './support/errors';
import { byteSize, hex } from './support/format';
import { LinearMemory } from './support/linear-memory';
import { type Restore, saveAll } from './support/saving';
import { Cache } from './timing/cache';
import { type Core, createTimingModel } from './timing/cores';
import { Storage } from './timing/routine';

/** For the flags of dirty pages, and for what rounding each allocation up can add. */
const SPARE_BYTES = 2 ** 20 + 2 ** 16;

export interface ServiceOptions {
  /** Whose `ecall` services the program gets. By default, those that it was assembled for, or else newlib's. */
  readonly dialect?: DialectChoice;
  /** Show what a service reads from the console, for a terminal that does not show what is typed. */
  readonly echoesInput?: boolean;
}

export class System {
  readonly clock: Clock;
  readonly console = new Console();
  readonly hart: Hart;
  readonly csrs: CsrFile;
  readonly bus: Bus;
  readonly engine: Engine;
  readonly signals: Signals;
  /** Called when the watchdog is about to reset the chip. */
  onReset: () => void = () => {};
  private readonly wiring: Wiring;
  private entry = 0;

  constructor(
    private readonly board: Board,
    core: Core,
    isa: InstructionSet,
    options: Pick<EngineParts, 'translation' | 'checksFences' | 'isProfiled' | 'isReversible'>,
  ) {
    const registerBytes = isa.stateSize + paddingTo(8, isa.stateSize);
    const storage = new Storage(registerBytes);
    const timing = createTimingModel(core, storage);
    const stateSize = registerBytes + storage.size;
    // Each byte of memory has a mark beside it, and each line a byte for each cache.
    const caches = [timing.instructionCache, timing.dataCache].filter((shape) => shape !== undefined);
    const bytesFor = (size: number): number =>
      caches.reduce((sum, shape) => sum + Cache.bytesFor(shape, size), 2 * size);
    const memoryBytes = board.memories.reduce((sum, { size }) => sum + bytesFor(Number(size)), 0);
    const linear = new LinearMemory(
      stateSize + memoryBytes + WORKSPACE_BYTES + TRACE_BYTES + TRACKER_BYTES + SPARE_BYTES,
    );
    const clock = new Clock(board.clockHz);
    const hart = new Hart(0, isa, linear, () => clock.callRunLoop(), stateSize);
    const signals = new Signals(clock);
    const lines = new Map<number, Signal>(
      Object.entries(Interrupt).map(([name, code]) => [code, signals.named(name, 'interrupt')]),
    );
    const setPending = (code: number, level: boolean): void => {
      lines.get(code)?.set(level);
      hart.setPending(code, level);
    };
    const wiring: Wiring = {
      clock,
      timebaseHz: board.timebaseHz,
      console: this.console,
      signals,
      harts: [{ setPending }],
      exit: (exitCode) => this.engine.halt({ reason: 'exit', exitCode }),
      holdBus: (cycles) => {
        clock.held += hasWaitStates ? cycles : 0;
      },
      reset: () => this.reset(),
    };
    const hasWaitStates = core.timing.model !== 'ideal';
    const bus = new Bus(board, linear, wiring, hasWaitStates);
    const { vector, queueRegisters = false } = board.picorv32Interrupts ?? {};
    const pico = vector === undefined ? undefined : new PicoInterrupts(hart, clock, Number(vector), queueRegisters);
    if (pico) bus.setInterrupt = (line, level) => pico.setLine(line, level);
    const csrs = new CsrFile(hart, {
      cycles: () => clock.now,
      time: bus.devices.find(({ device }) => device.time)?.device.time,
      firstCounts: timing.firstCounts,
      areStopped: core.countersStopped ?? false,
    });
    const allowsMisaligned = core.misalignedAccess;
    this.engine = new Engine({ hart, csrs, bus, wiring, timing, allowsMisaligned, pico, ...options });
    this.clock = clock;
    this.hart = hart;
    this.csrs = csrs;
    this.bus = bus;
    this.signals = signals;
    this.wiring = wiring;
    bus.reset();
  }

  /** Loads the programs. The hart starts at the entry point of the first. */
  load(programs: readonly Firmware[], options: ServiceOptions = {}): void {
    const { board, bus, engine, hart } = this;
    const loaded: { file: string; address: number; end: number }[] = [];
    for (const program of programs) {
      const { file } = program;
      const { segments, code } = program.imageAt(startOf(board));
      const others = [...loaded];
      for (const { name, address, bytes, size } of segments) {
        const what = `${name} (${byteSize(size)} at ${hex(address)})`;
        if (!bus.memoryAt(address, size)) throw this.misfit(`${what} lies outside the memory`, file);
        const other = others.find((each) => address < each.end && address + size > each.address);
        if (other) throw new InputError(`${what} overlaps what ${other.file} loads at ${hex(other.address)}`, { file });
        engine.port.write(address, bytes);
        loaded.push({ file, address, end: address + size });
      }
      for (const { end } of code) engine.guards.expectBelow(end);
    }

    const [first] = programs;
    const { entry, segments } = first.imageAt(startOf(board));
    hart.pc = entry ?? segments.reduce((lowest, { address }) => Math.min(lowest, address), Infinity);
    if (!bus.memoryAt(hart.pc, 2))
      throw this.misfit(`its entry point ${hex(hart.pc)} lies outside the memory`, first.file);
    if (hart.pc % 2 !== 0) throw new InputError(`the entry point ${hex(hart.pc)} is odd`, { file: first.file });
    this.entry = hart.pc;
    hart.writeRegister(SP, Number(board.stack ?? 0));
    const tohost = first.symbols.named('tohost');
    if (tohost) attachToHost(tohost.address, first.symbols.named('fromhost')?.address, bus, engine.port, this.wiring);
    const top = loaded.reduce((highest, { end }) => Math.max(highest, end), 0);
    this.host(first, top + paddingTo(16, top), options);
  }

  /** Everything but the contents of memory. */
  save(): Restore {
    return saveAll(
      ...[this.clock, this.console, this.hart, this.csrs, this.signals, this.bus, this.engine].map((part) =>
        part.save(),
      ),
    );
  }

  /** Does for a program what it has no start-up code for. `free` is the first address that nothing is loaded at. */
  private host(program: Firmware, free: number, { dialect = 'auto', echoesInput = false }: ServiceOptions): void {
    const { sp = 0, gp = 0, tp = 0, heap = free, end, dialect: noted = 0 } = hostingOf(program.symbols);
    const registers = [
      [SP, sp],
      [GP, gp],
      [TP, tp],
      [RA, end === undefined ? 0 : end + RETURN_OFFSET],
    ];
    for (const [number, value] of registers) if (value !== 0) this.hart.writeRegister(number, value);
    const chosen = dialect === 'auto' ? (DIALECTS.at(noted) ?? 'gnu') : dialect;
    this.engine.services.attach({ dialect: chosen, heap, end, echoes: echoesInput });
  }

  private reset(): void {
    this.onReset();
    this.hart.reset(this.entry);
    this.hart.writeRegister(SP, Number(this.board.stack ?? this.hart.readRegister(SP)));
    this.engine.reset();
    this.bus.reset();
  }

  private misfit(reason: string, file: string): InputError {
    const { board, bus } = this;
    return new InputError(
      `the program does not fit board "${board.name}": ${reason}. The board has ${bus.describe()}. ` +
        `Link the program for that memory, for example with -Wl,-Ttext=${hex(startOf(board))}.`,
      { file },
    );
  }
}
