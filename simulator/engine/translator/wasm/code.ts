/** A typed builder for the body of a WebAssembly function, with named labels in place of branch depths. */

import { bitsOfAddress } from '../../../support/address';

export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';

export const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };

/** Operations that both integer types have, as `[i32, i64]` opcodes. */
const OPERATIONS = {
  eqz: [0x45, 0x50],
  eq: [0x46, 0x51],
  ne: [0x47, 0x52],
  lt_s: [0x48, 0x53],
  lt_u: [0x49, 0x54],
  ge_s: [0x4e, 0x59],
  ge_u: [0x4f, 0x5a],
  add: [0x6a, 0x7c],
  sub: [0x6b, 0x7d],
  mul: [0x6c, 0x7e],
  div_s: [0x6d, 0x7f],
  div_u: [0x6e, 0x80],
  rem_s: [0x6f, 0x81],
  rem_u: [0x70, 0x82],
  and: [0x71, 0x83],
  or: [0x72, 0x84],
  xor: [0x73, 0x85],
  shl: [0x74, 0x86],
  shr_s: [0x75, 0x87],
  shr_u: [0x76, 0x88],
  rotr: [0x78, 0x8a],
  extend8_s: [0xc0, 0xc2],
  extend16_s: [0xc1, 0xc3],
} as const;

export type Operation = keyof typeof OPERATIONS;

/** The operations on `f64`, and the conversions, by their names in the specification. */
const FLOAT_OPERATIONS = {
  eq: 0x61,
  ne: 0x62,
  lt: 0x63,
  gt: 0x64,
  le: 0x65,
  abs: 0x99,
  ceil: 0x9b,
  floor: 0x9c,
  trunc: 0x9d,
  nearest: 0x9e,
  sqrt: 0x9f,
  add: 0xa0,
  sub: 0xa1,
  mul: 0xa2,
  div: 0xa3,
  min: 0xa4,
  max: 0xa5,
  'i64.trunc_f64_s': 0xb0,
  'f32.demote_f64': 0xb6,
  'f64.convert_i64_s': 0xb9,
  'f64.promote_f32': 0xbb,
  'i32.reinterpret_f32': 0xbc,
  'i64.reinterpret_f64': 0xbd,
  'f32.reinterpret_i32': 0xbe,
  'f64.reinterpret_i64': 0xbf,
} as const;

export type FloatOperation = keyof typeof FLOAT_OPERATIONS;

/** The opcodes of memory accesses, by size in bytes. Up to four bytes are an `i32`. */
const LOADS: Readonly<Record<number, number>> = { 1: 0x2d, 2: 0x2f, 4: 0x28, 8: 0x29 };
const SIGNED_LOADS: Readonly<Record<number, number>> = { 1: 0x2c, 2: 0x2e };
const STORES: Readonly<Record<number, number>> = { 1: 0x3a, 2: 0x3b, 4: 0x36, 8: 0x37 };
const NO_RESULT = 0x40;

export interface Local {
  readonly index: number;
  readonly type: ValueType;
}

/** Any object can name a block or a loop. */
export type Label = object;

export function writeUnsigned(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function writeSigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x40 || rest < -0x40; rest = Math.floor(rest / 0x80)) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

export class Code {
  readonly bytes: number[] = [];
  readonly parameters: readonly Local[];
  readonly locals: Local[] = [];
  /** The offsets in `bytes` of the branches that are seldom taken. */
  readonly unlikely: number[] = [];
  private readonly labels: (Label | undefined)[] = [];

  constructor(parameterTypes: readonly ValueType[]) {
    this.parameters = parameterTypes.map((type, index) => ({ index, type }));
  }

  local(type: ValueType): Local {
    const local = { index: this.parameters.length + this.locals.length, type };
    this.locals.push(local);
    return local;
  }

  get(local: Local): this {
    return this.withIndex(0x20, local.index);
  }

  set(local: Local): this {
    return this.withIndex(0x21, local.index);
  }

  tee(local: Local): this {
    return this.withIndex(0x22, local.index);
  }

  i32(value: number): this {
    this.bytes.push(0x41);
    writeSigned(this.bytes, value | 0);
    return this;
  }

