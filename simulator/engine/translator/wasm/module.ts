/** Encodes a WebAssembly module that imports one memory and some functions, and exports one table and its named functions. */

import { type Code, TYPE_CODES, type ValueType, writeUnsigned } from './code';

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

/** Imports come from the module `host`, the memory as `memory`. The table is exported as `table`. */
export interface ModuleParts {
  readonly types: readonly Signature[];
  readonly memoryPages: number;
  readonly imports: readonly { readonly name: string; readonly type: number }[];
  /** The functions' indices follow those of the imports. */
  readonly functions: readonly { readonly name?: string; readonly type: number; readonly code: Code }[];
  /** An `imported` table is the host's `table`, which may grow. */
  readonly tableSize: number | 'imported';
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
const Section = { custom: 0, type: 1, import: 2, function: 3, table: 4, export: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const END = 0x0b;
const HAS_MAXIMUM = 1;
const IS_SHARED = 2;

const unsigned = (value: number): number[] => writeUnsigned([], value);
const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: readonly number[][]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized(Array.from(name, (letter) => letter.charCodeAt(0)));
const fixedLimits = (size: number, flags = 0): number[] => [HAS_MAXIMUM | flags, ...unsigned(size), ...unsigned(size)];
const section = (id: number, bytes: readonly number[]): number[] => [id].concat(sized(bytes));
const typeList = (types: readonly ValueType[]): number[] => sized(types.map((type) => TYPE_CODES[type]));

export function encodeModule({
  types,
  memoryPages,
  imports,
  functions,
  tableSize,
}: ModuleParts): Uint8Array<ArrayBuffer> {
  const declarations = functions.map(({ code }) => vector(code.locals.map(({ type }) => [1, TYPE_CODES[type]])));
  // The branch-hinting proposal. An engine without it skips the section.
  const hints = functions.flatMap(({ code: { unlikely } }, position) => {
    const bytes = writeUnsigned(unsigned(imports.length + position), unlikely.length);
    for (const offset of unlikely) writeUnsigned(bytes, declarations[position].length + offset).push(1, 0);
    return unlikely.length === 0 ? [] : [bytes];
  });
  const sections = [
    section(
      Section.type,
      vector(types.map(({ parameters, results }) => [FUNCTION_TYPE, ...typeList(parameters), ...typeList(results)])),
    ),
    section(
      Section.import,
      vector([
        [...text('host'), ...text('memory'), Kind.memory, ...fixedLimits(memoryPages, IS_SHARED)],
        ...(tableSize === 'imported'
          ? [[...text('host'), ...text('table'), Kind.table, FUNCTION_REFERENCE, 0, 0]]
          : []),
        ...imports.map(({ name, type }) => [...text('host'), ...text(name), Kind.function, type]),
      ]),
    ),
    section(Section.function, vector(functions.map(({ type }) => [type]))),
    section(Section.table, vector(tableSize === 'imported' ? [] : [[FUNCTION_REFERENCE, ...fixedLimits(tableSize)]])),
    section(
      Section.export,
      vector([
        [...text('table'), Kind.table, 0],
        ...functions.flatMap(({ name }, position) =>
          name ? [text(name).concat(Kind.function, unsigned(imports.length + position))] : [],
        ),
      ]),
    ),
    section(Section.custom, text('metadata.code.branch_hint').concat(vector(hints))),
  ];
  // The bodies are most of the bytes, so they are copied only once.
  const bodies = functions.flatMap(({ code }, position) => [
    unsigned(declarations[position].length + code.bytes.length + 1).concat(declarations[position]),
    code.bytes,
    [END],
  ]);
  const code = [unsigned(functions.length), ...bodies];
  return joined([HEADER, ...sections, writeUnsigned([Section.code], lengthOf(code)), ...code]);
}

const lengthOf = (pieces: readonly number[][]): number => pieces.reduce((sum, { length }) => sum + length, 0);

function joined(pieces: readonly number[][]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(lengthOf(pieces));
  let end = 0;
  for (const piece of pieces) {
    bytes.set(piece, end);
    end += piece.length;
  }
  return bytes;
}
