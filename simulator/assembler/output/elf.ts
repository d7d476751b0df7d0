/** Writes a linked program as an ELF executable with its symbols and debug sections. */

import { ByteWriter, paddingTo } from '../../support/byte-writer';
import { anchorOf, type Expression, evaluate } from '../expression';
import type { OutputSection } from '../link/layout';
import type { Program } from '../link/link';
import { Fault } from '../problems';
import { addressOf, type Section } from '../section';
import type { AssemblySymbol } from '../symbols';

const IDENTITY = [0x7f, 0x45, 0x4c, 0x46, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0];
const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const SECTION_HEADER_SIZE = 40;
const SYMBOL_SIZE = 16;
const EXECUTABLE = 2;
const RISCV = 243;
const ABSOLUTE = 0xfff1;
const SectionType = { bytes: 1, symbols: 2, strings: 3, zeros: 8 };
const BINDINGS = { local: 0, global: 1, weak: 2 };
const TYPES = { object: 1, function: 2, tls: 6 };
const LARGEST_FILE_ALIGNMENT = 4096;

class Strings {
  readonly writer = new ByteWriter().u8(0);

  add(text: string): number {
    const { length } = this.writer;
    this.writer.string(text);
    return length;
  }
}

export function elfOf(program: Program): Uint8Array {
  const sections = program.sections.filter(({ size, name }) => size > 0 || name === '.text');
  const segments = sections.filter(({ flags, size }) => flags.isLoaded && size > 0);
  const file = new ByteWriter();
  const programHeaders = new ByteWriter();
  const sectionHeaders = new ByteWriter();
  const names = new Strings();
  file.skip(HEADER_SIZE + segments.length * PROGRAM_HEADER_SIZE);
  sectionHeaders.skip(SECTION_HEADER_SIZE);

  for (const section of sections) {
    const { name, address, size, alignment, flags } = section;
    const { isLoaded, isCode, isWritable, isThreadLocal, hasBytes } = flags;
    const fileAlignment = Math.min(alignment, LARGEST_FILE_ALIGNMENT);
    const offset = file.alignTo(fileAlignment).length;
    if (hasBytes) file.append(section.bytes);
    const type = hasBytes ? SectionType.bytes : SectionType.zeros;
    const attributes =
      Number(isWritable) | (Number(isLoaded) << 1) | (Number(isCode) << 2) | (Number(isThreadLocal) << 10);
    sectionHeaders.u32(names.add(name), type, attributes, address, offset, size, 0, 0, alignment, 0);
    const permissions = Number(isCode) | (Number(isWritable) << 1) | 4;
    if (segments.includes(section))
      programHeaders.u32(1, offset, address, address, hasBytes ? size : 0, size, permissions, fileAlignment);
  }

  const addTable = (name: number, type: number, { bytes }: ByteWriter, link = 0, info = 0, entrySize = 0): void => {
    sectionHeaders.u32(
      name,
      type,
      0,
      0,
      file.alignTo(4).length,
      bytes.length,
      link,
      info,
      entrySize ? 4 : 1,
      entrySize,
    );
    file.append(bytes);
  };
  const { table, strings, locals } = symbolTable(program, sections);
  addTable(names.add('.symtab'), SectionType.symbols, table, sections.length + 2, locals, SYMBOL_SIZE);
  addTable(names.add('.strtab'), SectionType.strings, strings.writer);
  addTable(names.add('.shstrtab'), SectionType.strings, names.writer);

  const count = sections.length + 4;
  const usesCompressed = program.units.some(({ mayCompress }) => mayCompress);
  const entry = program.entry ? addressOf(program.entry) : (segments.at(0)?.address ?? 0);
  const header = new ByteWriter().u8(...IDENTITY).u16(EXECUTABLE, RISCV);
  header.u32(1, entry, HEADER_SIZE, file.length + paddingTo(4, file.length), Number(usesCompressed));
  header.u16(HEADER_SIZE, PROGRAM_HEADER_SIZE, segments.length, SECTION_HEADER_SIZE, count, count - 1);
  const { bytes } = file.alignTo(4).append(sectionHeaders.bytes);
  bytes.set(header.append(programHeaders.bytes).bytes);
  return bytes;
}

function symbolTable(
  { units, provided }: Program,
  sections: readonly OutputSection[],
): { table: ByteWriter; strings: Strings; locals: number } {
  const indices = new Map<Section, number>(sections.flatMap(({ parts }, at) => parts.map((part) => [part, at + 1])));
  const threadData = sections.find(({ flags }) => flags.isThreadLocal)?.address ?? 0;
  const own = units.flatMap(({ symbols }) => [...symbols.byName.values()]);
  const listed = [...own.filter((symbol) => symbol.isDefined && !symbol.linked && !symbol.isTemporary), ...provided];
  const table = new ByteWriter();
  const strings = new Strings();
  const add = ({ name, position, value, size, binding, type, functionSize }: AssemblySymbol): void => {
    const address = position ? addressOf(position) : valueIfAny(value);
    if (address === undefined) return;
    const section = (position ?? anchorOf(value as Expression)?.position)?.section;
    const isThreadLocal = section?.flags.isThreadLocal;
    const kind = isThreadLocal ? TYPES.tls : functionSize ? TYPES.function : type ? TYPES[type] : 0;
    table.u32(strings.add(name), address - (isThreadLocal ? threadData : 0), functionSize ?? valueIfAny(size) ?? 0);
    table.u8((BINDINGS[binding] << 4) | kind, 0).u16((section && indices.get(section)) ?? ABSOLUTE);
  };
  table.skip(SYMBOL_SIZE);
  listed.filter(({ binding }) => binding === 'local').forEach(add);
  const locals = table.length / SYMBOL_SIZE;
  listed.filter(({ binding }) => binding !== 'local').forEach(add);
  return { table, strings, locals };
}

/** A symbol that nothing uses may be defined by one that does not exist. */
function valueIfAny(expression: Expression | undefined): number | undefined {
  try {
    return expression === undefined ? undefined : Number(BigInt.asUintN(32, evaluate(expression)));
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
