/** What a board is: memories, devices, a clock and a default core. */

import { DEVICE_MODELS } from '../chips';
import type { EnergyPrices } from '../support/energy-prices';
import type { DeviceModel, DeviceOptions } from './device';
import type { Peripheral } from './svd/model';

/** Addresses and sizes are strings, since JSON has no hexadecimal numbers. */
export interface MemoryEntry {
  readonly name: string;
  readonly base: string;
  readonly size: string;
  readonly readOnly?: boolean;
  readonly waitStates?: number;
  readonly fetchWaitStates?: number;
}

export interface DeviceEntry {
  readonly name: string;
  readonly model: keyof typeof DEVICE_MODELS | DeviceModel;
  readonly base: string;
  readonly size?: string;
  /** The number of its first line at the interrupt controller. */
  readonly interrupt?: number;
  readonly waitStates?: number;
  readonly options?: DeviceOptions;
  /** It gives way to whatever else has its addresses or its interrupt line. */
  readonly fallback?: boolean;
}

/** An LED or a button. */
export interface Part {
  readonly name: string;
  readonly pin: string;
  readonly activeLow?: boolean;
  readonly color?: string;
}

/** In picojoules. `standby` is for each cycle. */
export interface BoardEnergy extends EnergyPrices {
  readonly standby?: number;
  /** By name. A fetch with no price is a read. */
  readonly memories?: Readonly<
    Record<string, Readonly<Partial<Record<'read' | 'write' | 'fetch' | 'standby', number>>>>
  >;
  /** By name, and then `read`, `write`, `standby` or an operation of its model. */
  readonly devices?: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

export interface Board {
  readonly name: string;
  readonly description: string;
  readonly core: string;
  /** At reset, unless a device sets it. */
  readonly clockHz: number;
  readonly timebaseHz: number;
  /** Where programs are linked and a raw binary goes. By default, the first memory. */
  readonly start?: string;
  /** `sp` at reset. */
  readonly stack?: string;
  /** How many harts it can have. By default 1. */
  readonly mostHarts?: number;
  /** Each hart starts with its id in `a0`, the address of a device tree in `a1`, and that of OpenSBI's `fw_dynamic_info` in `a2`. */
  readonly deviceTree?: boolean;
  readonly memories: readonly MemoryEntry[];
  readonly devices: readonly DeviceEntry[];
  readonly leds?: readonly Part[];
  readonly buttons?: readonly Part[];
  /** The core has PicoRV32's own interrupts and their instructions. */
  readonly picorv32Interrupts?: { readonly vector: string; readonly queueRegisters?: boolean };
  /** From an SVD file. */
  readonly peripherals?: readonly Peripheral[];
  /** The registers and fields of that file which always read as a value, by their full names. */
  readonly pinned?: Readonly<Record<string, number>>;
  readonly energy?: BoardEnergy;
}

export function modelOf({ model }: DeviceEntry): DeviceModel {
  return typeof model === 'string' ? DEVICE_MODELS[model] : model;
}

export function sizeOfDevice(entry: DeviceEntry): number {
  return Number(entry.size ?? modelOf(entry).size);
}

export function startOf({ start, memories }: Board): number {
  return Number(start ?? memories[0].base);
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where a program that Hartbeat links has its code, its data and its stack. The spans may be one and the same. */
export function programSpans(board: Board): Record<'code' | 'data' | 'stack', Span> {
  const start = startOf(board);
  const spans = board.memories.map(({ name, base, size, readOnly }) => ({
    name,
    readOnly,
    start: Number(base),
    end: Number(base) + Number(size),
  }));
  const home = spans.find((span) => start >= span.start && start < span.end) ?? spans[0];
  const code = { start, end: home.end };
  const data = spans.find(({ name, readOnly }) => name === 'data' || (home.readOnly && !readOnly)) ?? code;
  return { code, data, stack: spans.find(({ name }) => name === 'stack') ?? data };
}

/** The ISA of a core on this board. */
export function isaOn({ picorv32Interrupts }: Board, isa: string): string {
  return picorv32Interrupts ? `${isa}_xpico` : isa;
}
