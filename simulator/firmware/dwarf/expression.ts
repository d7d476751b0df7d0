/** Evaluates DWARF expressions and location descriptions (DWARF 5, sections 2.5 and 2.6). */

import { addressOfBits, bitsOfAddress } from '../../support/address';
import { integerOf } from '../../support/bytes';
import { bitsOfFloat, floatOfBits } from '../../support/float-bits';
import { hex } from '../../support/format';
import { MalformedError, Reader, UnsupportedError } from '../reader';
import { At, Op } from './constants';
import type { Entry } from './entry';
import { BINARY, FLOAT_OPERATIONS, UNARY } from './operations';
import type { Unit } from './unit';

/** Where a value is, or one piece of it. */
export type Place =
  | { readonly kind: 'memory'; readonly address: number }
  | { readonly kind: 'register'; readonly number: number }
  | { readonly kind: 'value'; readonly value: bigint }
  | { readonly kind: 'missing' };

/** A value in one place has a single piece of infinite size. */
export interface Piece {
  readonly place: Place;
  readonly bits: number;
  /** The piece's first bit within its place. */
  readonly skip: number;
}

/** Each gives nothing if the value is not known, which makes the piece that needs it missing. */
export interface Surroundings {
  readonly xlen: number;
  register(number: number): bigint | undefined;
  memory(address: number, size: number): bigint | undefined;
  frameBase?(): number | undefined;
  cfa?(): number | undefined;
  /** What a register held when the function was entered, or what the caller would have passed for a parameter. */
  entryValue?(passed: number | Entry): bigint | undefined;
}

/** An entry of the stack. `value` is never negative. The generic type counts as signed but for `mod`. */
interface Item {
  readonly value: bigint;
  readonly bits: number;
  readonly signed: boolean;
  readonly isFloat?: boolean;
}

/** The number of f0 (RISC-V psABI, "DWARF Register Numbers"). */
export const FIRST_FLOAT = 32;

/** What GCC wrote before DWARF 5 gave these numbers of their own. */
const GNU_FORMS: Readonly<Record<number, number>> = {
  [Op.GNU_implicit_pointer]: Op.implicit_pointer,
  [Op.GNU_entry_value]: Op.entry_value,
  [Op.GNU_const_type]: Op.const_type,
  [Op.GNU_regval_type]: Op.regval_type,
  [Op.GNU_deref_type]: Op.deref_type,
  [Op.GNU_convert]: Op.convert,
  [Op.GNU_reinterpret]: Op.reinterpret,
};

const MOST_OPERATIONS = 10_000;
const MISSING: Place = { kind: 'missing' };
const SIGNED_ENCODINGS = [0x05, 0x06];
const FLOAT_ENCODING = 0x04;

/** `pushed` starts on the stack, as a structure's address does for one of its members. */
export function evaluateLocation(
  bytes: Uint8Array,
  unit: Unit | undefined,
  around: Surroundings,
  pushed?: number,
): Piece[] {
  return new Evaluation(bytes, unit, around).run(pushed);
}

/** For an expression that computes a value, and does not describe a place. */
export function evaluateBits(
  bytes: Uint8Array,
  unit: Unit | undefined,
  around: Surroundings,
  pushed?: number,
): bigint | undefined {
  const evaluation = new Evaluation(bytes, unit, around);
  const [{ place }] = evaluation.run(pushed);
  if (place.kind === 'register') return around.register(place.number);
  return place.kind === 'memory' ? evaluation.firstTop : place.kind === 'value' ? place.value : undefined;
}

/** The same for an address or a count. */
export function evaluateNumber(
  bytes: Uint8Array,
  unit: Unit | undefined,
  around: Surroundings,
  pushed?: number,
): number | undefined {
  const bits = evaluateBits(bytes, unit, around, pushed);
  return bits === undefined ? undefined : addressOfBits(bits);
}

/** The register, if an expression names one and does no more. */
export function registerNamedBy(bytes: Uint8Array): number | undefined {
  const reader = new Reader(bytes, 'a location expression');
  const code = reader.u8();
  const number = code === Op.regx ? reader.uleb() : code >= Op.reg0 && code < Op.breg0 ? code - Op.reg0 : undefined;
  return reader.isAtEnd ? number : undefined;
}

class Evaluation {
  /** What was on top of the stack at the end of the first piece. */
  firstTop: bigint | undefined;
  private readonly reader: Reader;
  private readonly generic: Omit<Item, 'value'>;
  private stack: Item[] = [];
  private readonly pieces: Piece[] = [];
  /** The place of the present piece, if it is not the address on the stack. */
  private place: Place | undefined;
  private isKnown = true;

