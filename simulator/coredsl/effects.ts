/**
 * Collects the effects of a behaviour while it is executed symbolically. Writes are held back until the end, and
 * later reads in the same instruction see them.
 */

import type { Action, Behaviour, Jump, Store, Write } from '../ir/behaviour';
import type { Expression, RegisterFile, Result } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError } from '../support/errors';

export const ILLEGAL_INSTRUCTION = 2;
/** Wider accesses are made in pieces of this many bytes. */
const WIDEST_ACCESS = 4;

/** The steps of lowering that one behaviour may take, beyond its statements. */
const MOST_WORK = 400_000;

/** A behaviour is too large to be laid out flat. It can still be run one statement at a time. */
export class TooLong extends InputError {}

/** What a behaviour can do to a hart. */
export interface Effects {
  /** The condition under which the statement being lowered runs. */
  guard: Expression;
  readonly isReachable: boolean;
  /** Registers and memory have their true values, so everything is a constant. */
  readonly isRunning: boolean;
  readPc(width: number): Expression;
  writePc(target: Expression): void;
  /** Makes the instruction illegal if `index` is past the end of the file, and returns it as 32 bits. */
  checkIndex(file: RegisterFile, index: Expression): Expression;
  readRegister(file: RegisterFile, index: Expression): Expression;
  writeRegister(file: RegisterFile, index: Expression, value: Expression): void;
  load(address: Expression, size: number): Expression;
  store(address: Expression, value: Expression): void;
  trap(cause: Expression, value: Expression, condition?: Expression): void;
  call(name: string, values: readonly Expression[], resultWidth: number | undefined): Expression | undefined;
  /** Accounts for work that grows with the size of an array or with the effects so far. */
  spend(steps: number): void;
}

export class SymbolicEffects implements Effects {
  guard: Expression = ir.TRUE;
  readonly isRunning = false;
  work = 0;
  /** An index that is checked twice stays one node, so that a read finds the write before it. */
  private readonly checked = new Map<RegisterFile, Map<Expression, Expression>>();
  private readonly actions: Action[] = [];
  private readonly stores: Store[] = [];
  private writes: Write[] = [];
  private jump: Jump | undefined;
  private results = 0;

  constructor(private readonly widestAccess = WIDEST_ACCESS) {}

  get isReachable(): boolean {
    return !ir.isConstant(this.guard, 0n);
  }

  readPc(width: number): Expression {
    const pc: Expression = { kind: 'pc', width };
    return this.jump ? ir.select(this.jump.guard, this.jump.target, pc) : pc;
  }

  writePc(target: Expression): void {
    if (!this.isReachable) return;
    const aligned = ir.and(target, ir.constant(target.width, -2));
    this.jump = this.jump
      ? { guard: ir.or(this.jump.guard, this.guard), target: ir.select(this.guard, aligned, this.jump.target) }
      : { guard: this.guard, target: aligned };
  }

  checkIndex(file: RegisterFile, index: Expression): Expression {
    const wide = ir.extend(index, Math.max(index.width, 32), false);
    const isOutside = ir.compare('geu', wide, ir.constant(wide.width, file.count));
    this.trap(ir.constant(32, ILLEGAL_INSTRUCTION), ir.constant(32, 0), isOutside);
    // A back end may read the register before it tests the guard, so the index itself must be safe.
    const known = this.checked.get(file) ?? new Map<Expression, Expression>();
    const safe = known.get(index) ?? ir.select(isOutside, ir.constant(32, 0), ir.extract(wide, 0, 32));
    this.checked.set(file, known.set(index, safe));
    return safe;
  }

  readRegister(file: RegisterFile, index: Expression): Expression {
    let value = ir.register(file, index);
    this.spend(this.writes.length);
    for (const write of this.writes) {
      if (write.file !== file) continue;
      value = ir.select(ir.and(write.guard, ir.compare('eq', write.index, index)), write.value, value);
    }
    return value;
  }

