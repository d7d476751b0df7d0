/** What a device declares, and what it can reach. */

import type { Restore } from '../support/saving';
import type { Clock } from './clock';
import type { Console } from './console';
import type { Signals } from './signals';

export type Access = 'read-write' | 'read-only' | 'write-only';

/** It stands for the values that equal `value` in the bits of `mask`. */
export interface NamedValue {
  readonly name: string;
  readonly description?: string;
  readonly value: number;
  readonly mask: number;
}

export interface Field {
  readonly name: string;
  readonly description?: string;
  readonly low: number;
  readonly width: number;
  readonly access?: Access;
  readonly values?: readonly NamedValue[];
}

/** A register as the user is shown it. */
export interface RegisterInfo {
  readonly name: string;
  readonly description?: string;
  readonly offset: number;
  /** In bytes, at most 4. */
  readonly size: number;
  readonly access?: Access;
  readonly fields?: readonly Field[];
  /** The bits on which a written 1 acts, such as flags that it clears. A write to other bits leaves them 0. */
  readonly actsOnOne?: number;
}

export interface DeviceRegister extends RegisterInfo {
  /** The value that a read gives, unsigned. It has no side effect, so a debugger can call it. */
  value(): number;
  /** The side effect of a read by the firmware. */
  afterRead?(): void;
  write?(value: number): void;
}

/** Whether an access makes its device read, or write, any of the `size` bytes at a physical address. */
export type Touches = (address: number, size: number, isStore: boolean) => boolean;

/** What would come of an access. One with a `refusal` faults, and that is the reason which the user is given. */
export interface Verdict {
  readonly refusal?: string;
  readonly touches?: Touches;
}

/** The addresses of a device that are no register. An access has at most four bytes. */
export interface DeviceWindow {
  /** It has no effect. `stored` is absent for a load, and holds the value only if that is one word. */
  judge(offset: number, size: number, stored: number | undefined): Verdict;
  read(offset: number, size: number): number;
  write(offset: number, size: number, value: number): void;
  /** For a debugger: one byte, with no side effect. */
  peek(offset: number): number;
  poke(offset: number, byte: number): void;
}

/** Vectors at the start of a device's window, for a debugger to show. */
export interface DeviceRows {
  readonly count: number;
  readonly bytes: number;
  /** The size of the lanes in which a row was last written. */
  laneBytes(row: number): number;
}

export interface Device {
  readonly registers: readonly DeviceRegister[];
  readonly window?: DeviceWindow;
  readonly rows?: DeviceRows;
  /** All that it remembers. Snapshots copy these objects shallowly, so a field's value is replaced and never changed. */
  readonly states: readonly object[];
  /** For what `states` cannot hold. */
  save?(): Restore;
  /** Sets its outputs and alarms by its state, after that has been reset. Without this it goes on through a reset. */
  refresh?(): void;
  /** For one that goes on through a reset of the chip: the whole machine starts again. */
  reboot?(): void;
  /** For an interrupt controller: a line has changed. */
  setInterrupt?(line: number, level: boolean): void;
  /** For an interrupt controller: the line that a claim would give now, or 0. */
  nextSource?(hartId: number, isSupervisor: boolean): number;
  /** For the timer behind the `time` CSR: its low or high word. */
  time?(half: number): number;
  /**
   * For the same timer: keeps an interrupt of a hart pending from the time whose words `deadline` gives, if it gives any. Returns what to
   * call when they have changed.
   */
  addComparator?(hartId: number, interrupt: number, deadline: () => readonly [number, number] | undefined): () => void;
}

/** A hart's interrupt inputs, by their bit in `mip`. */
export interface InterruptInputs {
  setPending(interrupt: number, level: boolean): void;
}

/** For each word. */
export interface WaitStates {
  readonly fetch: number;
  readonly read: number;
  readonly write: number;
}

export interface Wiring {
  readonly clock: Clock;
  /** The rate of the real-time counter. */
  readonly timebaseHz: number;
  readonly console: Console;
  readonly signals: Signals;
  readonly harts: readonly InterruptInputs[];
  /** Ends the run after the present instruction. */
  exit(exitCode: number): void;
  /** Makes the present access take this many cycles more. */
  holdBus(cycles: number): void;
  /** Resets the hart and the devices. Only an alarm may call it. */
  reset(): void;
  /** The same, and loads the programs again. */
  reboot(): void;
}

/** A memory of the board, for the device that controls it. Offsets count from its start. */
export interface ControlledMemory {
  readonly base: number;
  readonly size: number;
  read(offset: number): number;
  write(offset: number, bytes: Uint8Array): void;
  setWaitStates(waitStates: WaitStates): void;
}

/** A memory of the board, for a device that reaches it by itself. Addresses are physical, and must lie in it. */
export interface ReachedMemory {
  readonly name: string;
  readonly isReadOnly: boolean;
  readonly waitStates: WaitStates;
  /** A view, which is not to be changed. */
  read(address: number, size: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
  /** As `DeviceContext.count`. */
  count(access: 'read' | 'write', words: number): void;
}

/** The `options` of a device in a board file. */
export interface DeviceOptions {
  /** It prints on the console and reads from it. */
  readonly console?: boolean;
  readonly sources?: number;
  readonly contexts?: number;
  readonly bits?: number;
  readonly divider?: number;
  readonly flash?: string;
  readonly loopback?: boolean;
  readonly eeprom?: number;
  readonly rows?: number;
  readonly rowBytes?: number;
  /** By pin, the signals of its two hardware functions. */
  readonly functions?: Readonly<Record<string, readonly (string | null)[]>>;
}

export interface DeviceContext extends Wiring {
  readonly name: string;
  readonly options: DeviceOptions;
  /** Sets one of its interrupt lines, of which the first is 0. */
  interrupt(level: boolean, index?: number): void;
  /** The memory that `options.flash` names. */
  readonly flash: ControlledMemory | undefined;
  /** Those of each access to it. */
  readonly waitStates: number;
  /** The memory that holds all of the `size` bytes at an address. */
  memoryAt(address: number, size: number): ReachedMemory | undefined;
  /** Charges one of its `operations`, or the cycles of a phase, to the instruction that is accessing it. */
  count(event: string, times: number): void;
}

export interface DeviceModel {
  readonly description: string;
  /** The length of its address range. Gaps between registers read as zero. */
  readonly size: number;
  /** The number of its interrupt lines. */
  readonly interrupts?: number;
  /** What it counts besides its reads and writes, for a board file to price. */
  readonly operations?: readonly string[];
  /** It counts the cycles of each `Phase`, for the profile. */
  readonly splitsTime?: boolean;
  create(context: DeviceContext): Device;
}
