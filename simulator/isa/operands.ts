/**
 * An instruction's operands, from the `assembly` text of its description. The text gives each operand as a function
 * of the encoding's fields. Probing that function bit by bit gives its inverse, which is what an assembler needs.
 */

import { InputError, type Place } from '../support/errors';
import { type Encoding, maskOf } from './encoding';

/**
 * A `float` is a floating-point register, and a `rounding` a mode, which may be left out.
 * A `target` is an offset from the instruction's address, an `ordering` is a fence's set, such as `rw`, and a `list` is
 * the registers of a push, such as `{ra, s0-s2}`. A `named` one is a number after some letters, as a custom register is.
 */
export type SlotKind = 'register' | 'float' | 'rounding' | 'number' | 'target' | 'csr' | 'ordering' | 'list' | 'named';

/** One operand, and the bits of the word that hold it. */
export interface Slot {
  /** The name of its field. */
  readonly name: string;
  readonly kind: SlotKind;
  /** The letters of a `named` one. */
  readonly prefix?: string;
  readonly isHex: boolean;
  readonly mask: number;
  readonly least: number;
  readonly greatest: number;
  /** Its values are multiples of this apart. */
  readonly step: number;
  read(word: number): number;
  /** The bits for a value, if it has any. Where it has a choice, they agree with `word` in the bits of `filled`. */
  encode(value: number, word?: number, filled?: number): number | undefined;
}

/** A slot, or a word or a mark that is written as it stands. */
export type SyntaxPart = Slot | string;

/** Operands that are not a weighted sum of their bits are tabulated. */
const MOST_TABULATED_BITS = 12;

export function isSlot<Part extends object>(part: Part | string): part is Part {
  return typeof part !== 'string';
}

/** `operandOf` gives the operand of a word, and may look only at the bits of `mask`. */
export function slotOf(
  head: Pick<Slot, 'name' | 'kind' | 'isHex' | 'mask'>,
  operandOf: (word: number) => number,
  place?: Place,
): Slot {
  const { mask } = head;
  const base = operandOf(0);
  const bits = Array.from({ length: 32 }, (_, position) => 1 << position).filter((bit) => mask & bit);
  const weighted = bits
    .map((bit) => ({ bit, weight: operandOf(bit) - base }))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const read = (word: number): number =>
    weighted.reduce((sum, { bit, weight }) => (word & bit ? sum + weight : sum), base);
  const encode = (value: number): number | undefined => {
    let word = 0;
    let rest = value - base;
    for (const { bit, weight } of weighted) {
      if (weight < 0 ? rest >= 0 : weight === 0 || rest < weight) continue;
      word |= bit;
      rest -= weight;
    }
    return rest === 0 ? word : undefined;
  };
  const probes = [mask, mask & 0x55555555, mask & 0x33333333, mask & 0xeeeeeeee];
  if (probes.every((word) => read(word) === operandOf(word) && encode(read(word)) !== undefined)) {
    const weights = weighted.map(({ weight }) => weight);
    const total = (sign: number): number => weights.reduce((sum, each) => (each * sign > 0 ? sum + each : sum), base);
    const step = Math.abs(weights.findLast((weight) => weight !== 0) ?? 1);
    return { ...head, least: total(-1), greatest: total(1), step, read, encode };
  }

  if (bits.length > MOST_TABULATED_BITS) {
    const reason = `an operand of more than ${MOST_TABULATED_BITS} bits must be a field, or one that is scaled or offset`;
    throw new InputError(reason, place);
  }
  const words = bits.reduce((all, bit) => all.concat(all.map((word) => word | bit)), [0]);
  const values = new Map(words.map((word) => [word, operandOf(word)]));
  return {
    ...head,
    least: Math.min(...values.values()),
    greatest: Math.max(...values.values()),
    step: 1,
    read: (word) => values.get(word & mask) as number,
    encode: (value, known = 0, filled = 0) =>
      words.find((word) => values.get(word) === value && !((word ^ known) & filled & mask)),
  };
}

/** A slot for an unsigned number that lies in ranges of bits, each `[high, low]`, the most significant first. */
export function bitsSlot(name: string, kind: SlotKind, ranges: readonly number[][]): Slot {
  const ones = ([high, low]: number[]): number => -1 >>> (31 - high + low);
  const mask = ranges.reduce((all, range) => all | (ones(range) << range[1]), 0);
  const operandOf = (word: number): number =>
    ranges.reduce((value, range) => value * (ones(range) + 1) + ((word >>> range[1]) & ones(range)), 0);
  return slotOf({ name, kind, isHex: false, mask }, operandOf);
}

/** The words and marks of text that stands between operands. */
export function literalsOf(text: string): string[] {
  return text.match(/[\w.]+|\S/g) ?? [];
}

/** Writes operands in the usual spacing. */
export function formatOperands<Part extends object>(
  parts: readonly (Part | string)[],
  write: (slot: Part, index: number) => string,
): string {
  let index = 0;
  return parts.map((part) => (isSlot(part) ? write(part, index++) : part === ',' ? ', ' : part)).join('');
}

const ORDERINGS = { '': [], '.aq': ['aq'], '.rl': ['rl'], '.aqrl': ['aq', 'rl'] };

/** The suffixes that set an instruction's `aq` and `rl` bits, if it has them, with those bits. */
export function orderingsOf({ fields }: Encoding): [suffix: string, bits: number][] {
  return Object.entries(ORDERINGS).flatMap(([suffix, names]): [string, number][] => {
    const named = fields.filter(({ name }) => (names as string[]).includes(name));
    return named.length === names.length ? [[suffix, named.reduce((bits, field) => bits | maskOf(field), 0)]] : [];
  });
}

/** The text of each register list of Zcmp, by its number. */
export const REGISTER_LISTS: ReadonlyMap<number, string> = new Map(
  ['', ', s0', ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 11].map((last) => `, s0-s${last}`)].map((rest, index) => [
    4 + index,
    `{ra${rest}}`,
  ]),
);

/** By their number. `dyn` is the one in `frm`. */
export const ROUNDING_MODES: readonly (string | undefined)[] = [
  'rne',
  'rtz',
  'rdn',
  'rup',
  'rmm',
  undefined,
  undefined,
  'dyn',
];

/** These conversions are always exact, and GNU as has no way to give them a mode. */
export function isExactConversion(mnemonic: string): boolean {
  return /^fcvt\.d\.(s|wu?)$/.test(mnemonic);
}

/** The mode of an instruction that is written without one. */
export function usualRoundingOf(mnemonic: string): number {
  return ROUNDING_MODES.indexOf(isExactConversion(mnemonic) ? 'rne' : 'dyn');
}
