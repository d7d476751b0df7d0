/** Turns operands into an instruction word, or says why one does not fit. */

import type { Instruction } from '../../isa/instruction';
import type { Slot } from '../../isa/operands';
import { matches, type Pattern } from '../../isa/pattern';
import { ABI_NAMES, FLOAT_NAMES } from '../../isa/register-names';
import { byteSize } from '../../support/format';
import type { Expression } from '../expression';
import { Fault } from '../problems';
import { textOf } from '../source/text';
import { spanOf, type Token } from '../source/tokens';

export interface Encoder {
  readonly mnemonic: string;
  readonly size: number;
  /** The fixed bits. */
  readonly base: number;
  readonly slots: readonly Slot[];
  readonly exclusions: readonly Pattern[];
  /** Absent for the formats of `.insn`. */
  readonly definition: Instruction | undefined;
  /** The standard extension that it belongs to, in lower case. */
  readonly extension: string | undefined;
}

/**
 * `pair_lo` is the rest of a `pcrel_hi` in the instruction just before. The others are the operators that are written
 * with `%`.
 */
export type Relocation = 'hi' | 'lo' | 'pcrel_hi' | 'pcrel_lo' | 'pair_lo' | 'tprel_hi' | 'tprel_lo' | 'tprel_add';

export interface Operand {
  /** A `number` is a register. */
  readonly value: number | Expression;
  readonly relocation: Relocation | undefined;
  readonly first: Token;
  readonly last: Token;
}

export function isKnown({ value, relocation }: Operand): boolean {
  return typeof value !== 'object' && relocation === undefined;
}

/** A constant may be written signed or unsigned, so on RV32 0xfffffff0 is -16. */
export function normalised(value: bigint, xlen: number): number {
  return Number(value >> BigInt(xlen) === 0n ? BigInt.asIntN(xlen, value) : value);
}

/** Whether `upperPart` and `lowerPart` add up to it on RV64, which extends the sign of the first. */
export function fitsParts(value: bigint): boolean {
  return BigInt.asIntN(32, value + 0x800n) === BigInt.asIntN(64, value + 0x800n);
}

export function upperPart(value: bigint): number {
  return Number(BigInt.asUintN(20, (value + 0x800n) >> 12n));
}

export function lowerPart(value: bigint): number {
  return Number(BigInt.asIntN(12, value));
}

/** The word for a value in each slot, if they all fit. A slot without a value is left zero. */
export function tryEncode(
  { base, slots, exclusions }: Encoder,
  values: readonly (number | undefined)[],
): number | undefined {
  let word = base;
  let filled = 0;
  let isWhole = true;
  for (let index = 0; index < slots.length; index++) {
    const value = values[index];
    isWhole &&= value !== undefined;
    if (value === undefined) continue;
    const { mask } = slots[index];
    const bits = slots[index].encode(value, word, filled);
    if (bits === undefined || (word ^ bits) & mask & filled) return undefined;
    word |= bits;
    filled |= mask;
  }
  return isWhole && exclusions.some((exclusion) => matches(exclusion, word)) ? undefined : word >>> 0;
}

/** `mnemonic` is as the user wrote it. */
export function encode(
  encoder: Encoder,
  values: readonly (number | undefined)[],
  operands: readonly Operand[],
  mnemonic: Token,
): number {
  const word = tryEncode(encoder, values);
  if (word !== undefined) return word;
  const index = encoder.slots.findIndex(
    (slot, each) => values[each] !== undefined && slot.encode(values[each]) === undefined,
  );
  if (index >= 0)
    throw misfit(encoder.slots[index], values[index] as number, operands[index], mnemonic.text.toLowerCase());
  const span = spanOf(operands[0].first, operands[operands.length - 1].last);
  throw new Fault(
    `${encoder.mnemonic} has no encoding for these operands: it is reserved, or that of another instruction`,
    span,
  );
}

