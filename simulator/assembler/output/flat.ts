/** Writes a linked program as Intel HEX or as a raw binary, which hold its bytes and nothing else. */

import { InputError } from '../../support/errors';
import { byteSize } from '../../support/format';
import { LIMITS } from '../limits';
import type { OutputSection } from '../link/layout';
import type { Program } from '../link/link';
import { addressOf } from '../section';

const RECORD_SIZE = 16;
const RecordType = { data: 0, end: 1, upperAddress: 4, entry: 5 };

function contentsOf({ sections }: Program): OutputSection[] {
  return sections.filter(({ flags, size }) => flags.isLoaded && flags.hasBytes && size > 0);
}

/** From the lowest address to the highest, with zeros between sections. */
export function binaryOf(program: Program): Uint8Array {
  const sections = contentsOf(program);
  const start = sections.at(0)?.address ?? 0;
  const size = (sections.at(-1)?.end ?? 0) - start;
  if (size > LIMITS.bytes / 2 && size > 2 * sections.reduce((sum, section) => sum + section.size, 0)) {
    throw new InputError(`code and data lie ${byteSize(size)} apart, which a binary would fill; write .elf or .hex`);
  }
  const image = new Uint8Array(size);
  for (const { bytes, address } of sections) image.set(bytes, address - start);
  return image;
}

export function intelHexOf(program: Program): Uint8Array {
  const records: string[] = [];
  const add = (type: number, offset: number, data: Iterable<number>): void => {
    const body = [...data];
    const bytes = [body.length, offset >> 8, offset & 0xff, type, ...body];
    const checksum = -bytes.reduce((sum, byte) => sum + byte, 0);
    records.push(
      `:${Buffer.of(...bytes, checksum)
        .toString('hex')
        .toUpperCase()}\n`,
    );
  };
  const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
  let upper = 0;
  for (const { bytes, address: start, end } of contentsOf(program)) {
    for (let address = start; address < end; ) {
      const next = Math.min(end, address - (address % RECORD_SIZE) + RECORD_SIZE);
      if (address >>> 16 !== upper) add(RecordType.upperAddress, 0, bigEndian(address).slice(0, 2));
      upper = address >>> 16;
      add(RecordType.data, address & 0xffff, bytes.subarray(address - start, next - start));
      address = next;
    }
  }
  if (program.entry) add(RecordType.entry, 0, bigEndian(addressOf(program.entry)));
  add(RecordType.end, 0, []);
  return Buffer.from(records.join(''));
}
