/** Firmware on a board and a core: what the command line, the debugger and library users run. */

import { type DeviceEntry, isaOn } from './board/board';
import { type Board, boardFor, findBoard } from './board/boards';
import { readSvd } from './board/svd/read';
import type { RunLimits } from './engine/engine';
import type { Stop } from './engine/stop';
import type { TracedInstruction } from './engine/translator/trace';
import type { Firmware } from './firmware/firmware';
import { type Extension, instructionSetWith } from './isa/custom/extend';
import { ABI_NAMES, registerNumber } from './isa/register-names';
import { describeAddress } from './location';
import { InputError } from './support/errors';
import { type ServiceOptions, System } from './system';
import { type Core, findCore } from './timing/cores';
import { Verifier } from './verifier';

export const ENGINES = ['auto', 'interpreter', 'verify'] as const;
export type EngineName = (typeof ENGINES)[number];

export interface MachineOptions extends ServiceOptions {
  /** A name or a `.board.json` file. By default, the board whose memory holds the program. */
  readonly board?: string;
  /** A name or a `.core.json` file. By default, the board's. */
  readonly core?: string;
  /** A CMSIS-SVD file, in place of the board's. */
  readonly svd?: string;
  /** CoreDSL or C++ files, or folders of them, that describe custom instructions and registers. */
  readonly extensions?: readonly Extension[];
  /** Translate the lanes of wide custom registers to SIMD, which is the default. It changes no result. */
  readonly simd?: boolean;
  /** More devices. They hide whatever device the board has at their addresses. */
  readonly devices?: readonly DeviceEntry[];
  /** Warn when rewritten code runs with no `fence.i` before it, on a core with an instruction cache. */
  readonly checkFenceI?: boolean;
  readonly onWarning?: (message: string) => void;
  readonly engine?: EngineName;
  /** Count the cycles of each instruction, for `profileOf`. It changes no result. */
  readonly profile?: boolean;
  /** Note what a `Debugger` needs in order to go backwards. */
  readonly reversible?: boolean;
  /** How often an instruction is interpreted before it is translated. It changes no result. */
  readonly translateAfter?: number;
  /** Receives what the firmware prints. */
  readonly onOutput?: (bytes: Uint8Array) => void;
}

/** Translating an instruction costs about as much as interpreting it this many times. */
const TRANSLATE_AFTER = 1000;
/** Verification is for the translator, so there it takes over early. */
const VERIFY_AFTER = 4;

export class Machine {
  readonly board: Board;
  readonly core: Core;
  /** The parts, for debuggers and profilers. */
  readonly system: System;
  private readonly systems: System[];
  private readonly verifier: Verifier | undefined;

  /** The hart starts at the entry point of the first program. */
  constructor(
    readonly programs: readonly Firmware[],
    options: MachineOptions = {},
  ) {
    const { engine = 'auto', profile = false, translateAfter, simd: usesSimd = true, onOutput } = options;
    if (programs.length === 0) throw new InputError('there is no program to run');
    const board = options.board ? findBoard(options.board) : boardFor(programs.flatMap((each) => each.loadAddresses));
    const peripherals = options.svd ? readSvd(options.svd) : board.peripherals;
    this.board = { ...board, peripherals, devices: [...(options.devices ?? []), ...board.devices] };
    this.core = findCore(options.core ?? this.board.core);
    const onTraced = (traced: TracedInstruction): void => this.verifier?.check(traced);
    const translation = {
      auto: { threshold: translateAfter ?? TRANSLATE_AFTER, usesSimd },
      interpreter: undefined,
      verify: { threshold: translateAfter ?? VERIFY_AFTER, usesSimd, onTraced },
    }[engine];
    const isa = instructionSetWith(isaOn(this.board, this.core.isa), options.extensions, options.onWarning);
    this.system = new System(this.board, this.core, isa, {
      translation,
      checksFences: options.checkFenceI ?? false,
      isProfiled: profile,
      isReversible: options.reversible ?? false,
    });
    this.systems = [this.system];
    if (engine === 'verify') {
      this.systems.push(
        new System(this.board, this.core, isa, {
          translation: undefined,
          checksFences: false,
          isProfiled: false,
          isReversible: false,
        }),
      );
      this.verifier = new Verifier(this.system, this.systems[1]);
    }
    for (const system of this.systems) system.load(programs, options);
    if (onOutput) this.system.console.onOutput = onOutput;
    if (options.onWarning) this.connectWarnings(options.onWarning);
  }

  /** The cycles and the instructions since reset. Firmware cannot change them, as it can `mcycle` and `minstret`. */
  get cycles(): number {
    return this.system.clock.now;
  }

  get instructions(): number {
    return this.system.hart.retired;
  }

  get pc(): number {
    return this.system.hart.pc;
  }

  /** The integer registers by ABI name, unsigned. */
  get registers(): Record<string, number> {
    return Object.fromEntries(ABI_NAMES.map((name, number) => [name, this.system.hart.readRegister(number)]));
  }

  /** `pc`, an integer register under any of its names, or a CSR. */
  readRegister(name: string): number | undefined {
    const number = registerNumber(name);
    if (number !== undefined) return this.system.hart.readRegister(number);
    return name === 'pc' ? this.pc : this.system.csrs.named(name)?.read();
  }

  /** A register of a description, unsigned. */
  readCustomRegister(name: string, index = 0): bigint | undefined {
    const { hart } = this.system;
    const file = hart.isa.customRegisters.find((each) => each.file.name === name)?.file;
    return file && index >= 0 && index < file.count ? hart.readFromFile(file, index) : undefined;
  }

  /** A copy of memory. Devices are not read. */
  readMemory(address: number, size: number): Uint8Array | undefined {
    return this.system.bus.bytesAt(address, size)?.slice();
  }

  /** Runs until something stops it. The result does not depend on how a run is divided into calls. */
  run(limits: RunLimits = {}): Stop {
    const stop = (this.verifier ?? this.system.engine).run(limits);
    this.system.console.flush();
    return stop;
  }

  /** Queues console input, which the firmware can read from the present cycle on. */
  type(bytes: Uint8Array): void {
    for (const { console } of this.systems) console.type(bytes);
  }

  closeInput(): void {
    for (const { console } of this.systems) console.isInputClosed = true;
  }

  /** The simulated time since the start. The rate of the cycles can change on the way. */
  get seconds(): number {
    return this.system.clock.seconds;
  }

  /** The level of a pin, such as `GPIO0.19`, or of an interrupt line. */
  readPin(name: string): boolean | undefined {
    return this.system.signals.find(name)?.level;
  }

  /** Drives a pin from outside, or with no level lets go of it. */
  drivePin(name: string, level: boolean | undefined): void {
    if (!this.system.signals.find(name)?.onDriven)
      throw new InputError(`board "${this.board.name}" has no input pin "${name}"`);
    for (const { signals } of this.systems) signals.named(name).drive(level);
  }

  private connectWarnings(warn: (message: string) => void): void {
    const { system } = this;
    const at = (address: number): string => describeAddress(this, address);
    system.onReset = () => warn(`the watchdog reset the chip at ${at(this.pc)}`);
    if (!system.engine.staleCode) return;
    system.engine.staleCode.onRun = (address, store) =>
      warn(
        `the code at ${at(address)} was rewritten by the store at ${at(store)}, and runs with no fence.i since. ` +
          `Core "${this.core.name}" may run the old code from its instruction cache`,
      );
  }
}
