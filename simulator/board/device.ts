/** What a device declares, and what it can reach. */

import type { Clock } from './clock';
import type { Console } from './console';

export interface DeviceRegister {
  readonly name: string;
  readonly offset: number;
  /** In bytes, at most 4. */
  readonly size: number;
  /** The value that a read gives, unsigned. It has no side effect, so a debugger can call it. */
  value(): number;
  /** The side effect of a read by the firmware. */
  afterRead?(): void;
  write?(value: number): void;
}

export interface Device {
  /** The length of its address range. Gaps between registers read as zero. */
  readonly size: number;
  readonly registers: readonly DeviceRegister[];
  /** All that it remembers. Snapshots copy these objects shallowly. */
  readonly states: readonly object[];
}

/** A hart's interrupt inputs, by their bit in `mip`. */
export interface InterruptInputs {
  setPending(interrupt: number, level: boolean): void;
}

export interface Wiring {
  readonly clock: Clock;
  /** The cycles in one tick of the real-time counter. */
  readonly cyclesPerTick: number;
  readonly console: Console;
  readonly harts: readonly InterruptInputs[];
  /** Ends the run after the present instruction. */
  exit(exitCode: number): void;
}