  i64(value: number | bigint): this {
    this.bytes.push(0x42);
    let rest = typeof value === 'bigint' ? BigInt.asIntN(64, value) : value;
    for (; typeof rest === 'bigint' && !Number.isSafeInteger(Number(rest)); rest >>= 7n) {
      this.bytes.push(Number(rest & 0x7fn) | 0x80);
    }
    writeSigned(this.bytes, Number(rest));
    return this;
  }

  f64(value: number): this {
    this.bytes.push(0x44, ...new Uint8Array(Float64Array.of(value).buffer));
    return this;
  }

  float(...operations: FloatOperation[]): this {
    for (const operation of operations) this.byte(FLOAT_OPERATIONS[operation]);
    return this;
  }

  /** An address as `support/address` has it. */
  address(type: ValueType, address: number): this {
    return type === 'i64' ? this.i64(bitsOfAddress(address)) : this.i32(address);
  }

  constant(type: ValueType, value: number | bigint): this {
    if (type === 'i64') return this.i64(value);
    return this.i32(typeof value === 'bigint' ? Number(BigInt.asIntN(32, value)) : value);
  }

  op(type: ValueType, operation: Operation): this {
    return this.byte(OPERATIONS[operation][type === 'i32' ? 0 : 1]);
  }

  /** `i32.wrap_i64` or `i64.extend_i32`, or nothing if the types are the same. */
  convert(from: ValueType, to: ValueType, signed = false): this {
    if (from === to) return this;
    return this.byte(to === 'i32' ? 0xa7 : signed ? 0xac : 0xad);
  }

  select(): this {
    return this.byte(0x1b);
  }

  load(size: number, offset: number, signed = false): this {
    return this.byte(signed ? SIGNED_LOADS[size] : LOADS[size]).withIndex(0, offset);
  }

  store(size: number, offset: number): this {
    return this.byte(STORES[size]).withIndex(0, offset);
  }

  /** An instruction with the SIMD prefix, and the bytes that follow it. */
  vector(opcode: number, immediate: readonly number[] = []): this {
    this.withIndex(0xfd, opcode).bytes.push(...immediate);
    return this;
  }

  vectorAccess(opcode: number, offset: number): this {
    return this.vector(opcode).withIndex(0, offset);
  }

  block(label: Label): this {
    return this.open(0x02, label, NO_RESULT);
  }

  loop(label: Label): this {
    return this.open(0x03, label, NO_RESULT);
  }

  if(result?: ValueType): this {
    return this.open(0x04, undefined, result ? TYPE_CODES[result] : NO_RESULT);
  }

  /** An `if` whose body seldom runs, so that it is placed and given registers last. */
  ifUnlikely(result?: ValueType): this {
    this.unlikely.push(this.bytes.length);
    return this.if(result);
  }

  else(): this {
    return this.byte(0x05);
  }

  end(): this {
    this.labels.pop();
    return this.byte(0x0b);
  }

  br(label: Label): this {
    return this.withIndex(0x0c, this.depthOf(label));
  }

  brIf(label: Label): this {
    return this.withIndex(0x0d, this.depthOf(label));
  }

  brIfUnlikely(label: Label): this {
    this.unlikely.push(this.bytes.length);
    return this.brIf(label);
  }

  brTable(labels: readonly Label[], otherwise: Label): this {
    this.withIndex(0x0e, labels.length);
    for (const label of [...labels, otherwise]) writeUnsigned(this.bytes, this.depthOf(label));
    return this;
  }

  return(): this {
    return this.byte(0x0f);
  }

  unreachable(): this {
    return this.byte(0x00);
  }

  call(functionIndex: number): this {
    return this.withIndex(0x10, functionIndex);
  }

  callIndirect(typeIndex: number): this {
    return this.withIndex(0x11, typeIndex).byte(0);
  }

  private open(opcode: number, label: Label | undefined, result: number): this {
    this.labels.push(label);
    return this.byte(opcode).byte(result);
  }

  private depthOf(label: Label): number {
    const position = this.labels.lastIndexOf(label);
    if (position < 0) throw new Error('a branch to a label that is not open');
    return this.labels.length - 1 - position;
  }

  private byte(value: number): this {
    this.bytes.push(value);
    return this;
  }

  private withIndex(opcode: number, index: number): this {
    this.bytes.push(opcode);
    writeUnsigned(this.bytes, index);
    return this;
  }
}
