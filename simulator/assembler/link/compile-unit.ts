/** Describes a file of assembly as a DWARF 5 compilation unit, in which labelled data are variables with types. */

import { resolve } from 'node:path';
import { ASSEMBLY_LANGUAGE } from '../../firmware/dwarf/constants';
import { ByteWriter } from '../../support/byte-writer';
import { addressOf, type Position } from '../section';
import type { Contents, Unit } from '../unit';

const Code = { unit: 1, baseType: 2, array: 3, count: 4, variable: 5 } as const;
const NAME = [0x03, 0x08];
const TYPE = [0x49, 0x13];

/** Each has its code, its tag, whether it has children, and pairs of an attribute and a form. */
export const ABBREVIATIONS = Uint8Array.from(
  [
    // The line table, the base address, the ranges, the name, the folder, the producer and the language.
    [Code.unit, 0x11, 1, 0x10, 0x17, 0x11, 0x01, 0x55, 0x17, ...NAME, 0x1b, 0x08, 0x25, 0x08, 0x13, 0x05],
    // The size and the encoding follow the name.
    [Code.baseType, 0x24, 0, ...NAME, 0x0b, 0x0b, 0x3e, 0x0b],
    [Code.array, 0x01, 1, ...TYPE],
    [Code.count, 0x21, 0, 0x37, 0x0f],
    // Whether it is global, and its location, follow the type.
    [Code.variable, 0x34, 0, ...NAME, ...TYPE, 0x3f, 0x0c, 0x02, 0x18],
  ]
    .flatMap((abbreviation) => [...abbreviation, 0, 0])
    .concat(0),
);

/** Where the unit refers to other sections. */
export function referencesIn({ xlen }: Unit): Record<'abbreviations' | 'lines' | 'ranges', number> {
  return { abbreviations: 8, lines: 13, ranges: 17 + xlen / 8 };
}

const ADDRESS_OPERATION = 0x03;
const ENCODINGS = { integer: 5, float: 4, text: 8 };
const NAMES = {
  integer: { 1: 'byte', 2: 'half', 4: 'word', 8: 'dword' },
  float: { 4: 'float', 8: 'double' },
  text: { 1: 'char' },
};

export function compileUnit({ source, variables, xlen }: Unit): Uint8Array {
  const addressSize = xlen / 8;
  const writer = new ByteWriter();
  const baseTypes = new Map<string, number>();
  const baseTypeOf = ({ kind, size }: Contents): number => {
    const name = (NAMES[kind] as Record<number, string>)[size];
    const offset = baseTypes.get(name) ?? writer.length;
    if (!baseTypes.has(name)) writer.u8(Code.baseType).string(name).u8(size, ENCODINGS[kind]);
    baseTypes.set(name, offset);
    return offset;
  };
  const arrayOf = (element: number, count: number): number => {
    const offset = writer.length;
    writer.u8(Code.array).u32(element).u8(Code.count).leb(count).u8(0);
    return offset;
  };
  return writer.counted(() => {
    writer.u16(5).u8(1, addressSize).u32(0).u8(Code.unit).u32(0).integer(0, addressSize).u32(0);
    writer.string(resolve(source.file)).string(resolve('.')).string('Hartbeat').u16(ASSEMBLY_LANGUAGE);
    for (const { label, contents, end } of variables) {
      const address = addressOf(label.position as Position);
      const count = Math.floor((addressOf(end) - address) / contents.size);
      if (count < 1 || label.linked) continue;
      const type = count === 1 ? baseTypeOf(contents) : arrayOf(baseTypeOf(contents), count);
      writer.u8(Code.variable).string(label.name).u32(type);
      writer.u8(Number(label.binding !== 'local'), 1 + addressSize, ADDRESS_OPERATION).integer(address, addressSize);
    }
    writer.u8(0);
  }).bytes;
}
