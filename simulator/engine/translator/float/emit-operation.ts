/**
 * Emits a floating-point operation. A call makes the caller spill all its registers, so the usual case of arithmetic is
 * inline: rounding to nearest even, inexact already set, and a normal result, which leaves no flag to raise.
 */

import { Flag } from '../../../hart/float/format';
import type { Expression } from '../../../ir/expression';
import type { ExpressionEmitter } from '../emit/expression';
import type { Code, FloatOperation, Local } from '../wasm/code';
import { hostFuses, pushHostFused } from './host-fused';

export interface FloatContext {
  /** Where `fflags` lies in the linear memory. */
  readonly flagsOffset: number;
  /** The index of the operation's kernel, the function that handles all cases. */
  kernelFor(name: string): number;
}

interface Emitters {
  readonly code: Code;
  readonly expressions: ExpressionEmitter;
  readonly floats: FloatContext;
  readonly usesSimd: boolean;
}

const ON_HOST: Readonly<Record<string, FloatOperation>> = { add: 'add', multiply: 'mul', divide: 'div', root: 'sqrt' };
/** The bits of the least normal number and of infinity. The least is left out, since it may come of an underflow. */
const BOUNDS = { i32: [1n << 23n, 0xffn << 23n], i64: [1n << 52n, 0x7ffn << 52n] } as const;

/** Pushes the result. */
export function emitFloatOperation(emitters: Emitters, name: string, operands: readonly Expression[]): void {
  const { code, expressions, floats, usesSimd } = emitters;
  const operation = ON_HOST[name.replace(/^float\d\d_/, '')];
  if (!operation && !(name === 'float64_fused' && usesSimd && hostFuses())) {
    for (const operand of operands) expressions.push(operand);
    code.call(floats.kernelFor(name));
    return;
  }
  const locals = operands.map((operand) => expressions.toLocal(operand));
  const [values, mode] = [locals.slice(0, -1), locals.at(-1) as Local];
  const type = values[0].type === 'i32' ? 'i32' : 'i64';
  const result = expressions.temporary(type);
  const pushValue = (bits: Local): Code =>
    type === 'i32'
      ? code.get(bits).float('f32.reinterpret_i32', 'f64.promote_f32')
      : code.get(bits).float('f64.reinterpret_i64');
  if (operation) {
    for (const bits of values) pushValue(bits);
    code.float(operation);
  } else {
    pushHostFused(code, values, pushValue);
  }
  if (type === 'i32') code.float('f32.demote_f64', 'i32.reinterpret_f32');
  else code.float('i64.reinterpret_f64');

  const [least, infinite] = BOUNDS[type].map((bits) => 2n * bits);
  code.tee(result).constant(type, 1).op(type, 'shl');
  code.constant(type, least + 2n).op(type, 'sub');
  code.constant(type, infinite - least - 2n).op(type, 'ge_u');
  code.i32(0).load(4, floats.flagsOffset).i32(Flag.inexact).op('i32', 'and').op('i32', 'eqz');
  code.get(mode).op('i32', 'or').op('i32', 'or').ifUnlikely();
  for (const local of locals) code.get(local);
  code.call(floats.kernelFor(name)).set(result).end().get(result);
}
