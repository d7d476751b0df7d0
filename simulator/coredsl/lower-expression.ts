/** Checks CoreDSL expressions and lowers them to the IR. */

import type { Expression } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import type { Effects } from './effects';
import * as references from './references';
import type { Entity, Scope } from './scope';
import type * as syntax from './syntax';
import * as values from './values';

type Reference = references.Reference;
type Value = values.Value;

/** A change to the text that would make a warning go away: a cast of the expression. */
export interface Cast {
  readonly of: syntax.Expression;
  readonly to: string;
}

export type Warn = (reason: string, place: Place, cast?: Cast) => void;

/** What lowering an expression needs from the statements around it. */
export interface Context {
  readonly effects: Effects;
  readonly setting: Setting;
  call(call: syntax.Call, scope: Scope): Value | undefined;
}

export interface Setting {
  readonly warn: Warn;
  /** The bits of the instruction being lowered, for `__encoding_size`. */
  readonly encodingSize?: number;
  /** A cast gives the size of an access, as in `(short)MEM[address]`. By the specification that is one byte. */
  readonly castsSizeAccesses?: boolean;
  /** Told of each range of bits that is taken from a value. */
  readonly onRange?: (wholeWidth: number, width: number) => void;
  /** The indices of `CSR[...]` that are constant whatever the operands. The first lowering finds them. */
  readonly fixedCsrs?: Set<syntax.Expression>;
}

export class ExpressionLowering {
  constructor(private readonly context: Context) {}

