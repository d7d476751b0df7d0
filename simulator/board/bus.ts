/** A board's address map: which memory or device answers at an address. */

import { integerOf } from '../support/bytes';
import { byteSize, hex } from '../support/format';
import type { LinearMemory } from '../support/linear-memory';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { type Board, DEVICE_MODELS } from './boards';
import type { Device, DeviceRegister, Wiring } from './device';
import type { Clint } from './devices/clint';

interface Range {
  readonly name: string;
  readonly base: number;
  readonly size: number;
}

/** For each word. */
export interface WaitStates {
  readonly fetch: number;
  readonly read: number;
  readonly write: number;
}

export interface Memory extends Range {
  /** Only `Bus.retime` changes it. */
  waitStates: WaitStates;
  /** Where its first byte lies in the linear memory. */
  readonly offset: number;
}

export interface PlacedDevice extends Range {
  readonly device: Device;
  readonly waitStates: number;
}

export class Bus {
  readonly memories: readonly Memory[];
  readonly devices: readonly PlacedDevice[];
  /** The timer behind the `time` CSR, if the board has one. */
  readonly clint: Clint | undefined;
  onRetimed: () => void = () => {};

  constructor(
    board: Board,
    private readonly linear: LinearMemory,
    wiring: Wiring,
  ) {
    this.memories = board.memories.map(({ name, base, size }) => ({
      name,
      base: Number(base),
      size: Number(size),
      waitStates: { fetch: 0, read: 0, write: 0 },
      offset: linear.allocate(Number(size)),
    }));
    this.devices = board.devices.map(({ name, model, base }) => {
      const device = DEVICE_MODELS[model](wiring);
      return { name, base: Number(base), size: device.size, device, waitStates: 0 };
    });
    this.clint = this.devices.map(({ device }) => device).find((device): device is Clint => 'time' in device);
  }

  /** The memory that holds all of the `size` bytes at `address`. */
  memoryAt(address: number, size: number): Memory | undefined {
    return rangeAt(this.memories, address, size);
  }

  deviceAt(address: number, size: number): PlacedDevice | undefined {
    return rangeAt(this.devices, address, size);
  }

  /** A view of memory. Writing through it goes unnoticed by the engines, so only the loader may. */
  bytesAt(address: number, size: number): Uint8Array | undefined {
    const memory = this.memoryAt(address, size);
    if (!memory) return undefined;
    const offset = memory.offset + address - memory.base;
    return this.linear.bytes.subarray(offset, offset + size);
  }

  /** The whole map on one line, for messages. */
  describe(): string {
    const memories = this.memories.map(
      ({ name, base, size }) => `${name} at ${hex(base)} to ${hex(base + size - 1)} (${byteSize(size)})`,
    );
    return [...memories, ...this.devices.map(({ name, base }) => `${name} at ${hex(base)}`)].join(', ');
  }

  /** Reads memory or device registers with no side effect. It ends early where nothing is mapped. */
  peek(address: number, size: number): Uint8Array {
    const memory = this.memoryAt(address, 1);
    if (memory)
      return (this.bytesAt(address, Math.min(size, memory.base + memory.size - address)) as Uint8Array).slice();
    const placed = this.deviceAt(address, 1);
    if (!placed) return new Uint8Array(0);
    return Uint8Array.from({ length: Math.min(size, placed.base + placed.size - address) }, (_, index) => {
      const register = registerAt(placed, address + index);
      return register ? register.value() >>> (8 * (address + index - placed.base - register.offset)) : 0;
    });
  }

  /** The devices. Memory is saved page by page, by whoever takes snapshots. */
  save(): Restore {
    return saveAll(...this.devices.flatMap(({ device }) => device.states.map((state) => saveFields(state))));
  }
}

function rangeAt<Found extends Range>(ranges: readonly Found[], address: number, size: number): Found | undefined {
  for (const range of ranges) {
    if (address >= range.base && address + size <= range.base + range.size) return range;
  }
  return undefined;
}

/** An access reaches the one register that holds its first byte. */
function registerAt({ base, device }: PlacedDevice, address: number): DeviceRegister | undefined {
  for (const register of device.registers) {
    if (address >= base + register.offset && address < base + register.offset + register.size) return register;
  }
  return undefined;
}

export function readDevice(placed: PlacedDevice, address: number, size: number): number {
  const register = registerAt(placed, address);
  if (!register) return 0;
  const value = register.value() >>> (8 * (address - placed.base - register.offset));
  register.afterRead?.();
  return value & byteMask(size);
}

export function writeDevice(placed: PlacedDevice, address: number, size: number, value: number): void {
  const register = registerAt(placed, address);
  if (!register?.write) return;
  const shift = 8 * (address - placed.base - register.offset);
  const written = (byteMask(size) << shift) & byteMask(register.size);
  const kept = size < register.size || shift > 0 ? register.value() & ~written : 0;
  register.write((kept | ((value << shift) & written)) >>> 0);
}

function byteMask(size: number): number {
  return -1 >>> (32 - 8 * size);
}

/** Writes a run of bytes as one access to each register that it covers. */
export function writeDeviceBytes(placed: PlacedDevice, address: number, bytes: Uint8Array): void {
  for (const { offset, size } of placed.device.registers) {
    const start = Math.max(address, placed.base + offset);
    const part = bytes.subarray(start - address, Math.max(0, placed.base + offset + size - address));
    if (part.length > 0) writeDevice(placed, start, part.length, Number(integerOf(part)));
  }
}
