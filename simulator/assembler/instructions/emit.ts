/** Assembles one instruction statement: expands it, compresses it where it may, and puts it in the section. */

import { CustomInstruction } from '../../isa/custom/instruction';
import { sizeOfInstruction } from '../../isa/encoding';
import { isSlot } from '../../isa/operands';
import type { Context } from '../context';
import { combine, referTo } from '../expression';
import { Fault } from '../problems';
import type { Cursor } from '../source/cursor';
import { type Line, spanOf, type Token } from '../source/tokens';
import { labelAt } from '../symbols';
import type { Placed } from '../unit';
import { Branch, type Choice, hasOpposite } from './branch';
import {
  type Encoder,
  encode,
  fitsParts,
  isKnown,
  lowerPart,
  normalised,
  type Operand,
  tryEncode,
  upperPart,
} from './encoder';
import { isAvailable, matchForm } from './match';
import { relocate } from './relocations';
import { rewriteOf } from './rewrite';
import type { Form, Shortening, Step, Vocabulary } from './vocabulary';

/** The reach of `jal`. */
const NEAR = 2 ** 20;

/** The cursor is after the mnemonic, or after the format of an `.insn`. */
export function assembleInstruction(context: Context, forms: readonly Form[], cursor: Cursor, statement: Line): void {
  const { form: matched, operands: written } = matchForm(context, forms, cursor);
  const { vocabulary } = context.setting;
  const form = vocabulary.expanded(matched, written);
  const { steps, pseudo } = form;
  const [mnemonic] = statement;
  if (pseudo && steps.some(({ atoms }) => atoms.some((atom) => typeof atom === 'object' && atom.operator))) {
    checkWhole(context, written, pseudo.expansion.includes('%hi'));
  }
  if (context.options.extensions.has('e')) requireLowRegisters(form, written);
  let previous: Operand | undefined;
  for (const step of steps) {
    const { encoder } = step;
    requireExtension(context, encoder, mnemonic);
    const operands = operandsOf(context, step, written, mnemonic, previous);
    previous = operands.at(-1);
    let short: Choice | undefined;
    if (
      context.options.compresses &&
      context.options.extensions.has('c') &&
      encoder.size === 4 &&
      !(encoder.definition instanceof CustomInstruction)
    ) {
      if (pseudo?.compressesParts) short = shorten(vocabulary, encoder.mnemonic, operands, mnemonic);
      else if (steps.length === 1 && (!pseudo?.when || form.mnemonic === 'li'))
        short = shorten(vocabulary, form.mnemonic, written, mnemonic);
    }
    if (short && !isAvailable(context, short.encoder)) short = undefined;
    place(context, { encoder, operands }, short, statement, form);
  }
}

/** A value that is split over two instructions has to be a plain one of 32 bits. */
function checkWhole(context: Context, operands: readonly Operand[], isAbsolute: boolean): void {
  for (const { value, relocation, first, last } of operands) {
    if (relocation) throw new Fault('write the address itself here, with no relocation operator', spanOf(first, last));
    if (context.options.xlen === 64) {
      if (typeof value !== 'bigint' || !isAbsolute || fitsParts(value)) continue;
      throw new Fault('on RV64, lui cannot give this address; load it into a register with li', spanOf(first, last));
    }
    if (typeof value !== 'bigint' || (value >= -(2n ** 32n) && value < 2n ** 32n)) continue;
    const kept = `0x${BigInt.asUintN(32, value).toString(16)}`;
    context.setting.problems.warn(`this needs more than 32 bits, so ${kept} is used`, spanOf(first, last), {
      code: 'wide-value',
    });
  }
}

