/** A board's address map: which memory or device answers at an address. */

import { byteSize, hex } from '../support/format';
import type { LinearMemory } from '../support/linear-memory';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { lastAtOrBelow } from '../support/search';
import { type Board, modelOf, sizeOfDevice } from './board';
import type { ControlledMemory, Device, ReachedMemory, WaitStates, Wiring } from './device';
import { PlacedDevice } from './placed-device';
import type { Signal } from './signals';
import { devicesForSvd } from './svd/named-registers';

export interface Memory {
  readonly name: string;
  readonly base: number;
  readonly size: number;
  /** Where its first byte lies in the linear memory. */
  readonly offset: number;
  readonly isReadOnly: boolean;
  /** `onRetimed` is called when they change. */
  waitStates: WaitStates;
}

const NO_WAIT: WaitStates = { fetch: 0, read: 0, write: 0 };
const MOST_LISTED = 6;

export class Bus {
  readonly memories: readonly Memory[];
  /** Those with a model come first, and hide an SVD file's registers. */
  readonly devices: readonly PlacedDevice[];
  onRetimed: () => void = () => {};
  /** A device has counted an event of its own, or of a memory. */
  onCount: (kind: 'device' | 'memory', name: string, event: string, times: number) => void = () => {};
  /** Changes memory so that the engines notice. */
  write: (address: number, bytes: Uint8Array) => void = () => {};
  /** Receives the devices' interrupt lines, if no device of the board does. */
  setInterrupt: NonNullable<Device['setInterrupt']> = () => {};
  /** Those lines, by number. */
  readonly lines = new Map<number, Signal>();
  /** The board's reset line, for a debugger to pull between two instructions. */
  readonly reboot: () => void;
  private readonly modelled: readonly PlacedDevice[];
  /** Those that messages name. */
  private readonly listed: readonly PlacedDevice[];
  /** In order of address. An SVD file can have thousands, and they do not overlap. */
  private readonly described: readonly { readonly address: number; readonly placed: PlacedDevice }[];
  private readonly controller: Device | undefined;
  private readonly resets: Restore[];

  constructor(
    board: Board,
    private readonly linear: LinearMemory,
    wiring: Wiring,
    /** False for a core that is defined to wait for nothing. */
    private readonly hasWaitStates: boolean,
  ) {
    this.reboot = wiring.reboot;
    this.memories = board.memories.map(
      ({ name, base, size, readOnly = false, waitStates = 0, fetchWaitStates = waitStates }) => ({
        name,
        base: Number(base),
        size: Number(size),
        offset: linear.allocate(Number(size)),
        isReadOnly: readOnly,
        waitStates: hasWaitStates ? { fetch: fetchWaitStates, read: waitStates, write: waitStates } : NO_WAIT,
      }),
    );
    const modelled = board.devices.map((entry) => this.place(entry, wiring));
    const described = devicesForSvd(board, (address) => deviceAmong(modelled, address, 1) !== undefined);
    this.modelled = modelled;
    this.listed = [...modelled.filter((_, index) => !board.devices[index].fallback), ...described];
    this.described = described.map((placed) => ({ address: placed.base, placed }));
    this.devices = [...modelled, ...described];
    const controller = modelled.find(({ device }) => device.setInterrupt)?.device;
    this.controller = controller;
    if (controller?.setInterrupt) this.setInterrupt = controller.setInterrupt;
    for (const { pin, activeLow = false } of [...(board.leds ?? []), ...(board.buttons ?? [])]) {
      wiring.signals.named(pin).restsHigh = activeLow;
    }
    this.resets = this.devices.flatMap(({ device }) =>
      device.refresh ? device.states.map((state) => saveFields(state)) : [],
    );
  }

  /** Puts the devices in their first state. Memory keeps its contents. */
  reset(): void {
    for (const reset of this.resets) reset();
    for (const { device } of this.devices) device.refresh?.();
  }

  /** The line that the interrupt controller would have served next, or 0. */
  nextSource(hartId: number, isSupervisor: boolean): number {
    return this.controller?.nextSource?.(hartId, isSupervisor) ?? 0;
  }

  /** The memory that holds all of the `size` bytes at `address`. */
  memoryAt(address: number, size: number): Memory | undefined {
    for (const memory of this.memories) {
      if (address >= memory.base && address + size <= memory.base + memory.size) return memory;
    }
    return undefined;
  }

  deviceAt(address: number, size: number): PlacedDevice | undefined {
    const modelled = deviceAmong(this.modelled, address, size);
    if (modelled) return modelled;
    const placed: PlacedDevice | undefined = this.described[lastAtOrBelow(this.described, address)]?.placed;
    return placed && address + size <= placed.base + placed.size ? placed : undefined;
  }

