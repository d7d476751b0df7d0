/** The things that an expression can name and an assignment can change: variables, registers, memory, bit ranges. */

import type { Expression, RegisterFile } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import type { Effects } from './effects';
import type { Variable } from './scope';
import { constantOf, typeOf, type Value, type ValueType } from './values';

export interface Reference {
  readonly type: ValueType;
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
    throw new InputError(`index ${known} is outside an array of ${elements.length}`, place);
  }
  const wide = ir.extend(index.bits, Math.max(index.bits.width, 32), index.signed);
  const candidates = known === undefined ? [...elements.keys()] : [Number(known)];
  const isAt = (position: number): Expression => ir.compare('eq', wide, ir.constant(wide.width, position));
  const read = (): Expression =>
    candidates.reduce<Expression>((rest, at) => ir.select(isAt(at), elements[at], rest), ir.constant(type.width, 0));
  const write = (bits: Expression): void => {
    const guard = effects.guard === variable.declaredUnder ? ir.TRUE : effects.guard;
    for (const at of candidates) elements[at] = ir.select(ir.and(guard, isAt(at)), bits, elements[at]);
  };
  return { type, read, write: variable.isConstant ? undefined : write };
}

/** `width` bits of `whole` from bit `low` up. */
export function bitsReference(whole: Reference, low: Value, width: number, place: Place): Reference {
  const wholeWidth = whole.type.width;
  const known = constantOf(low);
  if (width > wholeWidth || (known !== undefined && (known < 0 || Number(known) + width > wholeWidth))) {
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