function requireExtension(context: Context, encoder: Encoder, mnemonic: Token): void {
  const extension = encoder.size === 2 && !context.options.extensions.has('c') ? 'c' : encoder.extension;
  if (extension === undefined || isAvailable(context, encoder)) return;
  const name = extension[0].toUpperCase() + extension.slice(1);
  const advice = `choose a core that has it, or add it with --march or ".option arch, +${extension}"`;
  throw new Fault(`${mnemonic.text} needs the ${name} extension; ${advice}`, spanOf(mnemonic), { code: 'extension' });
}

function requireLowRegisters({ parts }: Form, operands: readonly Operand[]): void {
  const slots = parts.filter(isSlot);
  const high = operands.find(
    ({ value }, index) => slots[index].kind !== 'float' && typeof value === 'number' && value >= 16,
  );
  if (high)
    throw new Fault(`RV32E has only the registers up to a5, and not ${high.first.text}`, spanOf(high.first), {
      code: 'extension',
    });
}

/** `previous` is the last operand of the step before. */
function operandsOf(
  context: Context,
  step: Step,
  written: readonly Operand[],
  mnemonic: Token,
  previous?: Operand,
): Operand[] {
  return step.atoms.map((atom, position): Operand => {
    if (typeof atom !== 'object') return { value: atom, relocation: undefined, first: mnemonic, last: mnemonic };
    const operand = written[atom.index];
    const { operator } = atom;
    const { value } = operand;
    if (operator === undefined) {
      return step.encoder.slots[position].kind === 'target' && typeof value === 'bigint'
        ? numericTarget(context, operand, value)
        : operand;
    }
    if (operator === 'pair_lo') return { ...(previous as Operand), relocation: 'pair_lo' };
    if (typeof value !== 'bigint' || (operator !== 'hi' && operator !== 'lo'))
      return relocate(context, operator, operand);
    return { ...operand, value: BigInt(operator === 'hi' ? upperPart(value) : lowerPart(value)) };
  });
}

/** To GNU as, a number is an address. To Venus and Clang it is a distance, and so it is here if it could be no other. */
function numericTarget(context: Context, operand: Operand, value: bigint): Operand {
  const { dialect, codeAddress } = context.setting;
  const signed = normalised(value, context.options.xlen);
  const isDistance = Math.abs(signed) <= NEAR && (dialect === 'venus' || codeAddress > 2 * NEAR);
  const here = referTo(labelAt(context.section.here), operand.first);
  const distance = isDistance ? BigInt(signed) : combine('-', value, here, operand.first);
  return { ...operand, value: combine('+', here, distance, operand.first) };
}

/** The 16-bit instruction for operands as they are written after `name`, if there is one. */
export function shorten(
  vocabulary: Vocabulary,
  name: string,
  written: readonly Operand[],
  mnemonic: Token,
): Choice | undefined {
  for (const shortening of vocabulary.shorteningsOf(name)) {
    if (!isLike(shortening, written)) continue;
    const { encoder, atoms } = shortening.step;
    const operands = atoms.map((atom) =>
      typeof atom === 'object'
        ? written[atom.index]
        : { value: atom, relocation: undefined, first: mnemonic, last: mnemonic },
    );
    if (tryEncode(encoder, knownValues(encoder, operands, vocabulary.isa.xlen)) !== undefined)
      return { encoder, operands };
  }
  return undefined;
}

function isLike({ pattern }: Shortening, written: readonly Operand[]): boolean {
  if (pattern.length !== written.length) return false;
  return pattern.every((wanted, index) => {
    const { value, relocation } = written[index];
    if (relocation) return false;
    if (typeof wanted !== 'string') return value === wanted;
    if (wanted === 'label') return typeof value !== 'number';
    // GNU as takes 0xfffffff0 for -16 only in a 32-bit instruction.
    if (wanted.endsWith('imm'))
      return typeof value === 'bigint' && value < 2n ** 31n && (wanted === 'imm' || value !== 0n);
    return (
      typeof value === 'number' && value === written[pattern.indexOf(wanted)].value && (wanted !== 'rd' || value !== 0)
    );
  });
}

