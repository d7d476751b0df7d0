/** A board's address map: which memory or device answers at an address. */

import { byteSize, hex } from '../support/format';
import type { LinearMemory } from '../support/linear-memory';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { type Board, modelOf, sizeOfDevice } from './board';
import type { ControlledMemory, Device, WaitStates, Wiring } from './device';
import { PlacedDevice } from './placed-device';
import type { Signal } from './signals';
import { devicesForSvd } from './svd/named-registers';

interface Range {
  readonly name: string;
  readonly base: number;
  readonly size: number;
}

export interface Memory extends Range {
  /** Where its first byte lies in the linear memory. */
  readonly offset: number;
  readonly isReadOnly: boolean;
  /** `onRetimed` is called when they change. */
  waitStates: WaitStates;
}

const NO_WAIT: WaitStates = { fetch: 0, read: 0, write: 0 };

export class Bus {
  readonly memories: readonly Memory[];
  /** Those with a model come first, and hide an SVD file's registers. */
  readonly devices: readonly PlacedDevice[];
  onRetimed: () => void = () => {};
  /** Changes memory so that the engines notice. */
  write: (address: number, bytes: Uint8Array) => void = () => {};
  /** Receives the devices' interrupt lines, if no device of the board does. */
  setInterrupt: NonNullable<Device['setInterrupt']> = () => {};
  /** Those lines, by number. */
  readonly lines = new Map<number, Signal>();
  private readonly controller: Device | undefined;
  private readonly resets: Restore[];

  constructor(
    board: Board,
    private readonly linear: LinearMemory,
    wiring: Wiring,
    /** False for a core that is defined to wait for nothing. */
    private readonly hasWaitStates: boolean,
  ) {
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
    this.devices = [...modelled, ...devicesForSvd(board, (address) => rangeAt(modelled, address, 1) !== undefined)];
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
  nextSource(): number {
    return this.controller?.nextSource?.() ?? 0;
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

  /** The map on one line, for messages. */
  describe(): string {
    const memories = this.memories.map(
      ({ name, base, size }) => `${name} at ${hex(base)} to ${hex(base + size - 1)} (${byteSize(size)})`,
    );
    const devices = this.devices.map(({ name, base }) => `${name} at ${hex(base)}`);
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
    const device = model.create({ ...wiring, name, options, interrupt, flash: flash && this.controlled(flash) });
    return new PlacedDevice(
      name,
      Number(base),
      sizeOfDevice(entry),
      device,
      this.hasWaitStates ? waitStates : 0,
      model.description,
    );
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

const MOST_LISTED = 6;

function rangeAt<Found extends Range>(ranges: readonly Found[], address: number, size: number): Found | undefined {
  for (const range of ranges) {
    if (address >= range.base && address + size <= range.base + range.size) return range;
  }
  return undefined;
}