  constructor(
    bytes: Uint8Array,
    private readonly unit: Unit | undefined,
    private readonly around: Surroundings,
  ) {
    this.reader = new Reader(bytes, 'a location expression');
    this.generic = { bits: unit ? 8 * unit.format.addressSize : around.xlen, signed: true };
  }

  run(pushed: number | undefined): Piece[] {
    if (pushed !== undefined) this.pushAddress(pushed);
    for (let operations = 0; !this.reader.isAtEnd; operations++) {
      if (operations > MOST_OPERATIONS) throw new MalformedError('a location expression does not end');
      const code = this.reader.u8();
      if (!this.operate(GNU_FORMS[code] ?? code))
        throw new UnsupportedError(`a location uses the DWARF operation ${hex(code, 2)}, which is not supported`);
    }
    if (this.pieces.length === 0) this.endPiece(Infinity, 0);
    return this.pieces;
  }

  private operate(code: number): boolean {
    const { reader } = this;
    if (code >= Op.lit0 && code < Op.reg0) this.push(code - Op.lit0);
    else if (code >= Op.reg0 && code < Op.breg0) this.place = { kind: 'register', number: code - Op.reg0 };
    else if (code >= Op.breg0 && code < Op.regx) this.pushSum(this.around.register(code - Op.breg0), reader.sleb());
    else if (code >= Op.const1u && code <= Op.const8s) {
      const size = 1 << ((code - Op.const1u) >> 1);
      const value = integerOf(reader.take(size));
      this.push(code & 1 ? BigInt.asIntN(8 * size, value) : value);
    } else if (code in FLOAT_OPERATIONS && this.stack.at(-1)?.isFloat) {
      const right = this.pop();
      const left = code in UNARY ? right : this.pop();
      const result = FLOAT_OPERATIONS[code](floatOfBits(left.value, left.bits), floatOfBits(right.value, right.bits));
      if (typeof result === 'boolean') this.push(Number(result));
      else this.push(bitsOfFloat(result, left.bits), left);
    } else if (code in UNARY) {
      const operand = this.pop();
      this.push(UNARY[code](numberOf(operand)), operand);
    } else if (code in BINARY) {
      const [right, left] = [this.pop(), this.pop()];
      const isArithmeticShift = code === Op.shra;
      const result = BINARY[code](
        numberOf({ ...left, signed: left.signed || isArithmeticShift }),
        numberOf(right),
        left.value,
        right.value,
      );
      if (typeof result === 'boolean') this.push(Number(result));
      else this.push(result, left);
    } else {
      return this.moveStack(code) || this.fetch(code) || this.describePlace(code);
    }
    return true;
  }

  private moveStack(code: number): boolean {
    const { reader, stack } = this;
    const pick = (depth: number): number => stack.push(stack.at(-1 - depth) ?? this.underflow());
    if (code === Op.dup) pick(0);
    else if (code === Op.over) pick(1);
    else if (code === Op.pick) pick(reader.u8());
    else if (code === Op.drop) this.pop();
    else if (code === Op.swap) stack.push(this.pop(), this.pop());
    else if (code === Op.rot) stack.splice(-2, 0, this.pop());
    else if (code === Op.skip || code === Op.bra) {
      const distance = (reader.u16() << 16) >> 16;
      if (code === Op.skip || this.pop().value !== 0n) reader.position += distance;
    } else return code === Op.nop || code === Op.GNU_uninit;
    return true;
  }

  private fetch(code: number): boolean {
    const { reader, around, unit } = this;
    const load = (size: number, type?: Omit<Item, 'value'>): void =>
      this.push(around.memory(addressOfBits(this.pop().value), size), type);
    if (code === Op.addr) this.push(integerOf(reader.take(this.generic.bits / 8)));
    else if (code === Op.addrx || code === Op.constx) this.pushAddress(unit?.addressAt(reader.uleb()));
    else if (code === Op.constu || code === Op.consts) this.push(reader.longLeb(code === Op.consts));
    else if (code === Op.plus_uconst) {
      const operand = this.pop();
      this.push(operand.value + reader.longLeb(false), operand);
    } else if (code === Op.fbreg) this.pushAddress(around.frameBase?.(), reader.sleb());
    else if (code === Op.bregx) this.pushSum(around.register(reader.uleb()), reader.sleb());
    else if (code === Op.call_frame_cfa) this.pushAddress(around.cfa?.());
    else if (code === Op.deref) load(this.generic.bits / 8);
    else if (code === Op.deref_size) load(reader.u8());
    else if (code === Op.deref_type) load(reader.u8(), this.readType());
    else if (code === Op.entry_value) this.pushEntryValue(reader.take(reader.uleb()));
    else if (code === Op.GNU_parameter_ref) {
      const offset = reader.u32();
      this.push(unit && around.entryValue?.(unit.entryAt(unit.offset + offset)));
    } else if (code === Op.const_type) {
      const type = this.readType();
      this.push(integerOf(reader.take(reader.u8())), type);
    } else if (code === Op.regval_type) {
      // A value that is wider than a register goes on in the next.
      const number = reader.uleb();
      const type = this.readType();
      const isPair = number < FIRST_FLOAT && type.bits > this.generic.bits;
      const [low, high] = [around.register(number), isPair ? around.register(number + 1) : 0n];
      this.push(low === undefined || high === undefined ? undefined : low + (high << BigInt(this.generic.bits)), type);
    } else if (code === Op.convert || code === Op.reinterpret) {
      const [operand, type] = [this.pop(), this.readType()];
      this.push(code === Op.convert ? converted(operand, type) : operand.value, type);
    } else return false;
    return true;
  }

