/** The vector commands of the in-memory device, which work on each lane of whole rows. */

import type { Command } from './encoding';
import type { Rows } from './rows';

/** What the data holds: two rows, one row, a row and a shift, a row and the number of a lane, or a value. */
export type Operands = 'rows' | 'row' | 'shift' | 'lane' | 'value';

export interface VectorOperation {
  readonly name: string;
  readonly operands: Operands;
  /** For the header. */
  readonly meaning: string;
  /** The lanes are signed. `old` is that of the target. */
  lane(a: number, b: number, bits: number, old: number): number;
}

const unsigned = (value: number, bits: number): number => (value << (32 - bits)) >>> (32 - bits);
const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
const saturated = (value: number, bits: number): number => clamp(value, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1);

const operation = (
  name: string,
  operands: Operands,
  meaning: string,
  lane: VectorOperation['lane'],
): VectorOperation => ({
  name,
  operands,
  meaning,
  lane,
});

export const FIRST_VECTOR_OPCODE = 16;

/** In the order of their opcodes. */
export const VECTOR_OPERATIONS: readonly VectorOperation[] = [
  operation('broadcast', 'value', 'the value, in each lane', (_, value) => value),
  operation('splat', 'lane', 'one lane of a, in each lane', (_, value) => value),
  operation('copy', 'row', 'a', (a) => a),
  operation('abs', 'row', '|a|', (a) => Math.abs(a)),
  operation('add', 'rows', 'a + b', (a, b) => a + b),
  operation('sub', 'rows', 'a - b', (a, b) => a - b),
  operation('adds', 'rows', 'a + b, saturated', (a, b, bits) => saturated(a + b, bits)),
  operation('subs', 'rows', 'a - b, saturated', (a, b, bits) => saturated(a - b, bits)),
  operation('addsu', 'rows', 'a + b, unsigned and saturated', (a, b, bits) =>
    Math.min(unsigned(a, bits) + unsigned(b, bits), 2 ** bits - 1),
  ),
  operation('subsu', 'rows', 'a - b, unsigned and saturated', (a, b, bits) =>
    Math.max(unsigned(a, bits) - unsigned(b, bits), 0),
  ),
  operation('mul', 'rows', 'the low half of a * b', (a, b) => Math.imul(a, b)),
  operation('mac', 'rows', 'to + a * b', (a, b, _, old) => old + Math.imul(a, b)),
  operation('and', 'rows', 'a & b', (a, b) => a & b),
  operation('or', 'rows', 'a | b', (a, b) => a | b),
  operation('xor', 'rows', 'a ^ b', (a, b) => a ^ b),
  operation('min', 'rows', 'the lesser', (a, b) => Math.min(a, b)),
  operation('max', 'rows', 'the greater', (a, b) => Math.max(a, b)),
  operation('minu', 'rows', 'the lesser, unsigned', (a, b, bits) => Math.min(unsigned(a, bits), unsigned(b, bits))),
  operation('maxu', 'rows', 'the greater, unsigned', (a, b, bits) => Math.max(unsigned(a, bits), unsigned(b, bits))),
  operation('cmpeq', 'rows', 'all ones where a == b, or else 0', (a, b) => (a === b ? -1 : 0)),
  operation('cmplt', 'rows', 'all ones where a < b, or else 0', (a, b) => (a < b ? -1 : 0)),
  operation('sll', 'shift', 'a << places', (a, places) => a << places),
  operation('srl', 'shift', 'a >> places, unsigned', (a, places, bits) => unsigned(a, bits) >>> places),
  operation('sra', 'shift', 'a >> places', (a, places) => a >> places),
];

export function rowsUsedBy({ operands }: VectorOperation, { target, first, second }: Command): number[] {
  if (operands === 'value') return [target];
  return operands === 'rows' ? [target, first, second] : [target, first];
}

export function refusalOfVector(operation: VectorOperation, command: Command, rows: Rows): string | undefined {
  const { size, second } = command;
  if (size > 4) return 'lanes have 8, 16 or 32 bits, and not 64';
  if (operation.operands === 'shift' && second >= 8 * size) return `it shifts lanes of ${8 * size} bits by ${second}`;
  if (operation.operands === 'lane' && second >= rows.bytes / size)
    return `it needs lane ${second}, and the last is ${rows.bytes / size - 1}`;
  return rows.refusalOf(Math.max(...rowsUsedBy(operation, command)));
}

export function compute({ operands, lane }: VectorOperation, command: Command, rows: Rows): void {
  const { size, target, data, first, second } = command;
  const { bytes } = rows;
  const scalar =
    operands === 'lane' ? rows.get(first * bytes + second * size, size) : operands === 'value' ? data : second;
  for (let at = 0; at < bytes; at += size) {
    const a = operands === 'value' ? 0 : rows.get(first * bytes + at, size);
    const b = operands === 'rows' ? rows.get(second * bytes + at, size) : scalar;
    rows.set(target * bytes + at, size, lane(a, b, 8 * size, rows.get(target * bytes + at, size)));
  }
  rows.noteLanes(target, 1, size);
}
