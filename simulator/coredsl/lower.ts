/**
 * Lowers CoreDSL statements by executing them symbolically. Functions are inlined, loops are unrolled, and a
 * condition that is not constant becomes a guard on the effects under it. What remains has no control flow.
 */

import type { Expression } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import { type Effects, littleEndian, SymbolicEffects } from './effects';
import { Limits } from './limits';
import { type Context, ExpressionLowering, type Setting } from './lower-expression';
import { Scope, type Variable } from './scope';
import type * as syntax from './syntax';
import { applyBinary, checkWidth, type Value, type ValueType } from './values';

const MAXIMUM_ELEMENTS = 1024;
/** What a description of a custom instruction may call, of the functions that the simulator supplies. */
const HARMLESS_EXTERNS = ['trap', 'privilege', 'csr_read'];

/** Where `break`, `continue` or `return` goes, with the condition under which one of them has gone there. */
interface Landing {
  reachedUnder: Expression;
}

interface Landings {
  readonly break?: Landing;
  readonly continue?: Landing;
  readonly return?: Landing & { readonly type: ValueType | undefined; value: Expression | undefined };
}

export class Lowering implements Context {
  readonly expressions = new ExpressionLowering(this);
  /** The landings of all jumps so far. If a construct adds none that lead out of it, its guard is restored whole. */
  private readonly jumps: Landing[] = [];

  constructor(
    readonly setting: Setting & { readonly isCustom?: boolean },
    readonly effects: Effects = new SymbolicEffects(),
    private readonly limits = new Limits('flat'),
  ) {}

  run(body: syntax.Statement, scope: Scope, resultType?: ValueType): Expression | undefined {
    const landing = { reachedUnder: ir.FALSE, type: resultType, value: undefined };
    this.land(landing, () => this.statement(body, new Scope(scope), { return: landing }));
    return landing.value;
  }

  call({ name, arguments: given, place }: syntax.Call, scope: Scope): Value | undefined {
    const entity = scope.resolve(name, place);
    if (entity.kind !== 'function') throw new InputError(`"${name}" is not a function`, place);
    const { parameters, returns, body } = entity.definition;
    if (given.length !== parameters.length) {
      throw new InputError(`${name}() takes ${parameters.length} arguments, not ${given.length}`, place);
    }
    const inner = new Scope(entity.scope);
    const passed = parameters.map((parameter, position) => {
      if (parameter.isAlias || parameter.length) {
        throw new InputError('arrays and references as parameters are not supported', parameter.place);
      }
      const variable = this.variable(parameter, entity.scope);
      const value = this.expressions.value(given[position], scope);
      variable.elements[0] = this.expressions.converted(value, variable.type, given[position]);
      inner.declare(parameter.name, variable, parameter.place);
      return variable.elements[0];
    });
    const type = returns.kind === 'void' ? undefined : this.expressions.type(returns, entity.scope);
    if (!body && this.setting.isCustom && !HARMLESS_EXTERNS.includes(name)) {
      throw new InputError(`extern functions such as ${name}() are not supported; give it a body`, place);
    }
    const bits = body
      ? this.limits.call(place, () => this.run(body, inner, type))
      : this.callExtern(name, passed, type);
    return type && { bits: bits ?? ir.constant(type.width, 0), signed: type.signed };
  }

  /** A new variable or array, holding its initial values or else zero. */
  variable(declaration: syntax.Declaration, scope: Scope): Variable {
    const { name, length, lanes, initialValues, isConstant, place } = declaration;
    const own = this.expressions.type(declaration.type, scope);
    const [count, laneCount] = [length, lanes].map((size) =>
      size ? Number(this.expressions.constant(size, scope)) : 1,
    );
    if (count < 1 || count > MAXIMUM_ELEMENTS) {
      throw new InputError(`an array has 1 to ${MAXIMUM_ELEMENTS} elements`, place);
    }
    const type = lanes ? { width: checkWidth(own.width * laneCount, place), signed: false } : own;
    if (initialValues.length > count * laneCount) throw new InputError(`"${name}" has too many initial values`, place);
    this.effects.spend(count);
    const given = initialValues.map((value) =>
      this.expressions.converted(this.expressions.value(value, scope), own, value),
    );
    const elements = new Array<Expression>(count).fill(ir.constant(type.width, 0));
    for (let row = 0; row * laneCount < given.length; row++) {
      elements[row] = ir.extend(littleEndian(given.slice(row * laneCount, (row + 1) * laneCount)), type.width, false);
    }
    const shape = { type, isArray: length !== undefined, lane: lanes && own };
    return { kind: 'variable', ...shape, isConstant, declaredUnder: this.effects.guard, elements };
  }

  private callExtern(name: string, passed: Expression[], type: ValueType | undefined): Expression | undefined {
    if (name !== 'trap') return this.effects.call(name, passed, type?.width);
    if (passed.length !== 2) return undefined;
    // The top bit of a cause is that of an interrupt.
    const [cause, value] = passed;
    const code = ir.and(ir.resize(cause, 32, false), ir.constant(32, 0x7fffffff));
    this.effects.trap(code, ir.resize(value, value.width === 64 ? 64 : 32, false));
    return undefined;
  }

