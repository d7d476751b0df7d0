/** An instruction's encoding: its fixed bits, its fields, and the words that `[[exclude=...]]` takes away. */

import type * as syntax from '../coredsl/syntax';
import { InputError, type Place } from '../support/errors';
import { ANY_WORD, type ExclusivePattern, intersect, type Pattern, subtract } from './pattern';

/** Bits `low` and up of a field lie at `position` and up in the word. */
interface FieldPart {
  readonly position: number;
  readonly low: number;
  readonly width: number;
}

export interface EncodingField {
  readonly name: string;
  /** Up to its highest bit. Bits that are not encoded are zero. */
  readonly width: number;
  readonly parts: readonly FieldPart[];
}

export interface Encoding extends ExclusivePattern {
  /** In bytes. */
  readonly size: number;
  readonly fields: readonly EncodingField[];
}

const MOST_EXCLUSIONS = 64;

type EvaluateConstant = (expression: syntax.Expression) => bigint;

/** The size of the instruction that starts with these bits (unprivileged specification, "Base Instruction-Length Encoding"). */
export function sizeOfInstruction(lowBits: number): number {
  return (lowBits & 3) === 3 ? 4 : 2;
}

export function readField({ parts }: EncodingField, word: number): number {
  let value = 0;
  for (const { position, low, width } of parts) value |= ((word >>> position) & lowMask(width)) << low;
  return value;
}

/** The bits of the word that a field takes. */
export function maskOf({ parts }: EncodingField): number {
  return parts.reduce((mask, { position, width }) => mask | (lowMask(width) << position), 0);
}

export function buildEncoding(instruction: syntax.Instruction, evaluate: EvaluateConstant): Encoding {
  const { name, place } = instruction;
  const partsByName = new Map<string, FieldPart[]>();
  let mask = 0;
  let value = 0;
  let position = 0;
  for (const part of instruction.encoding.toReversed()) {
    const width = part.kind === 'bits' ? part.width : part.high - part.low + 1;
    if (part.kind === 'bits') {
      mask |= lowMask(width) << position;
      value |= part.value << position;
    } else {
      partsByName.set(part.name, [...(partsByName.get(part.name) ?? []), { position, low: part.low, width }]);
    }
    position += width;
  }
  if (position !== 16 && position !== 32) {
    throw new InputError(`the encoding of ${name} has ${position} bits; it needs 16 or 32`, place);
  }
  if ((mask & 3) !== 3 || 8 * sizeOfInstruction(value) !== position) {
    const ending = position === 32 ? '11' : '00, 01 or 10';
    throw new InputError(`a ${position}-bit encoding such as that of ${name} must end in the bits ${ending}`, place);
  }
  const fields = Array.from(partsByName, ([fieldName, parts]) => ({
    name: fieldName,
    width: Math.max(...parts.map((part) => part.low + part.width)),
    parts,
  }));
  const exclusions = instruction.attributes
    .filter((attribute) => attribute.name === 'exclude')
    .flatMap((attribute) => attribute.arguments)
    .flatMap((condition) => wordsWhere(condition, true, fields, evaluate));
  if (exclusions.length > MOST_EXCLUSIONS) throw tooIntricate(place);
  return { size: position / 8, mask, value, exclusions, fields };
}

function tooIntricate(place: Place): InputError {
  return new InputError(`the exclusions make more than ${MOST_EXCLUSIONS} patterns of bits`, place);
}

function lowMask(width: number): number {
  return -1 >>> (32 - width);
}

/** The words for which a condition on fields has the given outcome. */
function wordsWhere(
  condition: syntax.Expression,
  outcome: boolean,
  fields: readonly EncodingField[],
  evaluate: EvaluateConstant,
): Pattern[] {
  if (condition.kind === 'unary' && condition.operator === '!') {
    return wordsWhere(condition.operand, !outcome, fields, evaluate);
  }
  if (condition.kind === 'binary') {
    const { operator, left, right } = condition;
    if (operator === '&&' || operator === '||') {
      const [first, second] = [left, right].map((side) => wordsWhere(side, outcome, fields, evaluate));
      if (first.length * second.length > MOST_EXCLUSIONS ** 2) throw tooIntricate(condition.place);
      if ((operator === '||') === outcome) return [...first, ...second];
      return first.flatMap((a) => second.flatMap((b) => intersect(a, b) ?? []));
    }
    const field = fields.find(({ name }) => left.kind === 'name' && left.name === name);
    if (field && (operator === '==' || operator === '!=')) {
      const equal = wordsWithField(field, Number(evaluate(right)));
      if ((operator === '==') === outcome) return equal ? [equal] : [];
      return equal ? subtract(ANY_WORD, equal) : [ANY_WORD];
    }
  }
  throw new InputError('an exclusion compares fields with constants, as in "rd == 0 && imm != 1"', condition.place);
}

function wordsWithField(field: EncodingField, wanted: number): Pattern | undefined {
  let mask = 0;
  let value = 0;
  for (const { position, low, width } of field.parts) {
    mask |= lowMask(width) << position;
    value |= ((wanted >>> low) & lowMask(width)) << position;
  }
  return readField(field, value) >>> 0 === wanted ? { mask, value } : undefined;
}