  value(expression: syntax.Expression, scope: Scope): Value {
    const { place } = expression;
    switch (expression.kind) {
      case 'number':
        return { bits: ir.constant(expression.width, expression.value), signed: expression.signed };
      case 'string':
        throw new InputError('a string is not a value here', place);
      case 'name':
      case 'index':
        return read(this.reference(expression, scope));
      case 'call': {
        const result = this.context.call(expression, scope);
        if (!result) throw new InputError(`${expression.name}() returns nothing`, place);
        return result;
      }
      case 'assignment':
        return this.assign(expression, scope);
      case 'unary':
        return values.applyUnary(expression.operator, this.value(expression.operand, scope));
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator === '&&' || operator === '||') return values.unsigned(this.logical(operator, left, right, scope));
        return values.applyBinary(operator, this.value(left, scope), this.value(right, scope), place);
      }
      case 'conditional': {
        const condition = this.condition(expression.condition, scope);
        const whenTrue = this.valueUnder(condition, expression.whenTrue, scope);
        const whenFalse = this.valueUnder(ir.not(condition), expression.whenFalse, scope);
        const type = values.commonType(whenTrue, whenFalse);
        const bits = ir.select(condition, values.convert(whenTrue, type).bits, values.convert(whenFalse, type).bits);
        return { bits, signed: type.signed };
      }
      case 'cast': {
        const sized = this.sizedAccess(expression.operand, expression.type, scope, false);
        const operand = sized ? read(sized) : this.value(expression.operand, scope);
        return values.convert(operand, this.type(expression.type, scope, operand.bits.width));
      }
      case 'size': {
        const { of } = expression;
        const { width } = of.kind === 'integer' ? this.type(of, scope) : this.valueUnder(ir.FALSE, of, scope).bits;
        return values.literal(expression.inBits ? width : Math.ceil(width / 8));
      }
    }
  }

  condition(expression: syntax.Expression, scope: Scope): Expression {
    return values.truthOf(this.value(expression, scope));
  }

  constant(expression: syntax.Expression, scope: Scope): bigint {
    const known = values.constantOf(this.value(expression, scope));
    if (known === undefined) throw new InputError('this must be a constant', expression.place);
    return known;
  }

  type(type: syntax.Type, scope: Scope, defaultWidth = 32): values.ValueType {
    if (type.kind === 'void') throw new InputError('void has no values', type.place);
    const width = typeof type.width === 'object' ? Number(this.constant(type.width, scope)) : type.width;
    return { width: values.checkWidth(width ?? defaultWidth, type.place), signed: type.signed };
  }

  /** Converts as an assignment does, with a warning if a cast should have been written. */
  converted(value: Value, type: values.ValueType, of: syntax.Expression, place = of.place): Expression {
    if (!this.context.effects.isRunning && !values.isLossless(value, type)) {
      const [from, to] = [values.typeOf(value), type].map(values.typeName);
      this.context.setting.warn(`${from} is narrowed to ${to}; write the cast (${to})`, place, { of, to });
    }
    return values.convert(value, type).bits;
  }

  /** The access that `MEM[address]` stands for beside a cast, if that is more than its one byte. */
  private sizedAccess(
    access: syntax.Expression,
    cast: syntax.IntegerType,
    scope: Scope,
    isStore: boolean,
  ): Reference | undefined {
    if (access.kind !== 'index' || access.end || access.target.kind !== 'name') return undefined;
    const memory = scope.find(access.target.name);
    const { width, signed } = memory?.kind === 'memory' ? this.type(cast, scope, 8) : { width: 0, signed: false };
    if (memory?.kind !== 'memory' || width <= 8 || width % 8 !== 0) return undefined;
    const { setting, effects } = this.context;
    const range = `write ${access.target.name}[address + ${width / 8 - 1}:address]`;
    if (!setting.castsSizeAccesses) {
      if (signed && !isStore)
        setting.warn(`this reads one byte, and does not extend its sign; for ${width} bits, ${range}`, access.place);
      return undefined;
    }
    setting.warn(`this is taken for an access of ${width} bits, where the specification has 8; ${range}`, access.place);
    const { bits, signed: isSigned } = this.value(access.index, scope);
    return references.memoryReference(effects, ir.resize(bits, memory.addressWidth, isSigned), width / 8);
  }

  /** Lowers an expression whose effects take place only if `condition` holds. */
  private valueUnder(condition: Expression, expression: syntax.Expression, scope: Scope): Value {
    const { effects } = this.context;
    const outer = effects.guard;
    effects.guard = ir.and(outer, condition);
    const value = this.value(expression, scope);
    effects.guard = outer;
    return value;
  }

  private logical(operator: string, left: syntax.Expression, right: syntax.Expression, scope: Scope): Expression {
    const first = this.condition(left, scope);
    const needsSecond = operator === '&&' ? first : ir.not(first);
    if (ir.isConstant(needsSecond, 0n)) return first;
    const second = values.truthOf(this.valueUnder(needsSecond, right, scope));
    return operator === '&&' ? ir.and(first, second) : ir.or(first, second);
  }

  private assign({ target, operator, value, yieldsOldValue, place }: syntax.Assignment, scope: Scope): Value {
    const operand = this.value(value, scope);
    const sized = value.kind === 'cast' && !operator ? this.sizedAccess(target, value.type, scope, true) : undefined;
    const reference = sized ?? this.assigned(target, scope);
    if (!reference.write) throw new InputError('this cannot be assigned to', target.place);
    const { type } = reference;
    if (operator === undefined) {
      const bits = sized ? operand.bits : this.converted(operand, type, value, place);
      reference.write(bits);
      return { bits, signed: type.signed };
    }
    const old = read(reference);
    const updated = values.convert(values.applyBinary(operator, old, operand, place), type);
    reference.write(updated.bits);
    return yieldsOldValue ? old : updated;
  }

  /** What stands left of `=`. Each part of a concatenation takes its share of the bits. */
  private assigned(target: syntax.Expression, scope: Scope): Reference {
    if (target.kind !== 'binary' || target.operator !== '::') return this.reference(target, scope);
    const [high, low] = [target.left, target.right].map((part) => this.assigned(part, scope));
    return references.joinedReference([low, high], target.place);
  }

  private reference(expression: syntax.Expression, scope: Scope): Reference {
    if (expression.kind === 'name') return this.named(expression, scope);
    if (expression.kind !== 'index') return references.valueReference(this.value(expression, scope));
    const { low, count, isAscending } = this.range(expression, scope);
    const parts = this.parts(expression, low, count, scope);
    return isAscending ? references.reversedReference(this.context.effects, parts, count) : parts;
  }

  /** `count` bytes, elements, lanes or bits from `low` up, with the first in the lowest bits. */
  private parts(expression: syntax.Index, low: Value, count: number, scope: Scope): Reference {
    const { target, place } = expression;
    const entity = target.kind === 'name' ? scope.resolve(target.name, place) : undefined;
    if (entity?.kind === 'memory') {
      const address = ir.resize(low.bits, entity.addressWidth, low.signed);
      return references.memoryReference(this.context.effects, address, count);
    }
    const { effects, setting } = this.context;
    if (entity?.kind === 'csrs') {
      if (count !== 1) throw new InputError('ranges of CSRs are not supported', place);
      if (!effects.isRunning && low.bits.kind === 'constant') setting.fixedCsrs?.add(expression);
      const isFixed = !effects.isRunning || setting.fixedCsrs?.has(expression) === true;
      return references.csrReference(effects, entity.space, low, isFixed, place);
    }
    if ((entity?.kind === 'variable' || entity?.kind === 'registers') && entity.isArray) {
      if (count === 1) return this.element(entity, low, place);
      const indices = Array.from({ length: count }, (_, step) =>
        values.applyBinary('+', low, values.literal(step), place),
      );
      return references.joinedReference(
        indices.map((index) => this.element(entity, index, place)),
        place,
      );
    }
    const whole = this.reference(target, scope);
    const { width = 1, signed = false } = whole.lane ?? {};
    const first = whole.lane ? values.applyBinary('*', low, values.literal(width), place) : low;
    setting.onRange?.(whole.type.width, count * width);
    const part = references.bitsReference(effects, whole, first, count * width, place);
    return { ...part, type: { width: count * width, signed: signed && count === 1 } };
  }

  private named({ name, place }: syntax.Name, scope: Scope): Reference {
    const { encodingSize } = this.context.setting;
    if (name === '__encoding_size' && encodingSize) return references.valueReference(values.literal(encodingSize));
    const entity = scope.resolve(name, place);
    switch (entity.kind) {
      case 'value':
        return references.valueReference(entity.value);
      case 'pc':
        return references.pcReference(this.context.effects, entity.width);
      case 'alias': {
        const target = this.reference(entity.target, entity.scope);
        if (target.type.width !== entity.type.width) {
          throw new InputError(`"${name}" and what it stands for differ in width`, entity.target.place);
        }
        return { ...target, type: entity.type };
      }
      case 'function':
        throw new InputError(`"${name}" is a function; call it as ${name}(...)`, place);
      default:
        if (entity.kind === 'memory' || entity.kind === 'csrs' || entity.isArray)
          throw new InputError(`"${name}" needs an index`, place);
        return this.element(entity, values.literal(0), place);
    }
  }

  private element(entity: Entity & { kind: 'variable' | 'registers' }, index: Value, place: Place): Reference {
    const { effects } = this.context;
    return entity.kind === 'variable'
      ? references.elementReference(effects, entity, index, place)
      : { ...references.registerReference(effects, entity.file, entity.signed, index), lane: entity.lane };
  }

  /** `[index]`, or `[from:to]` with a fixed distance between the two. `from` is the most significant, whichever is greater. */
  private range(
    { index, end, place }: syntax.Index,
    scope: Scope,
  ): { low: Value; count: number; isAscending: boolean } {
    if (!end) return { low: this.value(index, scope), count: 1, isAscending: false };
    const [from, to] = [index, end].map((bound) => this.splitOffset(bound, scope));
    if (shapeOf(from.base) !== shapeOf(to.base))
      throw new InputError('a range needs a fixed size, as in [7:0] or [at + 3:at]', place);
    const isAscending = from.offset < to.offset;
    const count = values.checkWidth(Math.abs(Number(from.offset - to.offset)) + 1, place);
    return { low: this.value(isAscending ? index : end, scope), count, isAscending };
  }

  /** Splits `base + constant`. */
  private splitOffset(bound: syntax.Expression, scope: Scope): { base?: syntax.Expression; offset: bigint } {
    const value = this.valueUnder(ir.FALSE, bound, scope);
    const known = values.constantOf(value);
    if (known !== undefined) return { offset: known };
    // Such a cast wraps round no sooner than an address does.
    if (bound.kind === 'cast' && value.bits.width >= 32) return this.splitOffset(bound.operand, scope);
    if (bound.kind === 'binary' && (bound.operator === '+' || bound.operator === '-')) {
      const right = this.splitOffset(bound.right, scope);
      if (right.base && bound.operator === '+') {
        const left = this.splitOffset(bound.left, scope);
        if (!left.base) return { base: right.base, offset: left.offset + right.offset };
        return { base: { ...bound, left: left.base, right: right.base }, offset: left.offset + right.offset };
      }
      if (!right.base) {
        const { base, offset } = this.splitOffset(bound.left, scope);
        return { base, offset: bound.operator === '+' ? offset + right.offset : offset - right.offset };
      }
    }
    // As in `8 * (lane + 1)`, which has the base of `8 * lane`.
    if (bound.kind === 'binary' && bound.operator === '*') {
      const [left, right] = [bound.left, bound.right].map((side) => this.splitOffset(side, scope));
      const [factor, scaled] = left.base ? [right, left] : [left, right];
      if (!factor.base && scaled.base) {
        const by: syntax.Expression = {
          kind: 'number',
          place: bound.place,
          value: factor.offset,
          width: 0,
          signed: false,
        };
        return { base: { ...bound, left: by, right: scaled.base }, offset: factor.offset * scaled.offset };
      }
    }
    return { base: bound, offset: 0n };
  }
}

function read(reference: Reference): Value {
  return { bits: reference.read(), signed: reference.type.signed };
}

/** Equal for expressions that are written alike. */
function shapeOf(expression: syntax.Expression | undefined): string | undefined {
  return JSON.stringify(expression, (key, value: unknown) => {
    if (key === 'place') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
}
