/**
 * How a store to the in-memory device carries a command: half of it in the address, and half in the data. Mambu, Charles
 * and Kooli (2021, 2022) name these fields. Their positions and the opcodes are Hartbeat's own.
 */

import { bitsIn } from '../../../board/registers';

/** From the device's base, where its rows lie. */
export const Offset = { patterns: 0x10000, registers: 0x10080, commands: 1 << 26 } as const;
export const WINDOW_SIZE = 2 * Offset.commands;
export const PATTERNS = 16;
export const DEFAULT_SHAPE = { rows: 512, rowBytes: 16 } as const;

/** The lowest bit of each field of the address, and of the data. */
export const AddressField = { target: 2, size: 18, opcode: 20 } as const;
export const DataField = { second: 16, destinationStride: 14, pattern: 28 } as const;

export const TransferOpcode = { setr: 1, setw: 2, read0: 3, read1: 4, write0: 5, write1: 6, wait: 7 } as const;

export interface Command {
  readonly opcode: number;
  /** The bytes of a lane or an element. The encoding also allows 8, which no command takes. */
  readonly size: number;
  /** A row, a width or a count. */
  readonly target: number;
  /** Unsigned, and its low and high half. */
  readonly data: number;
  readonly first: number;
  readonly second: number;
}

export function decodeCommand(offset: number, data: number): Command {
  return {
    opcode: bitsIn(offset, 25, AddressField.opcode),
    size: 1 << bitsIn(offset, AddressField.opcode - 1, AddressField.size),
    target: bitsIn(offset, AddressField.size - 1, AddressField.target),
    data: data >>> 0,
    first: bitsIn(data, DataField.second - 1, 0),
    second: data >>> DataField.second,
  };
}
