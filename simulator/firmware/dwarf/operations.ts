/** Arithmetic on the entries of an expression's stack (DWARF 5, section 2.5.1.4). */

import { Op } from './constants';

const COMPARISONS: Readonly<Record<number, (a: bigint | number, b: bigint | number) => boolean>> = {
  [Op.eq]: (a, b) => a === b,
  [Op.ge]: (a, b) => a >= b,
  [Op.gt]: (a, b) => a > b,
  [Op.le]: (a, b) => a <= b,
  [Op.lt]: (a, b) => a < b,
  [Op.ne]: (a, b) => a !== b,
};

export const UNARY: Readonly<Record<number, (a: bigint) => bigint>> = {
  [Op.abs]: (a) => (a < 0n ? -a : a),
  [Op.neg]: (a) => -a,
  [Op.not]: (a) => ~a,
};

/** Operands come as their type's numbers, and `left` and `right` as unsigned. */
export const BINARY: Readonly<
  Record<number, (a: bigint, b: bigint, left: bigint, right: bigint) => bigint | boolean | undefined>
> = {
  [Op.and]: (a, b) => a & b,
  [Op.div]: (a, b) => (b === 0n ? undefined : a / b),
  [Op.minus]: (a, b) => a - b,
  [Op.mod]: (_a, _b, left, right) => (right === 0n ? undefined : left % right),
  [Op.mul]: (a, b) => a * b,
  [Op.or]: (a, b) => a | b,
  [Op.plus]: (a, b) => a + b,
  [Op.shl]: (a, _b, _left, right) => (right > 128n ? 0n : a << right),
  [Op.shr]: (_a, _b, left, right) => left >> right,
  [Op.shra]: (a, _b, _left, right) => a >> right,
  [Op.xor]: (a, b) => a ^ b,
  ...COMPARISONS,
};

/** For `float` and `double`. */
export const FLOAT_OPERATIONS: Readonly<Record<number, (a: number, b: number) => number | boolean>> = {
  [Op.abs]: (a) => Math.abs(a),
  [Op.neg]: (a) => -a,
  [Op.plus]: (a, b) => a + b,
  [Op.minus]: (a, b) => a - b,
  [Op.mul]: (a, b) => a * b,
  [Op.div]: (a, b) => a / b,
  ...COMPARISONS,
};