  writeRegister(file: RegisterFile, index: Expression, value: Expression): void {
    const guard = file.isMain ? ir.and(this.guard, ir.compare('ne', index, ir.constant(32, 0))) : this.guard;
    if (ir.isConstant(guard, 0n)) return;
    const isSure = ir.isConstant(this.guard, 1n);
    if (isSure) this.writes = this.writes.filter((write) => write.file !== file || write.index !== index);
    this.writes.push({ guard, file, index, value });
  }

  load(address: Expression, size: number): Expression {
    const parts = pieces(address, size, this.widestAccess).map((piece) => {
      const result = this.newResult(8 * piece.size);
      if (this.isReachable) {
        this.actions.push({ kind: 'load', guard: this.guard, address: piece.address, result, isForUpdate: false });
      }
      return this.withEarlierStores(piece.address, result);
    });
    return littleEndian(parts);
  }

  store(address: Expression, value: Expression): void {
    if (!this.isReachable) return;
    for (const piece of pieces(address, value.width / 8, this.widestAccess)) {
      const part = ir.extract(value, 8 * piece.offset, 8 * piece.size);
      this.stores.push({ guard: this.guard, address: piece.address, value: part });
    }
  }

  trap(cause: Expression, value: Expression, condition: Expression = ir.TRUE): void {
    const guard = ir.and(this.guard, condition);
    if (!ir.isConstant(guard, 0n)) this.actions.push({ kind: 'trap', guard, cause, value });
  }

  call(name: string, values: readonly Expression[], resultWidth: number | undefined): Result | undefined {
    const result = resultWidth === undefined ? undefined : this.newResult(resultWidth);
    if (this.isReachable) this.actions.push({ kind: 'call', guard: this.guard, name, arguments: values, result });
    return result;
  }

  spend(steps: number): void {
    this.work += steps;
    if (this.work > MOST_WORK) throw new TooLong('this behaviour is too large');
  }

  finish(timedOperand: Expression | undefined): Behaviour {
    const actions = this.actions.map((action) =>
      action.kind === 'load' && this.stores.some((store) => store.address === action.address)
        ? { ...action, isForUpdate: true }
        : action,
    );
    return { actions, stores: this.stores, writes: this.writes, jump: this.jump, timedOperand };
  }

  private newResult(width: number): Result {
    return { kind: 'result', width, id: this.results++ };
  }

  private withEarlierStores(address: Expression, loaded: Expression): Expression {
    if (this.stores.length === 0) return loaded;
    this.spend(4 * this.stores.length * (loaded.width / 8));
    const bytes = Array.from({ length: loaded.width / 8 }, (_, index) => {
      let byte = ir.extract(loaded, 8 * index, 8);
      for (const store of this.stores) {
        const distance = ir.binary('sub', offsetBy(address, index), store.address);
        const isInside = ir.compare('ltu', distance, ir.constant(distance.width, store.value.width / 8));
        const shifted = ir.binary('srl', store.value, ir.binary('sll', distance, ir.constant(32, 3)));
        byte = ir.select(ir.and(store.guard, isInside), ir.extract(shifted, 0, 8), byte);
      }
      return byte;
    });
    return littleEndian(bytes);
  }
}

function offsetBy(address: Expression, offset: number): Expression {
  return ir.binary('add', address, ir.constant(address.width, offset));
}

export function littleEndian(parts: readonly Expression[]): Expression {
  return parts.reduce((low, high) => ir.concatenate(high, low));
}

/** Splits an access into ones whose sizes are powers of two. */
export function pieces(
  address: Expression,
  size: number,
  widest = WIDEST_ACCESS,
): { address: Expression; offset: number; size: number }[] {
  const found = [];
  for (let offset = 0, piece = widest; offset < size; offset += piece) {
    while (offset + piece > size) piece /= 2;
    found.push({ address: offsetBy(address, offset), offset, size: piece });
  }
  return found;
}
