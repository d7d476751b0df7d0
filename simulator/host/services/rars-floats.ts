/** The services of RARS that take or give a floating-point number in `fa0`. */

import type { RegisterFile } from '../../ir/expression';
import { A0 } from '../../isa/register-names';
import { bitsOfFloat, boxed, floatOfBits, isBoxed } from '../../support/float-bits';
import { type Host, Refusal } from './host';

/** The bytes of a float or of a double. */
type Size = 4 | 8;

const NUMBER = /^\s*([-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|Infinity|NaN))[fFdD]?\s*$/;

function registersOf({ hart }: Host): RegisterFile {
  if (hart.isa.floats) return hart.isa.floats.registers;
  throw new Refusal('this service of RARS is for floating point, which the core does not have; choose the core ideal');
}

export function setResult(host: Host, value: number, size: Size): undefined {
  const bits = bitsOfFloat(value, 8 * size);
  host.hart.writeToFile(registersOf(host), A0, size === 4 ? boxed(bits) : bits);
}

export function printNumber(host: Host, size: Size): undefined {
  const bits = host.hart.readFromFile(registersOf(host), A0);
  const value = size === 8 || isBoxed(bits) ? floatOfBits(bits, 8 * size) : Number.NaN;
  host.print(asInJava(value, size));
}

export function readNumber(host: Host, size: Size): undefined {
  registersOf(host);
  const line = host.readLine();
  const [, text] = NUMBER.exec(line) ?? [];
  if (text === undefined) throw host.badInput(`service ${size === 4 ? 6 : 7} reads a number`, line);
  setResult(host, Number(text), size);
}

/** Formats as `Float.toString` and `Double.toString` do: the fewest digits that tell the value from its neighbours. */
function asInJava(value: number, size: Size): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  let digits = 2;
  while (size === 4 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const shortest = size === 4 ? Number(value.toPrecision(digits)) : value;
  const withPoint = (text: string): string => (text.includes('.') ? text : `${text}.0`);
  if (Math.abs(shortest) >= 1e-3 && Math.abs(shortest) < 1e7) return withPoint(String(shortest));
  const [mantissa, exponent] = shortest.toExponential().split('e');
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}
