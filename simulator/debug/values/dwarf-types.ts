/** Reads types from debug information. What a type refers to is read when it is needed, since types can be circular. */

import { At, Op, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { MalformedError, Reader } from '../../firmware/reader';
import { integerOf } from '../../support/bytes';
import { arrayOf, integerType, type Member, nameOf, pointerTo, spelt, type Type, VOID, withSuffix } from './types';

/** Gives an array's bound that only a running function knows. */
export type ResolveBound = (subrange: Entry, attribute: number) => number | undefined;

const Encoding = { boolean: 2, complex: 3, float: 4, signed: 5, signedChar: 6, unsignedChar: 8, utf: 16 } as const;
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
const WIDEST_INTEGER = 16;

export function isType({ tag }: Entry): boolean {
  return KEYWORDS.has(tag) || tag === Tag.typedef || tag === Tag.base_type;
}

/** The type of a variable, a member or a parameter. */
export function typeOf(holder: Entry, resolveBound?: ResolveBound, depth = 0): Type {
  const entry = holder.reference(At.type);
  return entry ? readType(entry, resolveBound, depth + 1) : VOID;
}

export function readType(entry: Entry, resolveBound?: ResolveBound, depth = 0): Type {
  if (depth > DEEPEST_TYPE) throw new MalformedError('a type is defined in terms of itself');
  const { tag } = entry;
  const target = (): Type => typeOf(entry, resolveBound, depth);
  const qualifier = QUALIFIERS.get(tag);
  if (qualifier) return qualified(target(), qualifier);
  if (KEYWORDS.has(tag)) return tag === Tag.enumeration_type ? readEnumeration(entry, depth) : readStructure(entry);
  switch (tag) {
    case Tag.base_type:
      return readBaseType(entry);
    case Tag.typedef:
      return { ...target(), spell: spelt(entry.qualifiedName ?? '?') };
    case Tag.pointer_type:
      return pointerTo(target);
    case Tag.reference_type:
    case Tag.rvalue_reference_type:
      return pointerTo(target, tag === Tag.reference_type ? '&' : '&&');
    case Tag.array_type:
      return entry.children
        .filter((child) => child.tag === Tag.subrange_type)
        .reduceRight((element, subrange) => arrayOf(element, countOf(subrange, resolveBound)), target());
    case Tag.subroutine_type:
    case Tag.subprogram: {
      const parameters = entry.children.filter((child) => child.tag === Tag.formal_parameter);
      const list = (): string => parameters.map((each) => nameOf(typeOf(each, undefined, depth))).join(', ') || 'void';
      return { kind: 'function', size: 1, spell: withSuffix(target, () => `(${list()})`) };
    }
    case Tag.ptr_to_member_type:
      return integerType('pointer to member', target().kind === 'function' ? 8 : 4, true);
    default:
      return { ...pointerTo(() => VOID), spell: spelt(entry.name ?? '?') };
  }
}

function qualified(type: Type, qualifier: string): Type {
  if (type.kind === 'pointer' && nameOf(type).endsWith('*'))
    return { ...type, spell: (inner) => type.spell(` ${qualifier} ${inner}`.trimEnd()) };
  return {
    ...type,
    spell: (inner) => (nameOf(type).startsWith(`${qualifier} `) ? '' : `${qualifier} `) + type.spell(inner),
  };
}

function readBaseType(entry: Entry): Type {
  const [name, encoding] = [entry.name ?? '?', entry.number(At.encoding)];
  const size = Math.min(entry.number(At.byte_size) ?? 0, 2 * WIDEST_INTEGER);
  if (encoding === Encoding.float) return { kind: 'float', size, spell: spelt(name) };
  if (encoding === Encoding.complex)
    return { ...arrayOf({ kind: 'float', size: size >> 1, spell: spelt('float') }, 2), spell: spelt(name) };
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

function readEnumeration(entry: Entry, depth: number): Type {
  const underlying = typeOf(entry, undefined, depth);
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
  return typeof value === 'object'
    ? integerOf(value)
    : typeof value === 'string'
      ? integerOf(Buffer.from(value))
      : BigInt(value);
}

function readStructure(declared: Entry): Type {
  let known: Entry | undefined | null = declared.has(At.declaration) ? null : declared;
  // Another unit may define what this one only declares. Looking is slow, so it waits until it matters.
  const definition = (): Entry | undefined => {
    if (known !== null) return known;
    const isDefinition = (entry: Entry): boolean => KEYWORDS.has(entry.tag) && !entry.has(At.declaration);
    known =
      declared.reference(At.signature) ??
      declared.unit.info.find(declared.qualifiedName ?? '', undefined, isDefinition);
    return known;
  };
  return {
    kind: 'structure',
    get size() {
      return definition()?.number(At.byte_size) ?? 0;
    },
    spell: spelt(tagName(declared)),
    members: () =>
      definition()
        ?.children.filter(
          (child) => child.tag === Tag.inheritance || (child.tag === Tag.member && !child.has(At.declaration)),
        )
        .map(readMember),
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
