/** Finds a global variable, or an element or a member of one, and gives the bytes of a value for it. */

import { typeOf } from '../debug/values/dwarf-types';
import { arrayOf, CHAR, DOUBLE, FLOAT, integerType, nameOf, type Type } from '../debug/values/types';
import { demangle } from '../firmware/demangle';
import { Tag } from '../firmware/dwarf/constants';
import type { Firmware } from '../firmware/firmware';
import type { FirmwareSymbol } from '../firmware/symbols';
import { bytesOf } from '../support/bytes';
import { InputError } from '../support/errors';
import { counted } from '../support/format';
import { nearestName } from '../support/nearest';
import type { AxisValue } from './model';

export interface Variable {
  readonly name: string;
  readonly address: number;
  readonly type: Type;
}

const STATED_TYPE = /^(.*?)(?::([iu](?:8|16|32|64)|f32|f64))?$/s;
const STEP = /\[(\d+)\]|\.(\w+)/g;
const INTEGER = /^([+-]?)(0x[\da-f]+|0b[01]+|\d+)$/i;
const LONGEST_TEXT = 2 ** 20;

/** `name` is as `count`, `taps[3]` or `config.gain`. A suffix such as `:u8` or `:f32` gives a symbol its type. */
export function findVariable(programs: readonly Firmware[], name: string): Variable {
  const [, path, stated] = STATED_TYPE.exec(name) as RegExpExecArray;
  // GCC calls a static variable of a function `count.0`.
  const [, root = path, steps = ''] = /^([^.[]+(?:\.\d+)?)((?:\[\d+\]|\.\w+)*)$/.exec(path) ?? [];
  const { program, symbol } = findSymbol(programs, root);
  const declared = stated ? undefined : program.tolerate(() => declaredType(program, root, symbol));
  const plain = stated ? statedType(stated) : guessedType(program, symbol, steps !== '');
  const isIndexed = !declared && steps.startsWith('[');
  const room = symbol.size || roomAfter(program, symbol);
  let type = declared ?? (isIndexed ? arrayOf(plain, Math.floor(room / plain.size)) : plain);
  if (type.size > room) throw new InputError(`${name} needs ${type.size} bytes, and "${root}" has ${room}`);
  let { address } = symbol;
  for (const [step, index, key] of steps.matchAll(STEP)) {
    const members = type.kind === 'structure' ? program.tolerate(type.members) : undefined;
    const member = members?.find((each) => key !== undefined && each.name === key);
    if (type.kind === 'array' && Number(index) < type.count) {
      type = type.element;
      address += Number(index) * type.size;
    } else if (member && typeof member.offset === 'number' && !member.bits) {
      type = member.type;
      address += member.offset;
    } else {
      const reason = member ? `${key} is a bit field, which cannot be set` : `${nameOf(type)} has no ${step}`;
      throw new InputError(`cannot set ${name}: ${reason}`);
    }
  }
  if (!['integer', 'pointer'].includes(type.kind) && !isFloat(type) && !isText(type))
    throw new InputError(`cannot set ${name}, which is ${nameOf(type)}: name one of its elements or members`);
  return { name, address, type };
}

export function bytesFor({ name, type }: Variable, value: AxisValue): Uint8Array {
  const refuse = (reason: string): InputError =>
    new InputError(`cannot set ${name} to ${JSON.stringify(value)}: ${nameOf(type)} ${reason}`);
  if (isText(type)) {
    const bytes = Buffer.alloc(type.size);
    if (Buffer.byteLength(String(value)) >= type.size)
      throw refuse(`holds ${counted(type.size - 1, 'byte')} and a zero`);
    bytes.write(String(value));
    return bytes;
  }
  if (isFloat(type)) {
    const number = typeof value === 'number' ? value : SPECIAL_FLOATS.get(String(value).toLowerCase());
    if (number === undefined) throw refuse('takes a number');
    return new Uint8Array((type.size === 4 ? Float32Array : Float64Array).of(number).buffer);
  }
  const enumerators = (type.kind === 'integer' && type.enumerators) || [];
  const integer = enumerators.find((each) => each.name === value)?.value ?? integerFrom(value);
  if (integer === undefined)
    throw refuse(`takes ${[...enumerators.slice(0, 8).map((each) => each.name), 'a whole number'].join(', ')}`);
  const [least, most] = rangeOf(type);
  if (integer < least || integer > most) throw refuse(`holds ${least} to ${most}`);
  return bytesOf(integer, type.size);
}

const SPECIAL_FLOATS = new Map([
  ['nan', Number.NaN],
  ['inf', Infinity],
  ['-inf', -Infinity],
]);

/** The type of a symbol with no debug information. It takes what fits it either signed or unsigned. */
const UNTYPED = new Map(
  [1, 2, 4, 8].map((size) => [size, integerType(`a symbol of ${counted(size, 'byte')}`, size, false)]),
);

function rangeOf(type: Type): [bigint, bigint] {
  const half = 1n << BigInt(8 * type.size - 1);
  if (type.kind === 'integer' && type.style === 'boolean') return [0n, 1n];
  if (type.kind === 'integer' && type.signed) return [-half, half - 1n];
  return [type === UNTYPED.get(type.size) ? -half : 0n, 2n * half - 1n];
}

function integerFrom(value: AxisValue): bigint | undefined {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number | boolean);
  const [, sign, digits] = (typeof value === 'string' && INTEGER.exec(value)) || [];
  return digits === undefined ? undefined : BigInt(digits) * (sign === '-' ? -1n : 1n);
}

