/** The types of C and C++ values. Typedefs and qualifiers change only how a type is spelt. */

interface Common {
  /** In bytes. */
  readonly size: number;
  /** Declares `inner` as this type, in C's way: `spell('*')` of an `int [4]` is `int (*)[4]`. */
  spell(inner: string): string;
}

export interface IntegerType extends Common {
  readonly kind: 'integer';
  readonly signed: boolean;
  readonly style: 'number' | 'character' | 'boolean';
  readonly enumerators?: readonly { readonly name: string; readonly value: bigint }[];
}

export interface PointerType extends Common {
  readonly kind: 'pointer';
  readonly isReference: boolean;
  target(): Type;
}

export interface ArrayType extends Common {
  readonly kind: 'array';
  readonly element: Type;
  readonly count: number;
}

export interface Member {
  /** Absent for an anonymous struct or union. A base class goes by its type's name. */
  readonly name: string | undefined;
  readonly type: Type;
  readonly isBase: boolean;
  /** From the start of the structure. That of a virtual base has to be computed from the object. */
  readonly offset: number | Uint8Array;
  /** For a bit field, from `offset`. */
  readonly bits?: { readonly offset: number; readonly size: number };
}

export interface StructureType extends Common {
  readonly kind: 'structure';
  /** The qualified name under which its static members are found. */
  readonly scope?: string;
  /** Absent if the program has only a declaration. */
  members(): readonly Member[] | undefined;
  staticNames?(): string[];
}

export interface VoidType extends Common {
  readonly kind: 'void';
  /** For a type that is not really `void`, but whose values cannot be shown. */
  readonly problem?: string;
}

export type Type =
  IntegerType | PointerType | ArrayType | StructureType | VoidType | (Common & { readonly kind: 'float' | 'function' });

export function spelt(name: string): Common['spell'] {
  return (inner) => (inner === '' ? name : `${name} ${inner}`);
}

export function nameOf(type: Type): string {
  return type.spell('');
}

export function integerType(
  name: string,
  size: number,
  signed: boolean,
  style: IntegerType['style'] = 'number',
): IntegerType {
  return { kind: 'integer', size, signed, style, spell: spelt(name) };
}

export function pointerTo(target: () => Type, size: number, symbol = '*'): PointerType {
  return {
    kind: 'pointer',
    size,
    isReference: symbol !== '*',
    target,
    spell: (inner) => target().spell(symbol + inner),
  };
}

/** Brackets and parameters bind tighter than `*`. */
export function withSuffix(type: () => Type, suffix: () => string): Common['spell'] {
  return (inner) => type().spell((/^[*&]/.test(inner) ? `(${inner})` : inner) + suffix());
}

export function arrayOf(element: Type, count: number): ArrayType {
  return {
    kind: 'array',
    element,
    count,
    size: element.size * count,
    spell: withSuffix(
      () => element,
      () => `[${count || ''}]`,
    ),
  };
}

export const VOID: Type = { kind: 'void', size: 1, spell: spelt('void') };
export const BOOL = integerType('bool', 1, false, 'boolean');
export const CHAR = integerType('char', 1, false, 'character');
export const INT = integerType('int', 4, true);
export const UNSIGNED = integerType('unsigned int', 4, false);
/** Of RV64. */
export const LONG = integerType('long', 8, true);
export const UNSIGNED_LONG = integerType('unsigned long', 8, false);
export const LONG_LONG = integerType('long long', 8, true);
export const UNSIGNED_LONG_LONG = integerType('unsigned long long', 8, false);
export const FLOAT: Type = { kind: 'float', size: 4, spell: spelt('float') };
export const DOUBLE: Type = { kind: 'float', size: 8, spell: spelt('double') };
export const CODE: Type = {
  kind: 'function',
  size: 1,
  spell: withSuffix(
    () => VOID,
    () => '()',
  ),
};

/** The integer that is as wide as a register. */
export function wordType(xlen: number, signed: boolean): IntegerType {
  if (xlen === 32) return signed ? INT : UNSIGNED;
  return signed ? LONG : UNSIGNED_LONG;
}

/** With no type to go by, an object is an unsigned integer of its size, or else bytes. One with no size is a word. */
export function untypedObject(size: number): Type {
  if (size === 0) return UNSIGNED;
  const unsigned = (bytes: number): Type => integerType(`uint${8 * bytes}_t`, bytes, false);
  return [1, 2, 4, 8].includes(size) ? unsigned(size) : arrayOf(unsigned(1), size);
}

export const TYPE_WORDS: readonly string[] = [
  'void',
  'bool',
  '_Bool',
  'char',
  'short',
  'int',
  'long',
  'signed',
  'unsigned',
  'float',
  'double',
];

/** A type that needs no debug information, in ILP32 or LP64: keywords such as `unsigned short`, or `uint8_t` and its kin. */
export function builtInType(words: readonly string[], xlen: number): Type | undefined {
  const name = words.join(' ');
  const sized = /^(u?)int(8|16|32|64|ptr)_t$/.exec(name);
  if (sized) return integerType(name, sized[2] === 'ptr' ? xlen / 8 : Number(sized[2]) / 8, sized[1] === '');
  if (!words.every((word) => TYPE_WORDS.includes(word))) return undefined;
  const whole = new Map([
    ['void', VOID],
    ['bool', BOOL],
    ['_Bool', BOOL],
    ['float', FLOAT],
    ['double', DOUBLE],
  ]);
  if (words.some((word) => whole.has(word))) return whole.get(name);
  if (words.includes('char')) return integerType(name, 1, words.includes('signed'), 'character');
  const longs = words.filter((word) => word === 'long').length;
  const size = words.includes('short') ? 2 : longs === 2 ? 8 : longs === 1 ? xlen / 8 : 4;
  return integerType(name, size, !words.includes('unsigned'));
}