  private describePlace(code: number): boolean {
    const { reader } = this;
    if (code === Op.regx) this.place = { kind: 'register', number: reader.uleb() };
    else if (code === Op.implicit_value) this.place = { kind: 'value', value: integerOf(reader.take(reader.uleb())) };
    else if (code === Op.stack_value) this.place = { kind: 'value', value: this.pop().value };
    else if (code === Op.piece) this.endPiece(8 * reader.uleb(), 0);
    else if (code === Op.bit_piece) this.endPiece(reader.uleb(), reader.uleb());
    else if (code === Op.implicit_pointer) {
      reader.skip(this.unit?.format.offsetSize ?? 4);
      reader.sleb();
      this.place = MISSING;
    } else return false;
    return true;
  }

  private pushEntryValue(expression: Uint8Array): void {
    const inner = new Reader(expression, this.reader.name);
    const code = inner.u8();
    const isTyped = (GNU_FORMS[code] ?? code) === Op.regval_type;
    const number = isTyped ? inner.uleb() : registerNamedBy(expression);
    const type = isTyped ? this.readType(inner) : this.generic;
    const fits = number !== undefined && (number >= FIRST_FLOAT || type.bits <= this.generic.bits);
    this.push(fits ? this.around.entryValue?.(number) : undefined, type);
  }

  /** Arithmetic is done on `float` and `double`. Values of other floating-point types count as unknown. */
  private readType(reader = this.reader): Omit<Item, 'value'> {
    const offset = reader.uleb();
    const type = offset === 0 ? undefined : this.unit?.entryAt(this.unit.offset + offset);
    if (!type) return this.generic;
    const encoding = type.number(At.encoding) ?? 0;
    const bits = 8 * Math.min(16, type.number(At.byte_size) || 4);
    const isFloat = encoding === FLOAT_ENCODING && (bits === 32 || bits === 64);
    if (encoding === FLOAT_ENCODING && !isFloat) this.isKnown = false;
    return { bits, signed: SIGNED_ENCODINGS.includes(encoding), isFloat };
  }

  private endPiece(bits: number, skip: number): void {
    const top = this.stack.at(-1);
    const place: Place = this.place ?? (top ? { kind: 'memory', address: addressOfBits(top.value) } : MISSING);
    if (this.pieces.length === 0) this.firstTop = top?.value;
    this.pieces.push({ place: this.isKnown ? place : MISSING, bits, skip });
    this.place = undefined;
    this.stack = [];
    this.isKnown = true;
  }

  private push(value: bigint | number | undefined, { bits, signed, isFloat } = this.generic): void {
    if (value === undefined) this.isKnown = false;
    this.stack.push({ value: BigInt.asUintN(bits, BigInt(value ?? 0)), bits, signed, isFloat });
  }

  private pushSum(base: bigint | undefined, offset: number): void {
    this.push(base === undefined ? undefined : base + BigInt(offset));
  }

  private pushAddress(address: number | undefined, offset = 0): void {
    this.pushSum(address === undefined ? undefined : bitsOfAddress(address), offset);
  }

  private pop(): Item {
    return this.stack.pop() ?? this.underflow();
  }

  private underflow(): never {
    throw new MalformedError('a location expression takes more from its stack than is there');
  }
}

function numberOf({ value, bits, signed }: Item): bigint {
  return signed ? BigInt.asIntN(bits, value) : value;
}

function converted(operand: Item, type: Omit<Item, 'value'>): bigint | undefined {
  if (!operand.isFloat && !type.isFloat) return numberOf(operand);
  const number = operand.isFloat ? floatOfBits(operand.value, operand.bits) : Number(numberOf(operand));
  if (type.isFloat) return bitsOfFloat(number, type.bits);
  return Number.isFinite(number) ? BigInt(Math.trunc(number)) : undefined;
}
