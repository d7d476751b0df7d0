/** One transfer between an array in memory and the rows: a strided stream for each point of a stencil. */

import type { DeviceContext, ReachedMemory } from '../../../board/device-model';
import { bitsIn } from '../../../board/registers';
import { hex } from '../../../support/format';
import { type Command, DataField } from './encoding';
import type { Rows } from './rows';

/** What `setr` and `read0` have latched, or `setw` and `write0`. The width and the column count elements. */
export interface Latched {
  readonly base: number | undefined;
  readonly width: number;
  readonly row: number;
  readonly line: number;
  readonly column: number;
}

export interface Transfer {
  readonly isWrite: boolean;
  readonly memory: ReachedMemory;
  /** For each line of the stencil, the address of the first element of each of its streams. */
  readonly lines: readonly (readonly number[])[];
  /** The elements of a stream, and the bytes of each. */
  readonly count: number;
  readonly size: number;
  /** In bytes, from one element to the next. */
  readonly memoryStep: number;
  readonly rowStep: number;
  readonly firstRow: number;
  readonly rowsOfStream: number;
  readonly rowCount: number;
}

export interface TransferRequest {
  readonly isWrite: boolean;
  readonly command: Command;
  readonly latched: Latched;
  /** The bytes of all the patterns. */
  readonly patterns: Uint8Array;
}

/** The mask of pattern 0, which is the centre alone. */
const CENTRE = Uint8Array.of(0, 0, 0, 0x08, 0, 0, 0, 0);

/** The transfer that `read1` or `write1` asks for, or why it cannot be made. */
export function planTransfer(
  { isWrite, command, latched, patterns }: TransferRequest,
  rows: Rows,
  memoryAt: DeviceContext['memoryAt'],
): Transfer | string {
  const { size, target: count, data } = command;
  const sourceStride = bitsIn(data, DataField.destinationStride - 1, 0);
  const destinationStride = bitsIn(data, DataField.pattern - 1, DataField.destinationStride);
  const pattern = data >>> DataField.pattern;
  const [memoryStride, rowStride] = isWrite ? [destinationStride, sourceStride] : [sourceStride, destinationStride];
  if (latched.base === undefined) return `no ${isWrite ? 'setw' : 'setr'} has named an array`;
  if (size > 4) return 'elements have 8, 16 or 32 bits, and not 64';
  if (count === 0) return 'its count is 0';
  if (rowStride === 0 || destinationStride === 0) return 'only the source stride of a read may be 0';
  if (isWrite && pattern !== 0) return `it names pattern ${pattern}, and only a read takes a pattern`;

  const centre = latched.base + size * (latched.line * latched.width + latched.column);
  const mask = pattern === 0 ? CENTRE : patterns.subarray(8 * pattern, 8 * pattern + 8);
  const lines = streamsOf(mask, centre, size * latched.width, size);
  const starts = lines.flat();
  if (starts.length === 0) return `pattern ${pattern} has no bit set`;
  const [memoryStep, rowStep] = [size * memoryStride, size * rowStride];
  const rowsOfStream = Math.ceil(((count - 1) * rowStep + size) / rows.bytes);
  const rowCount = rowsOfStream * starts.length;
  const refusal = rows.refusalOf(latched.row + rowCount - 1);
  if (refusal) return refusal;

  const [start, end] = [Math.min(...starts), Math.max(...starts) + (count - 1) * memoryStep + size];
  if (start < 0) return 'its stencil reaches below address 0';
  const memory = memoryAt(start, end - start);
  if (!memory) return `no memory holds all of ${hex(start)} to ${hex(end - 1)}`;
  if (isWrite && memory.isReadOnly) return `${hex(start)} is in ${memory.name}, which is read-only`;
  return { isWrite, memory, lines, count, size, memoryStep, rowStep, firstRow: latched.row, rowsOfStream, rowCount };
}

/** Bit `b` of byte `k` is the point 3 - k lines below the centre and 3 - b columns to its right. They come in reading order. */
function streamsOf(mask: Uint8Array, centre: number, lineBytes: number, size: number): number[][] {
  const lines: number[][] = [];
  for (let byte = 7; byte >= 0; byte--) {
    if (mask[byte] === 0) continue;
    const bits = [7, 6, 5, 4, 3, 2, 1, 0].filter((bit) => mask[byte] & (1 << bit));
    lines.push(bits.map((bit) => centre + (3 - byte) * lineBytes + (3 - bit) * size));
  }
  return lines;
}

/** Whether any of its elements has one of the `length` bytes at an address. */
export function touches({ lines, count, size, memoryStep }: Transfer, address: number, length: number): boolean {
  return lines.flat().some((start) => {
    const index = memoryStep === 0 ? 0 : Math.max(0, Math.floor((address - start - size) / memoryStep) + 1);
    const element = start + index * memoryStep;
    return index < count && element < address + length && element + size > address;
  });
}

/** The aligned words of memory that it accesses. The streams of one line share theirs, and copy them among the rows. */
export function wordsOf({ lines, count, size, memoryStep }: Transfer): number {
  let total = 0;
  for (const starts of lines) {
    const words = new Set<number>();
    for (const start of starts) {
      for (let index = 0, at = start; index < count; index++, at += memoryStep)
        words.add(at >>> 2).add((at + size - 1) >>> 2);
    }
    total += words.size;
  }
  return total;
}

/** A read clears the bytes of its rows that no element lands on, so a destination stride widens the elements. */
export function move(transfer: Transfer, rows: Rows): void {
  const { isWrite, memory, lines, count, size, memoryStep, rowStep, firstRow, rowsOfStream, rowCount } = transfer;
  const { contents, bytes } = rows;
  if (!isWrite) {
    contents.fill(0, firstRow * bytes, (firstRow + rowCount) * bytes);
    rows.noteLanes(firstRow, rowCount, rowStep === 2 || rowStep === 4 ? rowStep : size);
  }
  for (const [stream, start] of lines.flat().entries()) {
    const first = (firstRow + stream * rowsOfStream) * bytes;
    const array = memory.read(start, (count - 1) * memoryStep + size);
    for (let index = 0; index < count; index++) {
      const [inRows, inArray] = [first + index * rowStep, index * memoryStep];
      if (isWrite) memory.write(start + inArray, contents.subarray(inRows, inRows + size));
      else for (let byte = 0; byte < size; byte++) contents[inRows + byte] = array[inArray + byte];
    }
  }
}
