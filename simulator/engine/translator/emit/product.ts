/** Emits the upper half of a product of two doublewords, which WebAssembly has no operation for. */

import type { Code, Local } from '../wasm/code';

export function emitHighProduct(
  code: Code,
  operator: 'mulh' | 'mulhu' | 'mulhsu',
  a: Local,
  b: Local,
  middle: Local,
): void {
  const low = (local: Local): Code => code.get(local).i64(0xffffffff).op('i64', 'and');
  const high = (local: Local): Code => code.get(local).i64(32).op('i64', 'shr_u');
  const product = (ofA: typeof low, ofB: typeof low): Code => {
    ofA(a);
    return ofB(b).op('i64', 'mul');
  };
  // No sum of a product and a word can overflow.
  product(low, low).i64(32).op('i64', 'shr_u');
  product(high, low).op('i64', 'add').set(middle);
  product(low, high);
  low(middle).op('i64', 'add').i64(32).op('i64', 'shr_u');
  high(middle).op('i64', 'add');
  product(high, high).op('i64', 'add');
  // The unsigned product took a negative factor as itself plus 2 ** 64, which this corrects.
  const correct = (factor: Local, other: Local): Code =>
    code.get(factor).i64(63).op('i64', 'shr_s').get(other).op('i64', 'and').op('i64', 'sub');
  if (operator !== 'mulhu') correct(a, b);
  if (operator === 'mulh') correct(b, a);
}
