/**
 * Collects the effects of a behaviour while it is executed symbolically. Writes are held back until the end, and
 * later reads in the same instruction see them.
 */

import type { Action, Behaviour, Jump, Store, Write } from '../ir/behaviour';
import type { Expression, RegisterFile, Result } from '../ir/expression';
import * as ir from '../ir/simplify';

const ILLEGAL_INSTRUCTION = 2;
/** Wider accesses are made in pieces of this many bytes. */
const WIDEST_ACCESS = 4;

export class Effects {
  /** The condition under which the statement being lowered runs. */
  guard: Expression = ir.TRUE;
  private readonly actions: Action[] = [];
  private readonly stores: Store[] = [];
  private readonly writes: Write[] = [];
  private jump: Jump | undefined;
  private results = 0;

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

  /** Makes the instruction illegal if `index` is past the end of the file, and returns it as 32 bits. */
  checkIndex(file: RegisterFile, index: Expression): Expression {
    const wide = ir.extend(index, Math.max(index.width, 32), false);
    const isOutside = ir.compare('geu', wide, ir.constant(wide.width, file.count));
    this.trap(ir.constant(32, ILLEGAL_INSTRUCTION), ir.constant(32, 0), isOutside);
    // A back end may read the register before it tests the guard, so the index itself must be safe.
    return ir.select(isOutside, ir.constant(32, 0), ir.extract(wide, 0, 32));
  }

  readRegister(file: RegisterFile, index: Expression): Expression {
    let value = ir.register(file, index);
    for (const write of this.writes) {
      if (write.file !== file) continue;
      value = ir.select(ir.and(write.guard, ir.compare('eq', write.index, index)), write.value, value);
    }
    return value;
  }

  writeRegister(file: RegisterFile, index: Expression, value: Expression): void {
    const guard = file.isMain ? ir.and(this.guard, ir.compare('ne', index, ir.constant(32, 0))) : this.guard;
    if (!ir.isConstant(guard, 0n)) this.writes.push({ guard, file, index, value });
  }

  load(address: Expression, size: number): Expression {
    const parts = pieces(address, size).map((piece) => {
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
    for (const piece of pieces(address, value.width / 8)) {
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

function littleEndian(parts: readonly Expression[]): Expression {
  return parts.reduce((low, high) => ir.concatenate(high, low));
}

/** Splits an access into ones of 4, 2 and 1 bytes. */
function pieces(address: Expression, size: number): { address: Expression; offset: number; size: number }[] {
  const found = [];
  for (let offset = 0, piece = WIDEST_ACCESS; offset < size; offset += piece) {
    while (offset + piece > size) piece /= 2;
    found.push({ address: offsetBy(address, offset), offset, size: piece });
  }
  return found;
}