  private statement(statement: syntax.Statement, scope: Scope, landings: Landings): void {
    if (!this.effects.isReachable) return;
    this.limits.count(statement.place);
    switch (statement.kind) {
      case 'block': {
        const inner = new Scope(scope);
        for (const each of statement.statements) this.statement(each, inner, landings);
        break;
      }
      case 'expression':
        this.discard(statement.expression, scope);
        break;
      case 'declarations':
        for (const declaration of statement.declarations) this.declareLocal(declaration, scope);
        break;
      case 'if':
        this.branch(statement, scope, landings);
        break;
      case 'loop':
        this.loop(statement, new Scope(scope), landings);
        break;
      case 'switch':
        this.switch(statement, new Scope(scope), landings);
        break;
      case 'return':
        this.setResult(statement.value, statement.place, scope, landings);
        this.jump(statement, landings.return);
        break;
      default:
        this.jump(statement, landings[statement.kind]);
    }
  }

  private discard(expression: syntax.Expression, scope: Scope): void {
    if (expression.kind === 'call') this.call(expression, scope);
    else this.expressions.value(expression, scope);
  }

  private declareLocal(declaration: syntax.Declaration, scope: Scope): void {
    if (declaration.storage || declaration.isAlias) {
      throw new InputError(`declare "${declaration.name}" in architectural_state`, declaration.place);
    }
    scope.declare(declaration.name, this.variable(declaration, scope), declaration.place);
  }

  private branch(statement: syntax.Statement & { kind: 'if' }, scope: Scope, landings: Landings): void {
    const { effects } = this;
    const condition = this.expressions.condition(statement.condition, scope);
    const outer = effects.guard;
    const arm = (body: syntax.Statement | undefined, holds: Expression): Expression => {
      effects.guard = ir.and(outer, holds);
      if (body) this.statement(body, new Scope(scope), landings);
      return effects.guard;
    };
    this.construct([], () => {
      effects.guard = ir.or(arm(statement.whenTrue, condition), arm(statement.whenFalse, ir.not(condition)));
    });
  }

  private loop(loop: syntax.Loop, scope: Scope, outer: Landings): void {
    const { effects } = this;
    const end: Landing = { reachedUnder: ir.FALSE };
    for (const statement of loop.start) this.statement(statement, scope, outer);
    const entered = effects.guard;
    const rounds = this.limits.enter(loop);
    this.land(end, () => {
      for (let round = 0; effects.isReachable; round++) {
        if (loop.condition && (loop.testsFirst || round > 0)) {
          const holds = this.expressions.condition(loop.condition, scope);
          end.reachedUnder = ir.or(end.reachedUnder, ir.and(effects.guard, ir.not(holds)));
          effects.guard = ir.and(effects.guard, holds);
          if (!effects.isReachable) return;
        }
        if (!rounds.allows(round, effects.guard === entered || effects.guard.kind === 'constant')) return;
        const next: Landing = { reachedUnder: ir.FALSE };
        this.land(next, () => this.statement(loop.body, new Scope(scope), { ...outer, break: end, continue: next }));
        this.advance(loop, scope);
      }
    });
    rounds.leave();
  }

  /**
   * Steps the loop's own variables whether or not the round ran. Nothing can see them once the loop has ended, and
   * they stay constant after a `break` that depends on data.
   */
  private advance(loop: syntax.Loop, scope: Scope): void {
    for (const start of loop.start) {
      for (const { name, place } of start.kind === 'declarations' ? start.declarations : []) {
        (scope.resolve(name, place) as Variable).declaredUnder = this.effects.guard;
      }
    }
    for (const expression of loop.advance) this.discard(expression, scope);
  }

  private switch({ subject, sections }: syntax.Switch, scope: Scope, outer: Landings): void {
    const { effects } = this;
    const value = this.expressions.value(subject, scope);
    const matches = sections.map(
      ({ label }) => label && applyBinary('==', value, this.expressions.value(label, scope), label.place).bits,
    );
    const matchesNone = ir.not(matches.reduce<Expression>((any, match) => ir.or(any, match ?? ir.FALSE), ir.FALSE));
    const entered = effects.guard;
    const end: Landing = { reachedUnder: matches.includes(undefined) ? ir.FALSE : ir.and(entered, matchesNone) };
    this.land(end, () => {
      effects.guard = ir.FALSE;
      sections.forEach(({ body }, position) => {
        effects.guard = ir.or(effects.guard, ir.and(entered, matches[position] ?? matchesNone));
        const inner = new Scope(scope);
        for (const statement of body) this.statement(statement, inner, { ...outer, break: end });
      });
    });
  }

  private setResult(value: syntax.Expression | undefined, place: Place, scope: Scope, landings: Landings): void {
    const landing = landings.return;
    if (!landing?.type && !value) return;
    if (!landing?.type || !value)
      throw new InputError(value ? 'no result is expected here' : 'a result is missing', place);
    const bits = this.expressions.converted(this.expressions.value(value, scope), landing.type, value, place);
    landing.value = landing.value ? ir.select(this.effects.guard, bits, landing.value) : bits;
  }

  private jump(statement: syntax.Statement, landing: Landing | undefined): void {
    if (!landing) throw new InputError(`"${statement.kind}" is outside a loop`, statement.place);
    landing.reachedUnder = ir.or(landing.reachedUnder, this.effects.guard);
    this.jumps.push(landing);
    this.effects.guard = ir.FALSE;
  }

  /** Lowers a construct that ends at `landing`. */
  private land(landing: Landing, lower: () => void): void {
    this.construct([landing], () => {
      lower();
      this.effects.guard = ir.or(this.effects.guard, landing.reachedUnder);
    });
  }

  private construct(own: readonly Landing[], lower: () => void): void {
    const outer = this.effects.guard;
    const earlier = this.jumps.length;
    lower();
    const leaving = this.jumps.splice(earlier).filter((landing) => !own.includes(landing));
    if (leaving.length === 0) this.effects.guard = outer;
    this.jumps.push(...new Set(leaving));
  }
}
