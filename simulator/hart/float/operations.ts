/** The `extern` functions of floating point, by the names that the descriptions give them. */

import type { Hart } from '../hart';
import { Arithmetic } from './arithmetic';
import { DOUBLE, SINGLE } from './format';

/** Takes and gives unsigned bit patterns, and adds its exceptions to `fflags`. A rounding mode comes last. */
export type FloatOperation = (...operands: bigint[]) => bigint;

export const isFloatOperation = (name: string): boolean => /^(float|u?int)(32|64)_/.test(name);

export function floatOperations({ isa, linear, stateOffset }: Hart): Map<string, FloatOperation> {
  const operations = new Map<string, FloatOperation>();
  if (!isa.floats) return operations;
  const flagsIndex = (stateOffset + isa.floats.flags.offset) / 4;
  const status = { flags: 0 };
  const add = (name: string, operation: FloatOperation): unknown =>
    operations.set(name, (...operands) => {
      status.flags = 0;
      const result = operation(...operands);
      linear.words[flagsIndex] |= status.flags;
      return result;
    });
  for (const [format, other] of [
    [SINGLE, DOUBLE],
    [DOUBLE, SINGLE],
  ]) {
    const name = `float${format.width}`;
    const arithmetic = new Arithmetic(format, status);
    add(`${name}_add`, (a, b, mode) => arithmetic.add(a, b, Number(mode)));
    add(`${name}_multiply`, (a, b, mode) => arithmetic.multiply(a, b, Number(mode)));
    add(`${name}_divide`, (a, b, mode) => arithmetic.divide(a, b, Number(mode)));
    add(`${name}_root`, (a, mode) => arithmetic.root(a, Number(mode)));
    add(`${name}_fused`, (a, b, c, mode) => arithmetic.fused(a, b, c, Number(mode)));
    add(`${name}_minimum`, (a, b) => arithmetic.extreme(a, b, false));
    add(`${name}_maximum`, (a, b) => arithmetic.extreme(a, b, true));
    add(`${name}_equal`, (a, b) => BigInt(arithmetic.compare(a, b, true) === 0));
    add(`${name}_less`, (a, b) => BigInt(arithmetic.compare(a, b, false) < 0));
    add(`${name}_at_most`, (a, b) => BigInt(arithmetic.compare(a, b, false) <= 0));
    add(`float${other.width}_to_${name}`, (a, mode) => arithmetic.fromFormat(other, a, Number(mode)));
    for (const width of [32, 64]) {
      add(`${name}_to_int${width}`, (a, mode) => arithmetic.toInteger(a, width, true, Number(mode)));
      add(`${name}_to_uint${width}`, (a, mode) => arithmetic.toInteger(a, width, false, Number(mode)));
      add(`int${width}_to_${name}`, (a, mode) => arithmetic.fromInteger(BigInt.asIntN(width, a), Number(mode)));
      add(`uint${width}_to_${name}`, (a, mode) => arithmetic.fromInteger(a, Number(mode)));
    }
  }
  return operations;
}
