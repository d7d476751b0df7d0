/** Writes a linked program as an ELF executable with its symbols and debug sections. */

import { MAGIC, SHT_RISCV_ATTRIBUTES, SIZES } from '../../firmware/elf-format';
import { ByteWriter, paddingTo } from '../../support/byte-writer';
import { InputError } from '../../support/errors';
import { grouped } from '../../support/format';
import { anchorOf, type Expression, evaluate } from '../expression';
import type { OutputSection } from '../link/layout';
import type { Program } from '../link/link';
import { Fault } from '../problems';
import { addressOf, type Section } from '../section';
import type { AssemblySymbol } from '../symbols';
import { attributesOf } from './attributes';

const EXECUTABLE = 2;
const RISCV = 243;
const ABSOLUTE = 0xfff1;
const SectionType = { bytes: 1, symbols: 2, strings: 3, zeros: 8, attributes: SHT_RISCV_ATTRIBUTES };
const BINDINGS = { local: 0, global: 1, weak: 2 };
const TYPES = { object: 1, function: 2, tls: 6 };
const LARGEST_FILE_ALIGNMENT = 4096;
/** Section numbers have 16 bits, and those from 0xff00 are reserved. */
const MOST_SECTIONS = 65_000;

class Strings {
  readonly writer = new ByteWriter().u8(0);

  add(text: string): number {
    const { length } = this.writer;
    this.writer.string(text);
    return length;
  }
}

/** Has the fields whose width follows the class of the file. */
class ElfWriter extends ByteWriter {
  constructor(private readonly addressSize: number) {
    super();
  }

  wide(...values: (number | bigint)[]): this {
    for (const value of values) this.integer(value, this.addressSize);
    return this;
  }
}

export function elfOf(program: Program): Uint8Array {
  const is64 = program.xlen === 64;
  const sizes = SIZES[is64 ? 64 : 32];
  const sections = program.sections.filter(({ size, name }) => size > 0 || name === '.text');
  if (sections.length > MOST_SECTIONS) {
    const reason = `the program has ${grouped(sections.length)} sections, and the limit is ${grouped(MOST_SECTIONS)}`;
    throw new InputError(`${reason}; those with names such as .text.name and .data.name count as one`);
  }
  const isSegment = ({ flags, size }: OutputSection): boolean => flags.isLoaded && size > 0;
  const segments = sections.filter(isSegment);
  const file = new ByteWriter();
  const programHeaders = new ElfWriter(sizes.address);
  const sectionHeaders = new ElfWriter(sizes.address);
  const names = new Strings();
  file.skip(sizes.header + segments.length * sizes.segment);
  sectionHeaders.skip(sizes.section);

  for (const section of sections) {
    const { name, address, size, alignment, flags } = section;
    const { isLoaded, isCode, isWritable, isThreadLocal, hasBytes } = flags;
    const fileAlignment = Math.min(alignment, LARGEST_FILE_ALIGNMENT);
    const offset = file.alignTo(fileAlignment).length;
    if (hasBytes) file.append(section.bytes);
    const type = hasBytes ? SectionType.bytes : SectionType.zeros;
    const attributes =
      Number(isWritable) | (Number(isLoaded) << 1) | (Number(isCode) << 2) | (Number(isThreadLocal) << 10);
    sectionHeaders.u32(names.add(name), type).wide(attributes, address, offset, size).u32(0, 0).wide(alignment, 0);
    const permissions = Number(isCode) | (Number(isWritable) << 1) | 4;
    if (!isSegment(section)) continue;
    const extent = [offset, address, address, hasBytes ? size : 0, size];
    if (is64) programHeaders.u32(1, permissions).wide(...extent, fileAlignment);
    else programHeaders.u32(1, ...extent, permissions, fileAlignment);
  }

  const addTable = (name: number, type: number, { bytes }: ByteWriter, link = 0, info = 0, entrySize = 0): void => {
    sectionHeaders.u32(name, type).wide(0, 0, file.alignTo(sizes.address).length, bytes.length);
    sectionHeaders.u32(link, info).wide(entrySize ? sizes.address : 1, entrySize);
    file.append(bytes);
  };
  const { table, strings, locals } = symbolTable(program, sections, sizes);
  addTable(names.add('.symtab'), SectionType.symbols, table, sections.length + 2, locals, sizes.symbol);
  addTable(names.add('.strtab'), SectionType.strings, strings.writer);
  const attributes = attributesOf(program);
  if (attributes) addTable(names.add('.riscv.attributes'), SectionType.attributes, attributes);
  addTable(names.add('.shstrtab'), SectionType.strings, names.writer);

  const count = sectionHeaders.length / sizes.section;
  const usesCompressed = program.units.some(({ mayCompress }) => mayCompress);
  const entry = program.entry ? addressOf(program.entry) : (segments.at(0)?.address ?? 0);
  const header = new ElfWriter(sizes.address)
    .u8(...MAGIC, is64 ? 2 : 1, 1, 1)
    .alignTo(16)
    .u16(EXECUTABLE, RISCV);
  header
    .u32(1)
    .wide(entry, sizes.header, file.length + paddingTo(sizes.address, file.length))
    .u32(Number(usesCompressed));
  header.u16(sizes.header, sizes.segment, segments.length, sizes.section, count, count - 1);
  const { bytes } = file.alignTo(sizes.address).append(sectionHeaders.bytes);
  bytes.set(header.append(programHeaders.bytes).bytes);
  return bytes;
}

function symbolTable(
  { units, provided }: Program,
  sections: readonly OutputSection[],
  sizes: (typeof SIZES)[32 | 64],
): { table: ByteWriter; strings: Strings; locals: number } {
  const indices = new Map<Section, number>(sections.flatMap(({ parts }, at) => parts.map((part) => [part, at + 1])));
  const threadData = sections.find(({ flags }) => flags.isThreadLocal)?.address ?? 0;
  const own = units.flatMap(({ symbols }) => [...symbols.byName.values()]);
  const listed = [...own.filter((symbol) => symbol.isDefined && !symbol.linked && !symbol.isTemporary), ...provided];
  const table = new ElfWriter(sizes.address);
  const strings = new Strings();
  const add = ({ name, position, value, size, binding, type, functionSize }: AssemblySymbol): void => {
    const address = position ? BigInt(addressOf(position)) : valueIfAny(value);
    if (address === undefined) return;
    const section = (position ?? anchorOf(value as Expression)?.position)?.section;
    const isThreadLocal = section?.flags.isThreadLocal;
    const kind = isThreadLocal ? TYPES.tls : functionSize ? TYPES.function : type ? TYPES[type] : 0;
    const extent = [address - BigInt(isThreadLocal ? threadData : 0), functionSize ?? valueIfAny(size) ?? 0];
    table.u32(strings.add(name));
    if (sizes.address === 4) table.wide(...extent);
    table.u8((BINDINGS[binding] << 4) | kind, 0).u16((section && indices.get(section)) ?? ABSOLUTE);
    if (sizes.address === 8) table.wide(...extent);
  };
  table.skip(sizes.symbol);
  listed.filter(({ binding }) => binding === 'local').forEach(add);
  const locals = table.length / sizes.symbol;
  listed.filter(({ binding }) => binding !== 'local').forEach(add);
  return { table, strings, locals };
}

/** A symbol that nothing uses may be defined by one that does not exist. */
function valueIfAny(expression: Expression | undefined): bigint | undefined {
  try {
    return expression === undefined ? undefined : evaluate(expression);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
