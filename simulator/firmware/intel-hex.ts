/** Reads Intel HEX. */

import { InputError } from '../support/errors';
import { hex } from '../support/format';
import { type Image, rangeOf, type Segment } from './image';

const Record = { data: 0, end: 1, segmentBase: 2, segmentStart: 3, linearBase: 4, linearStart: 5 } as const;
/** The bytes of data that each type of record but the first has. */
const LENGTHS = [undefined, 0, 2, 4, 2, 4];

export function parseIntelHex(text: string, file: string): Image {
  const runs: { address: number; end: number; line: number; parts: Uint8Array[] }[] = [];
  let base = 0;
  let entry: number | undefined;
  let hasEnded = false;
  const lines = text.split('\n');
  for (const [index, untrimmed] of lines.entries()) {
    // DOS tools end a text file with Ctrl-Z.
    const record = untrimmed.replaceAll('\x1a', '').trim();
    if (record === '') continue;
    const line = index + 1;
    const { type, offset, data } = parseRecord(record, (reason) => new InputError(reason, { file, line }));
    // Files that were joined together have an end record in the middle.
    hasEnded = type === Record.end;
    if (type === Record.end) base = 0;
    else if (type === Record.segmentBase) base = data.readUInt16BE() * 16;
    else if (type === Record.linearBase) base = data.readUInt16BE() * 0x10000;
    else if (type === Record.segmentStart) entry ??= data.readUInt16BE() * 16 + data.readUInt16BE(2);
    else if (type === Record.linearStart) entry ??= data.readUInt32BE();
    else if (data.length > 0) {
      const address = base + offset;
      if (runs.at(-1)?.end !== address) runs.push({ address, end: address, line, parts: [] });
      const run = runs[runs.length - 1];
      run.parts.push(data);
      run.end += data.length;
    }
  }
  if (!hasEnded) {
    const line = lines.findLastIndex((each) => each.trim() !== '') + 1 || undefined;
    throw new InputError('the HEX file is truncated: it has no end-of-file record (:00000001FF)', { file, line });
  }
  if (runs.length === 0) throw new InputError('this HEX file has nothing to load', { file });
  const segments = runs.map(
    ({ address, end, line, parts }): Segment => ({
      name: `the data from line ${line}`,
      address,
      bytes: Buffer.concat(parts),
      size: end - address,
    }),
  );
  return { segments, entry, code: segments.map(rangeOf) };
}

function parseRecord(record: string, error: (reason: string) => Error): { type: number; offset: number; data: Buffer } {
  if (!record.startsWith(':')) throw error('an Intel HEX record starts with ":"');
  if (/[^0-9a-f]/i.test(record.slice(1))) throw error('this record has a character that is not a hexadecimal digit');
  const bytes = Buffer.from(record.slice(1), 'hex');
  const expected = 2 * (5 + (bytes.at(0) ?? 0));
  if (record.length - 1 !== expected)
    throw error(`this record has ${record.length - 1} digits, but its length needs ${expected}`);
  const checksum = -bytes.subarray(0, -1).reduce((sum, byte) => sum + byte, 0) & 0xff;
  if (checksum !== bytes.at(-1)) {
    throw error(`the checksum is ${hex(bytes[bytes.length - 1], 2)}, but the record's bytes give ${hex(checksum, 2)}`);
  }
  const type = bytes[3];
  if (type >= LENGTHS.length) throw error(`${hex(type, 2)} is not a type of record`);
  if (type !== Record.data && bytes[0] !== LENGTHS[type])
    throw error(`a record of type ${type} has ${LENGTHS[type]} bytes of data`);
  return { type, offset: bytes.readUInt16BE(1), data: bytes.subarray(4, -1) };
}
