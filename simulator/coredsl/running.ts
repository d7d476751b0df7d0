/**
 * The effects of a behaviour that is run with its true operands, one statement at a time. That is for loops whose
 * length depends on data. Loads happen at once; stores and writes are held back, as in any other behaviour.
 */

import type { Behaviour, Jump, Store, Write } from '../ir/behaviour';
import type { Constant, Expression, RegisterFile } from '../ir/expression';
import * as ir from '../ir/simplify';
import { addressOfBits, bitsOfAddress } from '../support/address';
import { type Effects, ILLEGAL_INSTRUCTION, littleEndian, pieces } from './effects';

/** The hart, as it was before the instruction. What faults gives nothing. */
export interface Machinery {
  readonly pc: number;
  readRegister(file: RegisterFile, index: number): bigint;
  load(address: number, size: number): number | undefined;
  call(name: string, values: readonly number[]): number | bigint | undefined;
  trap(cause: number, value: number): void;
}

/** Thrown when the instruction has trapped. */
export const ABANDONED = Symbol('abandoned');

const numberOf = (bits: Expression): number => addressOfBits((bits as Constant).value);

export class RunningEffects implements Effects {
  guard: Expression = ir.TRUE;
  readonly isRunning = true;
  private readonly stores: Store[] = [];
  private readonly stored = new Map<number, Expression>();
  private readonly writes = new Map<number, Write>();
  private jump: Jump | undefined;

  constructor(
    private readonly machinery: Machinery,
    readonly spend: (steps: number) => void,
  ) {}

  get isReachable(): boolean {
    return !ir.isConstant(this.guard, 0n);
  }

  readPc(width: number): Expression {
    return this.jump?.target ?? ir.constant(width, bitsOfAddress(this.machinery.pc));
  }

  writePc(target: Expression): void {
    if (this.isReachable) this.jump = { guard: ir.TRUE, target: ir.and(target, ir.constant(target.width, -2)) };
  }

  checkIndex(file: RegisterFile, index: Expression): Expression {
    if (numberOf(index) < file.count) return ir.constant(32, numberOf(index));
    this.trap(ir.constant(32, ILLEGAL_INSTRUCTION), ir.constant(32, 0));
    return ir.constant(32, 0);
  }

  readRegister(file: RegisterFile, index: Expression): Expression {
    const written = this.writes.get(file.offset + numberOf(index) * file.stride);
    return written?.value ?? ir.constant(file.width, this.machinery.readRegister(file, numberOf(index)));
  }

  writeRegister(file: RegisterFile, index: Expression, value: Expression): void {
    if (!this.isReachable || (file.isMain && numberOf(index) === 0)) return;
    this.writes.set(file.offset + numberOf(index) * file.stride, { guard: ir.TRUE, file, index, value });
  }

  load(address: Expression, size: number): Expression {
    if (!this.isReachable) return ir.constant(8 * size, 0);
    this.spend(size >> 2);
    const bytes = pieces(address, size).flatMap((piece) => {
      const start = numberOf(piece.address);
      const loaded = this.machinery.load(start, piece.size);
      if (loaded === undefined) throw ABANDONED;
      return Array.from(
        { length: piece.size },
        (_, byte) => this.stored.get(start + byte) ?? ir.constant(8, loaded >>> (8 * byte)),
      );
    });
    return littleEndian(bytes);
  }

  store(address: Expression, value: Expression): void {
    if (!this.isReachable) return;
    this.spend(value.width >> 5);
    for (const piece of pieces(address, value.width / 8)) {
      const part = ir.extract(value, 8 * piece.offset, 8 * piece.size);
      this.stores.push({ guard: ir.TRUE, address: piece.address, value: part });
      for (let byte = 0; byte < piece.size; byte++)
        this.stored.set(numberOf(piece.address) + byte, ir.extract(part, 8 * byte, 8));
    }
  }

  trap(cause: Expression, value: Expression, condition: Expression = ir.TRUE): void {
    if (ir.isConstant(ir.and(this.guard, condition), 0n)) return;
    this.machinery.trap(numberOf(cause), numberOf(value));
    throw ABANDONED;
  }

  call(name: string, values: readonly Expression[], resultWidth: number | undefined): Expression | undefined {
    const result = this.isReachable ? this.machinery.call(name, values.map(numberOf)) : 0;
    if (result === undefined) throw ABANDONED;
    return resultWidth === undefined ? undefined : ir.constant(resultWidth, result);
  }

  /** Everything in it is a constant. */
  finish(timedOperand: Expression | undefined): Behaviour {
    return { actions: [], stores: this.stores, writes: [...this.writes.values()], jump: this.jump, timedOperand };
  }
}