function knownValues({ slots }: Encoder, operands: readonly Operand[], xlen: number): (number | undefined)[] {
  return operands.map((operand, index) => {
    if (!isKnown(operand) || slots[index].kind === 'target') return undefined;
    const { value } = operand;
    return typeof value === 'bigint' && slots[index].greatest < 2 ** 31 ? normalised(value, xlen) : Number(value);
  });
}

/** An instruction that is given by its value. */
export function placeWord(context: Context, word: number, statement: Line): void {
  const size = sizeOfInstruction(word);
  const encoder = {
    mnemonic: '.insn',
    size,
    base: word,
    slots: [],
    exclusions: [],
    definition: undefined,
    extension: undefined,
  };
  place(context, { encoder, operands: [] }, undefined, statement);
}

function place(context: Context, wide: Choice, short: Choice | undefined, statement: Line, form?: Form): void {
  const { section, unit } = context;
  const isStretch = wide.encoder.slots.at(-1)?.kind === 'target' && (short !== undefined || hasOpposite(wide.encoder));
  const { encoder, operands } = short && !isStretch ? short : wide;
  const [mnemonic] = statement;
  // RARS reads a constant of 32 bits as signed, also on RV64.
  const values = knownValues(encoder, operands, context.setting.dialect === 'rars' ? 32 : unit.xlen);
  const word = tryEncode(encoder, values) ?? refuse(context, { encoder, operands }, values, statement);
  if (!encoder.definition && ((word & 3) === 3) !== (encoder.size === 4)) {
    throw new Fault(
      `the opcode of a ${8 * encoder.size}-bit instruction must ${encoder.size === 4 ? '' : 'not '}end in the bits 11`,
      spanOf(operands[0].first),
    );
  }
  checkRelocations(encoder, operands);
  if (!section.flags.hasBytes) context.requireBytes(spanOf(mnemonic));
  const placed: Placed = {
    section,
    offset: section.length,
    rank: section.stretches.length,
    encoder,
    operands,
    form,
    statement,
    site: context.reader.site,
    word,
    isPending: !isStretch && values.includes(undefined),
    followsData: context.startItem(true),
    linked: undefined,
  };
  unit.instructions.push(placed);
  section.alignment = Math.max(section.alignment, section.name === '.text' ? 1 : context.instructionAlignment);
  if (isStretch) section.addStretch(new Branch(placed, short, context.setting.vocabulary));
  else section.known.patch(context.reserve(encoder.size, mnemonic), word, encoder.size);
}

/** Throws why the operands do not fit, with other instructions that would do as the first fix. */
function refuse(context: Context, choice: Choice, values: readonly (number | undefined)[], statement: Line): number {
  try {
    return encode(choice.encoder, values, choice.operands, statement[0]);
  } catch (error) {
    // A macro's text serves other uses too.
    const rewrite = context.reader.site ? undefined : rewriteOf(choice, statement, context.unit.xlen);
    if (!rewrite || !(error instanceof Fault)) throw error;
    throw new Fault(error.message, error.span, { ...error.details, fixes: [rewrite, ...(error.details.fixes ?? [])] });
  }
}

function checkRelocations({ slots, mnemonic }: Encoder, operands: readonly Operand[]): void {
  for (const [index, { relocation, first, last }] of operands.entries()) {
    if (!relocation) continue;
    if (relocation === 'tprel_add') throw new Fault('%tprel_add is for the fourth operand of add', spanOf(first, last));
    const isUpper = relocation.endsWith('hi');
    const { least, greatest, step } = slots[index];
    if (step === 1 && (isUpper ? greatest === 0xfffff && mnemonic !== 'c.lui' : least === -2048)) continue;
    const users = isUpper ? 'lui and auipc' : 'instructions with a 12-bit immediate, such as addi, lw and sw';
    throw new Fault(`%${relocation} is for ${users}`, spanOf(first, last));
  }
}
