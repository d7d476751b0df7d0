/** Emits the vector expressions of one instruction. */

import type { Expression } from '../../../ir/expression';
import type { Step } from '../analysis/graph';
import type { AccessEmitter } from '../emit/access';
import { type ExpressionEmitter, typeOf } from '../emit/expression';
import type { Code, Local } from '../wasm/code';
import { opcodeOf } from './opcodes';
import type { SimdPlan } from './plan';
import type { Vector } from './vector';

interface Emitters {
  readonly code: Code;
  readonly expressions: ExpressionEmitter;
  readonly accesses: AccessEmitter;
}

/** The scalar values that a plan's vectors are made from. */
export function scalarsOf({ stores, writes }: SimdPlan): Expression[] {
  const all = new Set([...stores, ...writes].map(({ value }) => value));
  for (const vector of all) for (const part of partsOf(vector)) all.add(part);
  return [...all].flatMap((vector) =>
    vector.kind === 'splat' ? vector.value : vector.kind === 'shift' ? vector.by : [],
  );
}

/**
 * Emits the computation of every vector of the plan. The functions returned emit its stores and its register writes.
 */
export function emitVectors(emitters: Emitters, step: Step, plan: SimdPlan): { store(): void; write(): void } {
  const { code, expressions, accesses } = emitters;
  const locals = new Map<Vector, Local>();
  const localOf = (vector: Vector): Local => {
    let local = locals.get(vector);
    if (!local) {
      compute(emitters, step, vector, partsOf(vector).map(localOf));
      local = expressions.temporary('v128');
      code.set(local);
      locals.set(vector, local);
    }
    return local;
  };
  for (const { value } of [...plan.stores, ...plan.writes]) localOf(value);
  return {
    store() {
      for (const { first, value } of plan.stores) {
        const offset = accesses.pushAddress(step, first);
        code.get(localOf(value)).vectorAccess(opcodeOf('store'), offset);
      }
    },
    write() {
      for (const { offset, value } of plan.writes) {
        code
          .i32(0)
          .get(localOf(value))
          .vectorAccess(opcodeOf('store'), expressions.stateOffset + offset);
      }
    },
  };
}

function partsOf(vector: Vector): readonly Vector[] {
  if (vector.kind === 'swizzle') return [vector.source];
  if (vector.kind === 'shuffle') return vector.sources;
  if (vector.kind === 'shift') return [vector.operand];
  return vector.kind === 'operation' ? vector.operands : [];
}

function compute({ code, expressions, accesses }: Emitters, step: Step, vector: Vector, parts: readonly Local[]): void {
  for (const part of parts) code.get(part);
  switch (vector.kind) {
    case 'constant':
      code.vector(opcodeOf('const'), vector.bytes);
      break;
    case 'splat':
      expressions.push(vector.value);
      code.convert(typeOf(vector.value.width), typeOf(vector.lane)).vector(opcodeOf('splat', vector.lane));
      break;
    case 'registers':
      code.i32(0).vectorAccess(opcodeOf('load'), expressions.stateOffset + vector.offset);
      break;
    case 'memory':
      // Bytes past those that were checked are read but not used, and the linear memory goes on after each RAM.
      code.vectorAccess(opcodeOf('load'), accesses.pushAddress(step, vector.load) + vector.offset);
      break;
    case 'swizzle':
      code.vector(opcodeOf('const'), vector.indices).vector(opcodeOf('swizzle'));
      break;
    case 'shuffle':
      code.vector(opcodeOf('shuffle'), vector.indices);
      break;
    case 'shift':
      expressions.push(vector.by);
      code.vector(opcodeOf(vector.name, vector.lane));
      break;
    case 'operation':
      code.vector(opcodeOf(vector.name, vector.lane));
  }
}
