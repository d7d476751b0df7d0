/** Writes a file's line table (DWARF 5, 6.2), from its `.loc` directives or from its own lines. */

import { resolve } from 'node:path';
import { ByteWriter } from '../../support/byte-writer';
import { addressOf, type Section } from '../section';
import type { SourceText } from '../source/text';
import { type SourceRow, type Unit, writtenAt } from '../unit';

const Opcode = { copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, setColumn: 5, negateStatement: 6, prologueEnd: 10 };
const Extended = { endSequence: 1, setAddress: 2 };
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const LINE_BASE = -5;
const LINE_RANGE = 14;
const PATH_AS_STRING = [1, 0x08];
const DIRECTORY_AS_NUMBER = [2, 0x0f];

/** The lines that a compiler gave. */
export function compiledLines(unit: Unit): Uint8Array {
  const last = [...unit.numberedFiles.keys()].reduce((a, b) => Math.max(a, b), 0);
  const first = unit.numberedFiles.get(1) ?? unit.source.file;
  // No row refers to a number that was skipped. A name from the source could be of any length, so it is not repeated.
  const nameOf = (number: number): string =>
    unit.numberedFiles.get(number) ?? (number === 0 ? first : unit.source.file);
  const files = Array.from({ length: last + 1 }, (_, number) => nameOf(number));
  return lineTable(unit.directory ?? resolve('.'), files, unit.rows, unit.xlen / 8);
}

/** A macro's instructions all lie on the line that uses it, so that one step passes them. */
export function ownLines(unit: Unit): Uint8Array {
  const numbers = new Map<SourceText, number>([[unit.source, 1]]);
  const rows: SourceRow[] = [];
  for (const placed of unit.instructions) {
    const { source, start } = writtenAt(placed);
    const file = numbers.get(source) ?? numbers.size + 1;
    numbers.set(source, file);
    const line = source.lineAt(start) + 1;
    const last = rows.at(-1);
    if (last?.line === line && last.file === file && last.position.section === placed.section) continue;
    rows.push({ position: placed, file, line, column: 0, isStatement: true, endsPrologue: false });
  }
  const files = [unit.source, ...numbers.keys()].map(({ file }) => resolve(file));
  return lineTable(resolve('.'), files, rows, unit.xlen / 8);
}

function lineTable(
  directory: string,
  files: readonly string[],
  rows: readonly SourceRow[],
  addressSize: number,
): Uint8Array {
  const writer = new ByteWriter();
  const sequences = new Map<Section, SourceRow[]>();
  for (const row of rows) {
    const sequence = sequences.get(row.position.section) ?? [];
    sequences.set(row.position.section, sequence);
    sequence.push(row);
  }
  return writer.counted(() => {
    writer.u16(5).u8(addressSize, 0);
    writer.counted(() => {
      writer.u8(1, 1, 1, LINE_BASE, LINE_RANGE, OPERAND_COUNTS.length + 1, ...OPERAND_COUNTS);
      writer.u8(1, ...PATH_AS_STRING, 1).string(directory);
      writer.u8(2, ...PATH_AS_STRING, ...DIRECTORY_AS_NUMBER).leb(files.length);
      for (const file of files) writer.string(file).u8(0);
    });
    for (const [section, sequence] of sequences)
      if (section.flags.isLoaded) writeSequence(writer, section, sequence, addressSize);
  }).bytes;
}

function writeSequence(writer: ByteWriter, section: Section, rows: readonly SourceRow[], addressSize: number): void {
  let address = addressOf(rows[0].position);
  let last = { file: 1, line: 1, column: 0, isStatement: true };
  const advanceTo = (next: number): void => {
    if (next !== address) writer.u8(Opcode.advancePc).leb(next - address);
    address = next;
  };
  writer.u8(0, 1 + addressSize, Extended.setAddress).integer(address, addressSize);
  for (const row of rows) {
    if (row.file !== last.file) writer.u8(Opcode.setFile).leb(row.file);
    if (row.column !== last.column) writer.u8(Opcode.setColumn).leb(row.column);
    if (row.isStatement !== last.isStatement) writer.u8(Opcode.negateStatement);
    if (row.endsPrologue) writer.u8(Opcode.prologueEnd);
    if (row.line !== last.line) writer.u8(Opcode.advanceLine).leb(row.line - last.line, true);
    advanceTo(addressOf(row.position));
    writer.u8(Opcode.copy);
    last = row;
  }
  advanceTo(section.address + section.size);
  writer.u8(0, 1, Extended.endSequence);
}
