/** A serial flash chip, a byte at a time, with the commands that all makes share. Programming takes no time. */

import type { ControlledMemory } from '../board/device';

const Command = {
  program: 0x02,
  read: 0x03,
  disable: 0x04,
  status: 0x05,
  enable: 0x06,
  fastRead: 0x0b,
  erase4K: 0x20,
  erase32K: 0x52,
  identify: 0x9f,
  erase64K: 0xd8,
};
/** By command, the bytes that it erases. */
const ERASES: Readonly<Record<number, number>> = {
  [Command.erase4K]: 0x1000,
  [Command.erase32K]: 0x8000,
  [Command.erase64K]: 0x10000,
};
const WRITE_ENABLED = 0x02;
const PAGE = 256;
const ADDRESS_BYTES = 3;

export class SpiFlash {
  /** `count` is the bytes since it was selected. */
  readonly state = { count: 0, command: 0, address: 0, status: 0 };

  /** `start` is the address in the chip at which the memory begins. */
  constructor(
    private readonly memory: ControlledMemory,
    private readonly identity: readonly number[],
    private readonly start = 0,
  ) {}

  /** The byte that it sends while it receives the next. */
  get output(): number {
    const { count, command, address, status } = this.state;
    if (count === 0) return 0xff;
    if (command === Command.status) return status;
    if (command === Command.identify) return this.identity[count - 1] ?? 0;
    return this.isReading ? this.memory.read(address - this.start) : 0;
  }

  receive(byte: number): void {
    const { state, memory } = this;
    if (state.count === 0) Object.assign(state, { command: byte, address: 0 });
    else if (state.count <= ADDRESS_BYTES) state.address = (state.address << 8) | byte;
    else if (this.isReading) state.address++;
    else if (state.command === Command.program && state.status & WRITE_ENABLED) {
      const offset = state.address - this.start;
      memory.write(offset, Uint8Array.of(memory.read(offset) & byte));
      state.address = (state.address & -PAGE) | ((state.address + 1) % PAGE);
    }
    state.count++;
  }

  deselect(): void {
    const { state } = this;
    if (state.count === 0) return;
    const erased = state.count > ADDRESS_BYTES && state.status & WRITE_ENABLED ? ERASES[state.command] : undefined;
    if (erased) this.memory.write((state.address & -erased) - this.start, new Uint8Array(erased).fill(0xff));
    if (state.command === Command.enable) state.status |= WRITE_ENABLED;
    else if (erased || state.command === Command.program || state.command === Command.disable)
      state.status &= ~WRITE_ENABLED;
    state.count = 0;
  }

  private get isReading(): boolean {
    const { count, command } = this.state;
    return command === Command.read ? count > ADDRESS_BYTES : command === Command.fastRead && count > ADDRESS_BYTES + 1;
  }
}
