/** Adds what a debugger needs to the linked files: line tables, a compilation unit for each, and call frames. */

import { SP } from '../../isa/register-names';
import { ByteWriter } from '../../support/byte-writer';
import { usualFlags } from '../context';
import { DATA_ALIGNMENT } from '../directives/call-frames';
import { addressOf, Section } from '../section';
import type { Unit } from '../unit';
import { ABBREVIATIONS, compileUnit, referencesIn } from './compile-unit';
import { markFunctions } from './functions';
import { compiledLines, ownLines } from './line-table';

const RANGE_BY_LENGTH = 7;
const RANGES_HEADER_SIZE = 12;
const ADVANCE_BY_WORD = 0x04;
const DEFINE_FRAME = 0x0c;

/** A reference from one debug section to another, which is written once they have their places. */
export interface Crossing {
  readonly section: Section;
  readonly offset: number;
  readonly target: Section;
  readonly addend: number;
}

/** The code has to have its addresses. */
export function addDebugInfo(unit: Unit): Crossing[] {
  const add = (name: string, bytes: Uint8Array): Section => {
    const section = new Section(name, usualFlags(name), unit.sections[0].span);
    unit.sections.push(section);
    section.known.append(bytes);
    section.length = bytes.length;
    return section;
  };
  const has = (name: string): boolean => unit.sections.some((section) => section.name === name && section.length > 0);
  const crossings = addCallFrames(unit, add);
  markFunctions(unit);
  // A compiler's unit refers to its own empty .debug_line, and the table comes straight after that.
  const isCompiled = unit.numberedFiles.size > 0;
  if (has('.debug_line') || (!isCompiled && unit.instructions.length + unit.variables.length === 0)) return crossings;
  const lines = add('.debug_line', isCompiled ? compiledLines(unit) : ownLines(unit));
  if (has('.debug_info')) return crossings;

  const abbreviations = add('.debug_abbrev', ABBREVIATIONS);
  const ranges = add('.debug_rnglists', codeRanges(unit));
  const section = add('.debug_info', compileUnit(unit));
  const references = referencesIn(unit);
  return [
    ...crossings,
    { section, offset: references.abbreviations, target: abbreviations, addend: 0 },
    { section, offset: references.lines, target: lines, addend: 0 },
    { section, offset: references.ranges, target: ranges, addend: RANGES_HEADER_SIZE },
  ];
}

function codeRanges({ instructions, xlen }: Unit): Uint8Array {
  const writer = new ByteWriter();
  return writer.counted(() => {
    writer
      .u16(5)
      .u8(xlen / 8, 0)
      .u32(0);
    for (const { address, size, flags } of new Set(instructions.map(({ section }) => section))) {
      if (flags.isLoaded)
        writer
          .u8(RANGE_BY_LENGTH)
          .integer(address, xlen / 8)
          .leb(size);
    }
    writer.u8(0);
  }).bytes;
}

function addCallFrames({ callFrames, xlen }: Unit, add: (name: string, bytes: Uint8Array) => Section): Crossing[] {
  if (callFrames.length === 0) return [];
  const writer = new ByteWriter();
  const addressSize = xlen / 8;
  const commonReferences: { offset: number; addend: number }[] = [];
  const commons = new Map<number, number>();
  for (const column of new Set(callFrames.map(({ returnColumn }) => returnColumn))) {
    commons.set(column, writer.length);
    writer.counted(() =>
      writer.u32(-1).u8(3, 0, 1).leb(DATA_ALIGNMENT, true).leb(column).u8(DEFINE_FRAME, SP, 0).alignTo(addressSize),
    );
  }
  for (const { start, end, returnColumn, rules } of callFrames) {
    if (end?.section !== start.section) continue;
    writer.counted(() => {
      let address = addressOf(start);
      commonReferences.push({ offset: writer.length, addend: commons.get(returnColumn) ?? 0 });
      writer
        .u32(0)
        .integer(address, addressSize)
        .integer(addressOf(end) - address, addressSize);
      for (const { position, bytes } of rules) {
        if (addressOf(position) > address) writer.u8(ADVANCE_BY_WORD).u32(addressOf(position) - address);
        address = Math.max(address, addressOf(position));
        writer.append(bytes);
      }
      writer.alignTo(addressSize);
    });
  }
  const section = add('.debug_frame', writer.bytes);
  return commonReferences.map((reference) => ({ ...reference, section, target: section }));
}
