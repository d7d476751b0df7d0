/** The things that an expression can name and an assignment can change: variables, registers, memory, bit ranges. */

import type { Expression, RegisterFile } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import { type Effects, ILLEGAL_INSTRUCTION, littleEndian } from './effects';
import type { CsrSpace, Variable } from './scope';
import { checkWidth, constantOf, typeOf, type Value, type ValueType } from './values';

export interface Reference {
  readonly type: ValueType;
  /** If it is a row of an array of two dimensions. */
  readonly lane?: ValueType | undefined;
  read(): Expression;
  /** Absent if the thing is read-only. */
  readonly write?: ((bits: Expression) => void) | undefined;
}

export function valueReference(value: Value): Reference {
  return { type: typeOf(value), read: () => value.bits };
}

export function pcReference(effects: Effects, width: number): Reference {
  return { type: { width, signed: false }, read: () => effects.readPc(width), write: (bits) => effects.writePc(bits) };
}

export function registerReference(effects: Effects, file: RegisterFile, signed: boolean, index: Value): Reference {
  const checked = effects.checkIndex(file, index.bits);
  return {
    type: { width: file.width, signed },
    read: () => effects.readRegister(file, checked),
    write: (bits) => effects.writeRegister(file, checked, bits),
  };
}

export function memoryReference(effects: Effects, address: Expression, size: number): Reference {
  return {
    type: { width: 8 * size, signed: false },
    read: () => effects.load(address, size),
    write: (bits) => effects.store(address, bits),
  };
}

/** An index that is out of range at run time reads zero and writes nothing. */
export function elementReference(effects: Effects, variable: Variable, index: Value, place: Place): Reference {
  const { type, elements } = variable;
  const known = constantOf(index);
  if (known !== undefined && (known < 0 || known >= elements.length)) {
    if (isLenient(effects)) return nothing(type);
    throw new InputError(`index ${known} is outside an array of ${elements.length}`, place);
  }
  const wide = ir.extend(index.bits, Math.max(index.bits.width, 32), index.signed);
  const candidates = known === undefined ? [...elements.keys()] : [Number(known)];
  effects.spend(candidates.length);
  const isAt = (position: number): Expression => ir.compare('eq', wide, ir.constant(wide.width, position));
  const read = (): Expression =>
    candidates.reduce<Expression>((rest, at) => ir.select(isAt(at), elements[at], rest), ir.constant(type.width, 0));
  const write = (bits: Expression): void => {
    const guard = effects.guard === variable.declaredUnder ? ir.TRUE : effects.guard;
    for (const at of candidates) elements[at] = ir.select(ir.and(guard, isAt(at)), bits, elements[at]);
  };
  return { type, lane: variable.lane, read, write: variable.isConstant ? undefined : write };
}

/** Several things as one value, with the first in the lowest bits. */
export function joinedReference(parts: readonly Reference[], place: Place): Reference {
  const write = (bits: Expression): void => {
    let low = 0;
    for (const part of parts) {
      part.write?.(ir.extract(bits, low, part.type.width));
      low += part.type.width;
    }
  };
  const width = parts.reduce((sum, { type }) => sum + type.width, 0);
  return {
    type: { width: checkWidth(width, place), signed: false },
    read: () => littleEndian(parts.map((part) => part.read())),
    write: parts.every((part) => part.write) ? write : undefined,
  };
}

/** The `count` equal parts of `whole` in the opposite order. */
export function reversedReference(effects: Effects, whole: Reference, count: number): Reference {
  const { type, write } = whole;
  const width = type.width / count;
  effects.spend(count);
  // By halves, which keeps the expression shallow.
  const reversed = (bits: Expression, first = 0, length = count): Expression => {
    if (length === 1) return ir.extract(bits, first * width, width);
    const half = length >> 1;
    return ir.concatenate(reversed(bits, first, half), reversed(bits, first + half, length - half));
  };
  return { type, read: () => reversed(whole.read()), write: write && ((bits) => write(reversed(bits))) };
}

/** `width` bits of `whole` from bit `low` up. Those beyond its end read as zero. */
export function bitsReference(effects: Effects, whole: Reference, low: Value, width: number, place: Place): Reference {
  const wholeWidth = whole.type.width;
  const known = constantOf(low);
  const isOutside = known !== undefined && (known < 0 || Number(known) + width > wholeWidth);
  if (width > wholeWidth || (isOutside && !isLenient(effects))) {
    throw new InputError(`these bits are outside a value of ${wholeWidth} bits`, place);
  }
  const inPlace = (bits: Expression): Expression => ir.binary('sll', ir.extend(bits, wholeWidth, false), low.bits);
  const { write } = whole;
  return {
    type: { width, signed: false },
    read: () => ir.extract(ir.binary('srl', whole.read(), low.bits), 0, width),
    write:
      write && ((bits) => write(ir.or(ir.and(whole.read(), ir.not(inPlace(ir.constant(width, -1)))), inPlace(bits)))),
  };
}

/** A custom CSR is a register. A number that is not constant reaches only those, and a standard one can only be read. */
export function csrReference(
  effects: Effects,
  space: CsrSpace,
  number: Value,
  isFixed: boolean,
  place: Place,
): Reference {
  const { width } = space;
  const type = { width, signed: false };
  const known = isFixed ? constantOf(number) : undefined;
  const fixed = known === undefined ? undefined : space.at(Number(known), place);
  if (known !== undefined && !fixed) {
    const refuse = (): never => {
      throw new InputError('writing a standard CSR from a behaviour is not supported', place);
    };
    return { type, read: () => effects.call('csr_read', [ir.constant(12, known)], width) as Expression, write: refuse };
  }
  const wide = ir.extend(number.bits, Math.max(number.bits.width, 32), false);
  effects.spend(fixed ? 1 : space.all.length);
  const choices = (fixed ? [fixed] : space.all).map(({ file, index, number: own }) => ({
    file,
    index: ir.constant(32, index),
    isIt: ir.compare('eq', wide, ir.constant(wide.width, own)),
  }));
  const isKnown = choices.reduce<Expression>((any, { isIt }) => ir.or(any, isIt), ir.FALSE);
  effects.trap(ir.constant(32, ILLEGAL_INSTRUCTION), ir.constant(32, 0), ir.not(isKnown));
  return {
    type,
    read: () =>
      choices.reduce<Expression>(
        (rest, { file, index, isIt }) =>
          ir.select(isIt, ir.resize(effects.readRegister(file, index), width, false), rest),
        ir.constant(width, 0),
      ),
    write(bits) {
      const outer = effects.guard;
      for (const { file, index, isIt } of choices) {
        effects.guard = ir.and(outer, isIt);
        effects.writeRegister(file, index, ir.resize(bits, file.width, false));
      }
      effects.guard = outer;
    },
  };
}

/** An index that is wrong only for some operands, or in code that does not run, is no mistake of the description. */
function isLenient({ isRunning, isReachable }: Effects): boolean {
  return isRunning || !isReachable;
}

function nothing(type: ValueType): Reference {
  return { type, read: () => ir.constant(type.width, 0), write: () => {} };
}
