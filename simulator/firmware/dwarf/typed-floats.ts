/** Arithmetic on the `float` and `double` entries of an expression's stack (DWARF 5, section 2.5.1.4). */

import { Op } from './constants';

const view = new DataView(new ArrayBuffer(8));

export const FLOAT_OPERATIONS: Readonly<Record<number, (a: number, b: number) => number | boolean>> = {
  [Op.abs]: (a) => Math.abs(a),
  [Op.neg]: (a) => -a,
  [Op.plus]: (a, b) => a + b,
  [Op.minus]: (a, b) => a - b,
  [Op.mul]: (a, b) => a * b,
  [Op.div]: (a, b) => a / b,
  [Op.eq]: (a, b) => a === b,
  [Op.ge]: (a, b) => a >= b,
  [Op.gt]: (a, b) => a > b,
  [Op.le]: (a, b) => a <= b,
  [Op.lt]: (a, b) => a < b,
  [Op.ne]: (a, b) => a !== b,
};

export function floatOfBits(bits: bigint, width: number): number {
  view.setBigUint64(0, bits, true);
  return width === 32 ? view.getFloat32(0, true) : view.getFloat64(0, true);
}

export function bitsOfFloat(number: number, width: number): bigint {
  if (width === 32) view.setFloat32(0, number, true);
  else view.setFloat64(0, number, true);
  return BigInt.asUintN(width, view.getBigUint64(0, true));
}
