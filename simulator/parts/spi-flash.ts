/** A serial flash chip with the commands that all makes share. Programming takes no time. */

import { definePart } from '../board/part-model';
import { attachSpi, type SpiTarget } from '../board/ports/spi';
import { flag, listOf, text, whole } from '../support/schema';
import { ERASED, PagedBytes } from './paged-bytes';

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

const LARGEST = 2 ** (8 * ADDRESS_BYTES);

/** By the address in the chip. */
type Contents = Pick<PagedBytes, 'read' | 'write'>;

export const SPI_FLASH = definePart({
  description: 'SPI flash',
  pins: ['cs', 'sck', 'mosi', 'miso'],
  options: {
    size: whole(2 ** 16, LARGEST, 'In bytes, a power of two. By default that of its memory, or else 16 MiB.'),
    id: {
      ...listOf(whole(0, 255, 'A byte.'), 'The manufacturer and the type that command 0x9f gives before the size.', 2),
      default: [0xef, 0x40],
    },
    memory: {
      ...text('A memory of the board that holds its contents. Without one it starts erased.'),
      names: 'memory',
    },
    keepsAddresses: flag("That memory lies in the chip at the memory's own address, and not at 0."),
  },
  refusalOf({ size = LARGEST, id, memory, keepsAddresses }) {
    if (!Number.isInteger(Math.log2(size))) return '"size" must be a power of two';
    if (keepsAddresses && memory === undefined) return '"keepsAddresses" needs a "memory"';
    return id.length === 2 ? undefined : '"id" must have two bytes';
  },
  create({ pins, options, memoryNamed }) {
    const memory = memoryNamed(options.memory);
    const start = memory && options.keepsAddresses ? memory.base : 0;
    const sizeCode = Math.ceil(Math.log2(options.size ?? (memory ? start + memory.size : LARGEST)));
    const own = new PagedBytes();
    const wrapped = (address: number): number => address % 2 ** sizeCode;
    const contents: Contents = {
      read: (address) => (memory ?? own).read(wrapped(address) - start),
      write: (address, bytes) => (memory ?? own).write(wrapped(address) - start, bytes),
    };
    const flash = new SpiFlash(contents, [...options.id, sizeCode]);
    attachSpi(pins, flash);
    return { states: [flash.state], save: () => own.save() };
  },
});

class SpiFlash implements SpiTarget {
  /** `count` is the bytes since it was selected. */
  readonly state = { count: 0, command: 0, address: 0, status: 0 };

  constructor(
    private readonly contents: Contents,
    private readonly identity: readonly number[],
  ) {}

  output(): number {
    const { count, command, address, status } = this.state;
    if (count === 0) return 0xff;
    if (command === Command.status) return status;
    if (command === Command.identify) return this.identity[count - 1] ?? 0;
    return this.isReading ? this.contents.read(address) : 0;
  }

  receive(byte: number): void {
    const { state, contents } = this;
    if (state.count === 0) Object.assign(state, { command: byte, address: 0 });
    else if (state.count <= ADDRESS_BYTES) state.address = (state.address << 8) | byte;
    else if (this.isReading) state.address++;
    else if (state.command === Command.program && state.status & WRITE_ENABLED) {
      contents.write(state.address, Uint8Array.of(contents.read(state.address) & byte));
      state.address = (state.address & -PAGE) | ((state.address + 1) % PAGE);
    }
    state.count++;
  }

  deselect(): void {
    const { state } = this;
    if (state.count === 0) return;
    const erased = state.count > ADDRESS_BYTES && state.status & WRITE_ENABLED ? ERASES[state.command] : undefined;
    if (erased) this.contents.write(state.address & -erased, new Uint8Array(erased).fill(ERASED));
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