  byteAt(address: number): number | undefined {
    const memory = this.memoryAt(address, 1);
    return memory && this.linear.bytes[memory.offset + address - memory.base];
  }

  /** A view of memory. Writing through it goes unnoticed by the engines, so only the loader may. */
  bytesAt(address: number, size: number): Uint8Array | undefined {
    const memory = this.memoryAt(address, size);
    if (!memory) return undefined;
    const offset = memory.offset + address - memory.base;
    return this.linear.bytes.subarray(offset, offset + size);
  }

  /** The map on one line, for messages. */
  describe(): string {
    const memories = this.memories.map(
      ({ name, base, size }) => `${name} at ${hex(base)} to ${hex(base + size - 1)} (${byteSize(size)})`,
    );
    const devices = this.listed.map(({ name, base }) => `${name} at ${hex(base)}`);
    return [...memories, ...(devices.length > MOST_LISTED ? [`${devices.length} devices`] : devices)].join(', ');
  }

  /** Reads memory or device registers with no side effect. It ends early where nothing is mapped. */
  peek(address: number, size: number): Uint8Array {
    const memory = this.memoryAt(address, 1);
    if (memory)
      return (this.bytesAt(address, Math.min(size, memory.base + memory.size - address)) as Uint8Array).slice();
    const placed = this.deviceAt(address, 1);
    if (!placed) return new Uint8Array(0);
    const length = Math.min(size, placed.base + placed.size - address);
    return Uint8Array.from({ length }, (_, index) => this.deviceAt(address + index, 1)?.peek(address + index) ?? 0);
  }

  /** The devices. Memory is saved page by page, by whoever takes snapshots. */
  save(): Restore {
    const waits = this.memories.map(({ waitStates }) => waitStates);
    return saveAll(
      ...this.devices.flatMap(({ device }) => [
        ...device.states.map((state) => saveFields(state)),
        ...(device.save ? [device.save()] : []),
      ]),
      ...this.memories.map((memory, index) => () => this.retime(memory, waits[index])),
    );
  }

  private place(entry: Board['devices'][number], wiring: Wiring): PlacedDevice {
    const { name, base, interrupt: first, options = {}, waitStates = 0 } = entry;
    const model = modelOf(entry);
    const count = first === undefined ? 0 : (model.interrupts ?? 1);
    const lines = Array.from({ length: count }, (_, index) => {
      const line = wiring.signals.named(`${name}.irq${count > 1 ? index : ''}`, 'interrupt');
      line.listeners.push(() => this.setInterrupt((first as number) + index, line.level));
      this.lines.set((first as number) + index, line);
      return line;
    });
    const flash = this.memories.find((memory) => memory.name === options.flash);
    const interrupt = (level: boolean, index = 0): void => lines.at(index)?.set(level);
    const waits = this.hasWaitStates ? waitStates : 0;
    const device = model.create({
      ...wiring,
      name,
      options,
      interrupt,
      flash: flash && this.controlled(flash),
      waitStates: waits,
      memoryAt: (address, size) => {
        const memory = this.memoryAt(address, size);
        return memory && this.reached(memory);
      },
      count: (event, times) => this.onCount('device', name, event, times),
    });
    return new PlacedDevice(name, Number(base), sizeOfDevice(entry), device, waits, model.description);
  }

  private reached({ name, isReadOnly, waitStates }: Memory): ReachedMemory {
    return {
      name,
      isReadOnly,
      waitStates,
      read: (address, size) => this.bytesAt(address, size) as Uint8Array,
      write: (address, bytes) => this.write(address, bytes),
      count: (access, words) => this.onCount('memory', name, access, words),
    };
  }

  private controlled(memory: Memory): ControlledMemory {
    const { base, size } = memory;
    return {
      base,
      size,
      read: (offset) => (offset >= 0 && offset < size ? this.linear.bytes[memory.offset + offset] : 0xff),
      write: (offset, bytes) => {
        if (offset >= 0 && offset + bytes.length <= size) this.write(base + offset, bytes);
      },
      setWaitStates: (waitStates) => this.retime(memory, this.hasWaitStates ? waitStates : NO_WAIT),
    };
  }

  private retime(memory: Memory, waitStates: WaitStates): void {
    const { fetch, read, write } = memory.waitStates;
    if (fetch === waitStates.fetch && read === waitStates.read && write === waitStates.write) return;
    memory.waitStates = waitStates;
    this.onRetimed();
  }
}

function deviceAmong(devices: readonly PlacedDevice[], address: number, size: number): PlacedDevice | undefined {
  for (const device of devices) {
    if (address >= device.base && address + size <= device.base + device.size) return device;
  }
  return undefined;
}