function misfit(slot: Slot, value: number, { first, last, relocation }: Operand, mnemonic: string): Fault {
  const { kind, least, greatest, step } = slot;
  const span = spanOf(first, last);
  const written = textOf(span);
  if (kind === 'register' || kind === 'float') {
    const names = kind === 'float' ? FLOAT_NAMES : ABI_NAMES;
    const allowed = names.filter((_, number) => slot.encode(number) !== undefined);
    return new Fault(`${mnemonic} cannot use ${names[value]} here, only ${allowed.join(', ')}`, span);
  }
  if (kind === 'named')
    return new Fault(
      `${mnemonic} takes ${slot.prefix}${least} to ${slot.prefix}${greatest} here, and not ${written}`,
      span,
    );
  const isInRange = value >= least && value <= greatest;
  if (kind === 'target') {
    if (isInRange)
      return new Fault(`the target is ${value} bytes away, which is not a multiple of ${step}; align it`, span);
    const advice =
      mnemonic === 'jal' ? '; use call' : mnemonic === 'j' ? '; use call or tail, where ra or t1 is free' : '';
    return new Fault(
      `the target is ${value} bytes away, and ${mnemonic} reaches ${byteSize(-least)} either way${advice}`,
      span,
    );
  }
  const isLiteral = first.kind === 'number' && first === last && !first.origin;
  const subject = isLiteral || written === String(value) || relocation ? written : `${written} (${value})`;
  if (isInRange && value % step !== 0)
    return new Fault(`${subject} is not a multiple of ${step}, as ${mnemonic} needs`, span);
  if (slot.name === 'shamt') {
    const isOnRv32 = greatest === 31 && !mnemonic.endsWith('w');
    const code = isOnRv32 && value > greatest && value < 64 ? 'wide-value' : undefined;
    return new Fault(
      `${subject} is out of range: a shift is at least 0 and at most ${greatest}${isOnRv32 ? ' on RV32' : ''}`,
      span,
      {
        code,
      },
    );
  }
  if (isInRange) return new Fault(`${mnemonic} has no encoding for ${subject}`, span);

  const bits = Math.round(Math.log2(greatest - least + step));
  const range = slot.isHex ? `0 to 0x${greatest.toString(16)}` : `${least} to ${greatest}`;
  const limit = `the ${slot.name === 'csr' ? 'CSR number' : 'immediate'} of ${mnemonic}`;
  const other = value > greatest ? value - 2 ** bits : value + 2 ** bits;
  const hasOtherReading = Math.abs(value) < 2 ** bits && least < 0 === value > 0 && slot.encode(other) !== undefined;
  // For the upper bits of a word the two readings give one result. Elsewhere they do not, and only a number that is
  // written as a pattern of bits may be meant as the other.
  const isSame = hasOtherReading && /^((c\.)?lui|auipc)$/.test(mnemonic);
  const isPattern = hasOtherReading && isLiteral && /^0[xb]/i.test(written);
  const spelling = slot.isHex ? `0x${other.toString(16)}` : String(other);
  const isPlain = !first.origin && /^-?\s*\d\w*$/.test(written);
  const title = `Change to ${spelling}, which has the same ${bits} bits${isSame ? '' : ' but another value'}`;
  const fixes = isPlain && (isSame || isPattern) ? [{ title, span, text: spelling, isGuess: !isSame }] : [];
  const advice = isSame
    ? `. For the same ${bits} bits, write ${spelling}`
    : (slot.name === 'imm' && bits >= 12 ? '. Load a larger value into a register with li' : '') +
      (isPattern ? `. If only its bits are meant, with the sign extended, write ${spelling}` : '');
  const cause =
    least < 0 || value < 0
      ? `${subject} does not fit: the ${bits} bits of ${limit} are ${least < 0 ? 'signed' : 'unsigned'}`
      : `${subject} needs more than ${bits} bits, which is all that ${limit} has`;
  return new Fault(`${cause} (${range})${advice}`, span, { fixes });
}
