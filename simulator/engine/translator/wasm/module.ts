/** Encodes a WebAssembly module that imports one memory and some functions, and exports one table and its functions. */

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
  readonly functions: readonly { readonly name: string; readonly type: number; readonly code: Code }[];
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
const text = (name: string): number[] => sized([...Buffer.from(name)]);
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
  const hints = functions.flatMap(({ code }, position) => {
    const offsets = code.unlikely.map((offset) => [...unsigned(declarations[position].length + offset), 1, 0]);
    return offsets.length === 0 ? [] : [unsigned(imports.length + position).concat(vector(offsets))];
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
        ...functions.map(({ name }, position) => [
          ...text(name),
          Kind.function,
          ...unsigned(imports.length + position),
        ]),
      ]),
    ),
    section(Section.custom, text('metadata.code.branch_hint').concat(vector(hints))),
    section(
      Section.code,
      vector(functions.map(({ code }, position) => sized(declarations[position].concat(code.bytes, END)))),
    ),
  ];
  return new Uint8Array(HEADER.concat(...sections));
}
