/** Runs the line number programs of `.debug_line` (DWARF 5, section 6.2). */

import { joinPath } from '../../support/paths';
import { OBJECT_SIZE } from '../allowance';
import { MalformedError, type Reader } from '../reader';
import { checkVersion, type Format, readForm, readUnit } from './forms';
import type { Sections } from './sections';

export interface LineRow {
  readonly address: number;
  readonly file: string;
  /** 0 in the row that ends a sequence. */
  readonly line: number;
  /** A good place for a breakpoint on the line. */
  readonly isStatement: boolean;
  /** The function's arguments are in place from here on. Not every compiler says. */
  readonly endsPrologue: boolean;
}

const Standard = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  negateStatement: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
  setPrologueEnd: 10,
} as const;
const Extended = { endSequence: 1, setAddress: 2 } as const;
const Content = { path: 1, directoryIndex: 2, md5: 5 } as const;

interface Header {
  readonly instructionLength: number;
  readonly startsAsStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  /** The number of operands of each standard opcode from 1 up. */
  readonly operandCounts: Uint8Array;
  readonly files: readonly string[];
  readonly digests: Digests;
}

/** The MD5 of each file that has one, in hexadecimal. */
type Digests = readonly (readonly [file: string, digest: string])[];

export interface LineProgram {
  /** By the numbers that `DW_AT_call_file` and the program use. */
  readonly files: readonly string[];
  readonly digests: Digests;
  /** Each sequence is in order of address. */
  run(): LineRow[][];
}

/** Reads the header of the program at the section's position. */
export function readLineProgram(section: Reader, sections: Sections, compilationDirectory: string): LineProgram {
  const { reader, offsetSize } = readUnit(section);
  const header = readHeader(reader, offsetSize, sections, compilationDirectory);
  return { files: header.files, digests: header.digests, run: () => run(reader, header) };
}

function readHeader(reader: Reader, offsetSize: number, sections: Sections, compilationDirectory: string): Header {
  const version = checkVersion(reader.u16(), reader.name);
  const [addressSize] = version === 5 ? reader.take(2) : [4];
  const programStart = reader.unsigned(offsetSize) + reader.position;
  const instructionLength = reader.u8();
  if (version >= 4) reader.skip(1);
  const [startsAsStatement, lineBase, lineRange] = [reader.u8() !== 0, reader.i8(), reader.u8()];
  if (lineRange === 0) throw new MalformedError(`${reader.name} has a line range of zero`);
  const operandCounts = reader.take(reader.u8() - 1);
  const { files, digests } =
    version === 5
      ? readFiles(reader, { version, offsetSize, addressSize }, sections)
      : { files: readOldFiles(reader, sections, compilationDirectory), digests: [] };
  reader.position = programStart;
  return { instructionLength, startsAsStatement, lineBase, lineRange, operandCounts, files, digests };
}

function readFiles(reader: Reader, format: Format, sections: Sections): Pick<Header, 'files' | 'digests'> {
  const readEntries = (): { path: string; directory: number; digest: unknown }[] => {
    const layout = Array.from({ length: reader.u8() }, () => [reader.uleb(), reader.uleb()]);
    const count = reader.uleb();
    if (count > reader.bytes.length - reader.position) throw new MalformedError(`${reader.name} ends too early`);
    sections.allowance.spend(OBJECT_SIZE * count * layout.length, reader.name);
    return Array.from({ length: count }, () => {
      const values = new Map(layout.map(([content, form]) => [content, readForm(reader, form, format, sections)]));
      const [path, directory] = [values.get(Content.path), values.get(Content.directoryIndex)];
      return {
        path: typeof path === 'string' ? path : '',
        directory: typeof directory === 'number' ? directory : 0,
        digest: values.get(Content.md5),
      };
    });
  };
  const directories = readEntries().map(({ path }, index, all) =>
    index === 0 ? path : pathIn(sections, all[0].path, path),
  );
  const entries = readEntries();
  const files = entries.map(({ path, directory }) => pathIn(sections, directories[directory] ?? '', path));
  // GNU as writes zeros for a file whose digest it was not given.
  const digests = entries.flatMap(({ digest }, index) =>
    digest instanceof Uint8Array && digest.some(Boolean)
      ? [[files[index], Buffer.from(digest).toString('hex')] as const]
      : [],
  );
  return { files, digests };
}

