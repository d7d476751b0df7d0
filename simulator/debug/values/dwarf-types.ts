/** Reads types from debug information. What a type refers to is read when it is needed, since types can be circular. */

import { At, Op, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { MalformedError, Reader } from '../../firmware/reader';
import { integerOf } from '../../support/bytes';
import { hex } from '../../support/format';
import { once } from '../../support/once';
import { arrayOf, integerType, type Member, nameOf, pointerTo, spelt, type Type, VOID, withSuffix } from './types';

/** Gives an array's bound that only a running function knows. */
export type ResolveBound = (subrange: Entry, attribute: number) => number | undefined;

const Encoding = {
  address: 1,
  boolean: 2,
  complex: 3,
  float: 4,
  signed: 5,
  signedChar: 6,
  unsigned: 7,
  unsignedChar: 8,
  utf: 16,
} as const;
const KEYWORDS = new Map<number, string>([
  [Tag.structure_type, 'struct'],
  [Tag.class_type, 'class'],
  [Tag.union_type, 'union'],
  [Tag.enumeration_type, 'enum'],
]);
const QUALIFIERS = new Map<number, string>([
  [Tag.const_type, 'const'],
  [Tag.volatile_type, 'volatile'],
  [Tag.restrict_type, 'restrict'],
  [Tag.atomic_type, '_Atomic'],
]);
/** C89, C, C99, C11, C17: languages in which a struct's name needs its keyword. */
const C_LANGUAGES = [0x01, 0x02, 0x0c, 0x1d, 0x2c];
const DEEPEST_TYPE = 64;
/** Function types whose parameters are function types have a name that doubles at each level. */
const MOST_PARTS = 2000;
const LONGEST_PARAMETER = 4096;
const WIDEST_INTEGER = 16;

export function isType({ tag }: Entry): boolean {
  return KEYWORDS.has(tag) || tag === Tag.typedef || tag === Tag.base_type;
}

/** How far the reading of one type has gone. `parts` is shared by all its branches. */
interface Descent {
  readonly resolveBound?: ResolveBound;
  readonly depth: number;
  readonly parts: { count: number };
}

/** The type of a variable, a member or a parameter. */
export function typeOf(holder: Entry, resolveBound?: ResolveBound): Type {
  return innerType(holder, { resolveBound, depth: 0, parts: { count: 0 } });
}

export function readType(entry: Entry): Type {
  return readPart(entry, { depth: 0, parts: { count: 0 } });
}

function innerType(holder: Entry, descent: Descent, levels = 1): Type {
  const entry = holder.reference(At.type);
  if (entry) return readPart(entry, { ...descent, depth: descent.depth + levels });
  if (holder.has(At.type)) throw new MalformedError('a type is given by something other than a reference');
  return VOID;
}

function readPart(entry: Entry, descent: Descent): Type {
  if (descent.depth > DEEPEST_TYPE) throw new MalformedError('a type is defined in terms of itself');
  if (++descent.parts.count > MOST_PARTS) throw new MalformedError(`a type has more than ${MOST_PARTS} parts`);
  if (entry.has(At.signature))
    return readPart(entry.reference(At.signature) ?? entry, { ...descent, depth: descent.depth + 1 });
  const { tag } = entry;
  const { addressSize } = entry.unit.format;
  const target = once(() => innerType(entry, descent));
  const withoutBounds = { ...descent, resolveBound: undefined };
  const qualifier = QUALIFIERS.get(tag);
  if (qualifier) return qualified(target(), qualifier);
  if (KEYWORDS.has(tag))
    return tag === Tag.enumeration_type ? readEnumeration(entry, withoutBounds) : readStructure(entry);
  switch (tag) {
    case Tag.base_type:
      return readBaseType(entry);
    case Tag.typedef:
      return { ...target(), spell: spelt(entry.qualifiedName ?? '?') };
    case Tag.pointer_type:
      return pointerTo(target, addressSize);
    case Tag.reference_type:
    case Tag.rvalue_reference_type:
      return pointerTo(target, addressSize, tag === Tag.reference_type ? '&' : '&&');
    case Tag.array_type: {
      const subranges = entry.children.filter((child) => child.tag === Tag.subrange_type);
      if (subranges.length > DEEPEST_TYPE)
        throw new MalformedError(`an array has more than ${DEEPEST_TYPE} dimensions`);
      const element = innerType(entry, descent, Math.max(1, subranges.length));
      return subranges.reduceRight(
        (inner, subrange) => arrayOf(inner, countOf(subrange, descent.resolveBound)),
        element,
      );
    }
    case Tag.subroutine_type:
    case Tag.subprogram: {
      const parameters = entry.children.filter((child) => child.tag === Tag.formal_parameter);
      const spell = (parameter: Entry): string =>
        nameOf(innerType(parameter, withoutBounds)).slice(0, LONGEST_PARAMETER);
      const list = once(() => parameters.map(spell).join(', ') || 'void');
      return { kind: 'function', size: 1, spell: withSuffix(target, () => `(${list()})`) };
    }
    case Tag.ptr_to_member_type:
      return integerType(
        'pointer to member',
        innerType(entry, withoutBounds).kind === 'function' ? 2 * addressSize : addressSize,
        true,
      );
    case Tag.unspecified_type:
      return { ...pointerTo(() => VOID, addressSize), spell: spelt(entry.name ?? '?') };
    default:
      return unsupported(entry, `tag ${hex(tag, 2)}`);
  }
}

function unsupported(entry: Entry, what: string): Type {
  const problem = `a type of the DWARF ${what} is not supported`;
  return { kind: 'void', size: entry.number(At.byte_size) ?? 1, spell: spelt(entry.name ?? '?'), problem };
}

function qualified(type: Type, qualifier: string): Type {
  if (type.kind === 'pointer' && nameOf(type).endsWith('*'))
    return { ...type, spell: (inner) => type.spell(` ${qualifier} ${inner}`.trimEnd()) };
  return {
    ...type,
    spell(inner) {
      const text = type.spell(inner);
      return text.startsWith(`${qualifier} `) ? text : `${qualifier} ${text}`;
    },
  };
}

function readBaseType(entry: Entry): Type {
  const [name, encoding] = [entry.name ?? '?', entry.number(At.encoding)];
  const size = Math.min(entry.number(At.byte_size) ?? 0, 2 * WIDEST_INTEGER);
  if (encoding === Encoding.float) return { kind: 'float', size, spell: spelt(name) };
  if (encoding === Encoding.complex)
    return { ...arrayOf({ kind: 'float', size: size >> 1, spell: spelt('float') }, 2), spell: spelt(name) };
  if (!Object.values<number>(Encoding).includes(encoding ?? 0))
    return unsupported(entry, `encoding ${hex(encoding ?? 0, 2)}`);
  const isCharacter =
    size === 1 && (encoding === Encoding.signedChar || encoding === Encoding.unsignedChar || encoding === Encoding.utf);
  const style = encoding === Encoding.boolean ? 'boolean' : isCharacter ? 'character' : 'number';
  return integerType(name, size, encoding === Encoding.signed || encoding === Encoding.signedChar, style);
}

function tagName(entry: Entry): string {
  const keyword = KEYWORDS.get(entry.tag);
  const name = entry.qualifiedName;
  return !name || C_LANGUAGES.includes(entry.unit.root.number(At.language) ?? 0)
    ? `${keyword} ${name ?? '{...}'}`
    : name;
}

function readEnumeration(entry: Entry, descent: Descent): Type {
  const underlying = innerType(entry, descent);
  const size = Math.min(entry.number(At.byte_size) ?? underlying.size, WIDEST_INTEGER);
  const constants = entry.children.filter(({ tag }) => tag === Tag.enumerator);
  const signed = underlying.kind === 'integer' ? underlying.signed : constants.some((each) => constantOf(each) < 0n);
  const enumerators = constants.map((each) => ({
    name: each.qualifiedName ?? '?',
    value: (signed ? BigInt.asIntN : BigInt.asUintN)(8 * size, constantOf(each)),
  }));
  return { ...integerType(tagName(entry), size, signed), enumerators };
}

/** The bits of `DW_AT_const_value`. */
export function constantOf(entry: Entry): bigint {
  const value = entry.value(At.const_value) ?? 0;
  if (typeof value === 'string') return integerOf(Buffer.from(value));
  return typeof value === 'object' ? integerOf(value) : BigInt(value);
}

function readStructure(declared: Entry): Type {
  let known: Entry | undefined | null = declared.has(At.declaration) ? null : declared;
  // Another unit may define what this one only declares. Looking is slow, so it waits until it matters.
  const definition = (): Entry | undefined => {
    if (known !== null) return known;
    const isDefinition = (entry: Entry): boolean =>
      KEYWORDS.has(entry.tag) && !entry.has(At.declaration) && !entry.has(At.signature);
    known = declared.unit.info.find(declared.qualifiedName ?? '', undefined, isDefinition);
    return known;
  };
  const size = once(() => definition()?.number(At.byte_size) ?? 0);
  return {
    kind: 'structure',
    get size() {
      return size();
    },
    spell: spelt(tagName(declared)),
    scope: declared.qualifiedName,
    staticNames: () =>
      definition()?.children.flatMap((child) =>
        (child.tag === Tag.member || child.tag === Tag.variable) && child.has(At.declaration) ? (child.name ?? []) : [],
      ) ?? [],
    members: once(() =>
      definition()
        ?.children.filter(
          (child) => child.tag === Tag.inheritance || (child.tag === Tag.member && !child.has(At.declaration)),
        )
        .map(readMember),
    ),
  };
}

function readMember(entry: Entry): Member {
  const type = typeOf(entry);
  const isBase = entry.tag === Tag.inheritance;
  const location = entry.value(At.data_member_location);
  const member = {
    name: isBase ? nameOf(type) : entry.name,
    type,
    isBase,
    offset: location instanceof Uint8Array ? plainOffset(location) : Number(location ?? 0),
  };
  const size = entry.number(At.bit_size);
  if (size === undefined) return member;
  // The older attribute counts from the most significant bit of a storage unit.
  const fromTop = entry.number(At.bit_offset);
  const unitBits = 8 * (entry.number(At.byte_size) ?? type.size);
  const offset = fromTop === undefined ? (entry.number(At.data_bit_offset) ?? 0) : unitBits - (fromTop | 0) - size;
  return { ...member, bits: { offset: Math.max(0, offset), size: Math.min(size, 8 * WIDEST_INTEGER) } };
}

/** DWARF 2 gives even a fixed offset as an expression. */
function plainOffset(expression: Uint8Array): number | Uint8Array {
  const reader = new Reader(expression, 'the location of a member');
  if (reader.u8() !== Op.plus_uconst) return expression;
  const offset = reader.uleb();
  return reader.isAtEnd ? offset : expression;
}

function countOf(subrange: Entry, resolveBound: ResolveBound | undefined): number {
  const attribute = subrange.has(At.count) ? At.count : At.upper_bound;
  if (!subrange.has(attribute)) return 0;
  const bound = subrange.isConstant(attribute) ? subrange.number(attribute) : resolveBound?.(subrange, attribute);
  return bound === undefined || bound >= 2 ** 32 - 1 ? 0 : Math.max(0, bound + Number(attribute === At.upper_bound));
}
