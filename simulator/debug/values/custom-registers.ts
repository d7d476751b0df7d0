/** The registers of users' descriptions as values. A wide one is an array of its lanes. */

import type { CustomRegisters } from '../../isa/instruction-set';
import { InputError } from '../../support/errors';
import type { Debugger } from '../debugger';
import { arrayOf, integerType, type Type } from './types';
import { type Storage, type Value, withBits } from './value';

/** Each lane or register is shown in the next size that C has. One of more than 64 bits always has lanes. */
export function customRegisterValue(
  session: Debugger,
  { file, signed, isArray, lane }: CustomRegisters,
  hart = session.machine.system.hart,
): Value {
  const part =
    lane && lane.width <= 64 ? lane : file.width <= 64 ? { width: file.width, signed } : { width: 32, signed: false };
  const size = [1, 2, 4, 8].find((bytes) => 8 * bytes >= part.width) as number;
  const count = Math.ceil(file.width / part.width);
  const scalar = integerType(`${part.signed ? '' : 'un'}signed<${part.width}>`, size, part.signed);
  const register: Type = count > 1 ? arrayOf(scalar, count) : scalar;

  const locate = (position: number): { index: number; low: number } => {
    const ordinal = Math.floor(position / (8 * size));
    return { index: Math.floor(ordinal / count), low: (ordinal % count) * part.width };
  };
  const storage: Storage = {
    read(position, bits) {
      const { index, low } = locate(position);
      if (index < 0 || index >= file.count) return undefined;
      const value = hart.readFromFile(file, index) >> BigInt(low);
      return BigInt.asUintN(bits, (part.signed ? BigInt.asIntN : BigInt.asUintN)(part.width, value));
    },
    write(position, _bits, value) {
      const { index, low } = locate(position);
      if (index < 0 || index >= file.count) throw new InputError(`${file.name} has no such element`);
      const whole = withBits(hart.readFromFile(file, index), low, part.width, value);
      session.history.intervene(() => hart.writeToFile(file, index, whole));
    },
  };
  return { type: isArray ? arrayOf(register, file.count) : register, storage, position: 0 };
}