/** Before DWARF 5, files count from 1, and directory 0 is that of the compilation. */
function readOldFiles(reader: Reader, sections: Sections, compilationDirectory: string): string[] {
  const directories = [compilationDirectory];
  for (let path = reader.string(); path !== ''; path = reader.string())
    directories.push(pathIn(sections, compilationDirectory, path));
  const files = [''];
  for (let path = reader.string(); path !== ''; path = reader.string()) {
    const [directory] = [reader.uleb(), reader.uleb(), reader.uleb()];
    files.push(pathIn(sections, directories[directory] ?? '', path));
  }
  return files;
}

/** Every file of a directory repeats its path. */
function pathIn({ allowance }: Sections, directory: string, path: string): string {
  allowance.spend(directory.length + path.length, '.debug_line');
  return joinPath(directory, path);
}

function run(reader: Reader, header: Header): LineRow[][] {
  const { instructionLength, lineBase, lineRange, operandCounts, files } = header;
  const firstSpecial = operandCounts.length + 1;
  const initial = { address: 0, file: 1, line: 1, isStatement: header.startsAsStatement, endsPrologue: false };
  const sequences: LineRow[][] = [];
  let rows: LineRow[] = [];
  let isDiscarded = false;
  let state = { ...initial };
  const addRow = (isEnd = false): void => {
    const { address, isStatement, endsPrologue } = state;
    state.endsPrologue = false;
    if (address < (rows.at(-1)?.address ?? 0)) {
      // Each address that is set in discarded code is the same tombstone.
      if (address !== rows[0].address) throw new MalformedError(`${reader.name} has addresses that go backwards`);
      isDiscarded = true;
    }
    if (isDiscarded) return;
    // Code that the compiler ties to no line stays with the line before it, as in GDB.
    if (!isEnd && (state.line <= 0 || !files[state.file])) return;
    rows.push({ address, file: files[state.file] ?? '', line: isEnd ? 0 : state.line, isStatement, endsPrologue });
  };
  const advanceAs = (special: number): void => {
    state.address += instructionLength * Math.floor((special - firstSpecial) / lineRange);
  };
  const runExtended = (): void => {
    const length = reader.uleb();
    const opcode = reader.u8();
    if (opcode === Extended.setAddress) state.address = reader.address(length - 1);
    else reader.skip(length - 1);
    if (opcode !== Extended.endSequence) return;
    addRow(true);
    if (!isDiscarded) sequences.push(rows);
    rows = [];
    isDiscarded = false;
    state = { ...initial };
  };

  while (!reader.isAtEnd) {
    const opcode = reader.u8();
    if (opcode >= firstSpecial) {
      advanceAs(opcode);
      state.line += lineBase + ((opcode - firstSpecial) % lineRange);
      addRow();
    } else if (opcode === Standard.extended) runExtended();
    else if (opcode === Standard.copy) addRow();
    else if (opcode === Standard.advancePc) state.address += instructionLength * reader.uleb();
    else if (opcode === Standard.advanceLine) state.line += reader.sleb();
    else if (opcode === Standard.setFile) state.file = reader.uleb();
    else if (opcode === Standard.negateStatement) state.isStatement = !state.isStatement;
    else if (opcode === Standard.constAddPc) advanceAs(255);
    else if (opcode === Standard.fixedAdvancePc) state.address += reader.u16();
    else if (opcode === Standard.setPrologueEnd) state.endsPrologue = true;
    else for (let operand = 0; operand < operandCounts[opcode - 1]; operand++) reader.uleb();
  }
  return sequences;
}
