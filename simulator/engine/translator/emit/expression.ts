/**
 * Emits IR expressions as WebAssembly. A value of up to 32 bits is an `i32` and a wider one an `i64`, in both cases
 * with the unused bits clear.
 */

import { allOnes } from '../../../ir/arithmetic';
import type { Binary, Compare, Expression, Extend, Extract, RegisterFile, Result } from '../../../ir/expression';
import { upperBound } from '../../../ir/range';
import type { Code, Local, Operation, ValueType } from '../wasm/code';
import { emitHighProduct } from './product';
import type { RegisterLocals } from './registers';

const COMPARISONS = { eq: 'eq', ne: 'ne', lt: 'lt_s', ge: 'ge_s', ltu: 'lt_u', geu: 'ge_u' } as const;
const SHIFTS = { sll: 'shl', srl: 'shr_u', sra: 'shr_s' } as const;

export function typeOf(width: number): ValueType {
  return width > 32 ? 'i64' : 'i32';
}

function capacityOf(width: number): number {
  return width > 32 ? 64 : 32;
}

export class ExpressionEmitter {
  private readonly free: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };
  private readonly borrowed: Local[] = [];
  private uses: ReadonlyMap<Expression, number> = new Map();
  private readonly saved = new Map<Expression, Local>();
  /** Results are kept sign-extended where that is how they are used. */
  private readonly results = new Map<number, { local: Local; isSigned: boolean }>();

  constructor(
    private readonly code: Code,
    private readonly registers: RegisterLocals,
    readonly stateOffset: number,
    /** Absent where behaviours are specialised, and so have no fields. */
    private readonly pushField?: (index: number) => void,
  ) {}

  /** Starts on an instruction, whose nodes have these numbers of uses. */
  begin(uses: ReadonlyMap<Expression, number>): void {
    for (let local = this.borrowed.pop(); local; local = this.borrowed.pop()) this.free[local.type].push(local);
    if (this.saved.size > 0) this.saved.clear();
    if (this.results.size > 0) this.results.clear();
    this.uses = uses;
  }

  /** A local that is free until the next instruction. */
  temporary(type: ValueType): Local {
    const local = this.free[type].pop() ?? this.code.local(type);
    this.borrowed.push(local);
    return local;
  }

  /** Whether the instruction sign-extends this result, in which case the load should do so. */
  wantsSigned(result: Result): boolean {
    return [...this.uses.keys()].some((node) => node.kind === 'extend' && node.signed && node.operand === result);
  }

  /** Pops a load's result. */
  defineResult(result: Result, isSigned: boolean): void {
    const local = this.temporary(typeOf(result.width));
    this.code.set(local);
    this.results.set(result.id, { local, isSigned });
  }

  push(node: Expression): void {
    const { code } = this;
    const saved = this.saved.get(node);
    if (saved) {
      code.get(saved);
      return;
    }
    this.compute(node);
    if (node.kind === 'constant' || (this.uses.get(node) ?? 0) < 2) return;
    const local = this.temporary(typeOf(node.width));
    code.tee(local);
    this.saved.set(node, local);
  }

  /** Evaluates into a local, which later writes to registers leave alone. */
  toLocal(node: Expression): Local {
    this.push(node);
    return this.popToLocal(typeOf(node.width));
  }

  /** Pushes the variable part of the address of a register in memory, and returns the constant part. */
  pushAddress(file: RegisterFile, index: Expression): number {
    if (index.kind === 'constant') {
      this.code.i32(0);
      return this.stateOffset + file.offset + Number(index.value) * file.stride;
    }
    this.push(index);
    this.code.i32(file.stride).op('i32', 'mul');
    return this.stateOffset + file.offset;
  }

  private popToLocal(type: ValueType): Local {
    const local = this.temporary(type);
    this.code.set(local);
    return local;
  }

  private compute(node: Expression): void {
    const { code } = this;
    switch (node.kind) {
      case 'constant':
        code.constant(typeOf(node.width), node.value);
        break;
      case 'field':
      case 'pc':
        if (node.kind === 'pc' || !this.pushField) throw new Error('only specialised behaviours are translated');
        this.pushField(node.index);
        break;
      case 'result': {
        const result = this.results.get(node.id);
        if (result) code.get(result.local);
        else code.constant(typeOf(node.width), 0);
        if (result?.isSigned) this.clearUnused(node.width);
        break;
      }
      case 'register':
        if (node.file.isMain && node.index.kind === 'constant') this.registers.get(Number(node.index.value));
        else code.load(node.file.stride, this.pushAddress(node.file, node.index));
        break;
      case 'binary':
        this.binary(node);
        break;
      case 'compare':
        this.compare(node);
        break;
      case 'extend':
        this.extend(node);
        break;
      case 'extract':
        this.extract(node);
        break;
      case 'select':
        this.push(node.whenTrue);
        this.push(node.whenFalse);
        this.push(node.condition);
        code.select();
        break;
    }
  }

  private binary(node: Binary): void {
    const { operator, left, right, width } = node;
    switch (operator) {
      case 'mulh':
      case 'mulhu':
      case 'mulhsu':
        if (width === 64) {
          emitHighProduct(this.code, operator, this.toLocal(left), this.toLocal(right), this.temporary('i64'));
          return;
        }
        this.push(left);
        this.code.convert('i32', 'i64', operator !== 'mulhu');
        this.push(right);
        this.code.convert('i32', 'i64', operator === 'mulh');
        this.code.op('i64', 'mul').i64(32).op('i64', 'shr_u').convert('i64', 'i32');
        return;
      case 'div':
      case 'divu':
      case 'rem':
      case 'remu':
        this.divide(node);
        break;
      case 'sll':
      case 'srl':
      case 'sra':
        this.shift(SHIFTS[operator], left, right);
        if (operator === 'srl') return;
        break;
      default:
        this.push(left);
        this.push(right);
        this.code.op(typeOf(width), operator);
        if (operator === 'and' || operator === 'or' || operator === 'xor') return;
    }
    this.clearUnused(width);
  }

  /** WebAssembly traps on a zero divisor and on overflow, where the IR has results. */
  private divide({ operator, left, right, width }: Binary): void {
    const { code } = this;
    const type = typeOf(width);
    const signed = operator === 'div' || operator === 'rem';
    const [dividend, divisor] = [left, right].map((operand) => {
      this.pushAs(operand, signed);
      return this.popToLocal(type);
    });
    code.get(divisor).op(type, 'eqz').ifUnlikely(type);
    if (operator === 'div' || operator === 'divu') code.constant(type, -1);
    else code.get(dividend);
    code.else();
    if (operator === 'div') {
      code.get(divisor).constant(type, -1).op(type, 'eq').ifUnlikely(type);
      code.constant(type, 0).get(dividend).op(type, 'sub').else();
    }
    const operation = ({ div: 'div_s', divu: 'div_u', rem: 'rem_s', remu: 'rem_u' } as const)[operator as 'div'];
    code.get(dividend).get(divisor).op(type, operation).end();
    if (operator === 'div') code.end();
  }

  /** WebAssembly takes the amount modulo the type's size, where the IR shifts everything out. */
  private shift(operation: Operation, value: Expression, amount: Expression): void {
    const { code } = this;
    const type = typeOf(value.width);
    const capacity = capacityOf(value.width);
    const amountType = typeOf(amount.width);
    this.pushAs(value, operation === 'shr_s');
    if (upperBound(amount) < capacity) {
      this.push(amount);
      code.convert(amountType, type).op(type, operation);
      return;
    }
    const shifted = this.popToLocal(type);
    const by = this.toLocal(amount);
    code.get(shifted).get(by).convert(amountType, type).op(type, operation);
    if (operation === 'shr_s')
      code
        .get(shifted)
        .constant(type, capacity - 1)
        .op(type, 'shr_s');
    else code.constant(type, 0);
    code.get(by).constant(amountType, capacity).op(amountType, 'lt_u').select();
  }

  private compare({ operator, left, right }: Compare): void {
    const signed = operator === 'lt' || operator === 'ge';
    this.pushAs(left, signed);
    this.pushAs(right, signed);
    this.code.op(typeOf(left.width), COMPARISONS[operator]);
  }

  private extend({ operand, signed, width }: Extend): void {
    this.pushAs(operand, signed);
    this.code.convert(typeOf(operand.width), typeOf(width), signed);
    if (signed) this.clearUnused(width);
  }

  private extract({ operand, low, width }: Extract): void {
    const from = typeOf(operand.width);
    this.push(operand);
    if (low > 0) this.code.constant(from, low).op(from, 'shr_u');
    this.code.convert(from, typeOf(width));
    if (low + width < operand.width) this.clearUnused(width);
  }

  /** Pushes a value, with its sign in the unused bits if `signed`. */
  private pushAs(node: Expression, signed: boolean): void {
    const { code } = this;
    const result = signed && node.kind === 'result' ? this.results.get(node.id) : undefined;
    if (result?.isSigned) {
      code.get(result.local);
      return;
    }
    this.push(node);
    const type = typeOf(node.width);
    const spare = capacityOf(node.width) - node.width;
    if (!signed || spare === 0) return;
    if (node.width === 8 || node.width === 16) code.op(type, `extend${node.width}_s`);
    else code.constant(type, spare).op(type, 'shl').constant(type, spare).op(type, 'shr_s');
  }

  private clearUnused(width: number): void {
    if (width < capacityOf(width)) this.code.constant(typeOf(width), allOnes(width)).op(typeOf(width), 'and');
  }
}