function isFloat({ kind, size }: Type): boolean {
  return kind === 'float' && (size === 4 || size === 8);
}

function isText(type: Type): boolean {
  return (
    type.kind === 'array' && type.element.kind === 'integer' && type.element.size === 1 && type.size <= LONGEST_TEXT
  );
}

function findSymbol(programs: readonly Firmware[], name: string): { program: Firmware; symbol: FirmwareSymbol } {
  for (const program of programs) {
    const { all } = program.symbols;
    const exact = all.filter((each) => each.name === name);
    const isMeant = ({ kind, name: own }: FirmwareSymbol): boolean =>
      kind === 'data' && (own.replace(/\.\d+$/, '') === name || (own.startsWith('_') && demangle(own) === name));
    const found = exact.length > 0 ? exact : all.filter(isMeant);
    const symbol = found.find(({ isGlobal }) => isGlobal) ?? found.at(0);
    if (!symbol) continue;
    const refuse = (reason: string): InputError =>
      new InputError(`cannot set "${name}": ${reason}`, { file: program.file });
    if (!symbol.isGlobal && found.length > 1) throw refuse(`${found.length} static variables have that name`);
    if (symbol.isAbsolute) throw refuse('it is a constant, with no place in memory. In assembly, vary it with -D');
    if (symbol.kind === 'function') throw refuse('it is a function');
    return { program, symbol };
  }
  const names = programs.flatMap(({ symbols }) =>
    symbols.all.flatMap((each) => (each.kind === 'data' ? each.name : [])),
  );
  const meant = nearestName(name, names);
  const advice = meant
    ? `did you mean "${meant}"?`
    : 'it must be global or static, and volatile keeps a compiler from removing it';
  throw new InputError(`there is no variable "${name}"; ${advice}`, { file: programs[0].file });
}

function declaredType({ debugInfo }: Firmware, name: string, { size }: FirmwareSymbol): Type | undefined {
  const entry = debugInfo.find(name, undefined, (each) => each.tag === Tag.variable && typeOf(each).size === size);
  const type = entry && typeOf(entry);
  return type?.kind === 'void' || size === 0 ? undefined : type;
}

function statedType(stated: string): Type {
  const size = Number(stated.slice(1)) / 8;
  if (stated[0] === 'f') return size === 4 ? FLOAT : DOUBLE;
  return integerType(stated, size, stated[0] === 'i');
}

/** A label with no size is a word, unless the next comes sooner. So is each element. */
function guessedType(program: Firmware, symbol: FirmwareSymbol, hasSteps: boolean): Type {
  const room = roomAfter(program, symbol);
  const size = hasSteps ? 4 : symbol.size || (room >= 4 ? 4 : room >= 2 ? 2 : 1);
  return UNTYPED.get(size) ?? arrayOf(CHAR, size);
}

function roomAfter({ symbols }: Firmware, { address, sectionEnd }: FirmwareSymbol): number {
  const later = symbols.all.filter((each) => !each.isAbsolute && each.address > address);
  return later.reduce((end, each) => Math.min(end, each.address), sectionEnd) - address;
}
