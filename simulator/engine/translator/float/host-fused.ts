/**
 * The host's own fused multiply-add of doubles. WebAssembly has it only as a relaxed SIMD instruction, which may round
 * once or twice. A WebAssembly engine always does the same, so one trial shows which.
 */

import { Code, type Local } from '../wasm/code';
import { enableFeature } from '../wasm/features';
import { encodeModule } from '../wasm/module';

const F64X2 = { splat: 0x14, extractLane: 0x21, multiplyAdd: 0x107 } as const;

let fuses: boolean | undefined;

/** Pushes `x * y + z`. */
export function pushHostFused(code: Code, operands: readonly Local[], push: (operand: Local) => Code): Code {
  for (const operand of operands) push(operand).vector(F64X2.splat);
  return code.vector(F64X2.multiplyAdd).vector(F64X2.extractLane, [0]);
}

export function hostFuses(): boolean {
  fuses ??= roundsOnce();
  return fuses;
}

function roundsOnce(): boolean {
  enableFeature('relaxed-simd');
  const signature = { parameters: ['f64', 'f64', 'f64'], results: ['f64'] } as const;
  const code = new Code(signature.parameters);
  const functions = [{ name: 'fused', type: 0, code: pushHostFused(code, code.parameters, (each) => code.get(each)) }];
  const bytes = encodeModule({ types: [signature], memoryPages: 0, imports: [], functions, tableSize: 0 });
  if (!WebAssembly.validate(bytes)) return false;
  const memory = new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true });
  const { fused } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory } }).exports;
  // The product is 1 - 2^-60, which a double cannot hold.
  return (fused as (...operands: number[]) => number)(1 + 2 ** -30, 1 - 2 ** -30, -1) === -(2 ** -60);
}
