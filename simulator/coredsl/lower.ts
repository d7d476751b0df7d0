/**
 * Lowers CoreDSL statements by executing them symbolically. Functions are inlined, loops are unrolled, and a
 * condition that is not constant becomes a guard on the effects under it. What remains has no control flow.
 */

import type { Expression } from '../ir/expression';
import * as ir from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import { Effects } from './effects';
import { type Context, ExpressionLowering } from './lower-expression';
import { Scope, type Variable } from './scope';
import type * as syntax from './syntax';
import { applyBinary, type Value, type ValueType } from './values';

export const MAXIMUM_ROUNDS = 256;
export const MAXIMUM_STATEMENTS = 20_000;
export const MAXIMUM_CALL_DEPTH = 32;
export const MAXIMUM_ELEMENTS = 1024;

export type Warn = (reason: string, place: Place) => void;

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
  readonly effects = new Effects();
  readonly expressions = new ExpressionLowering(this);
  private statements = 0;
  private callDepth = 0;
  /** The landings of all jumps so far. If a construct adds none that lead out of it, its guard is restored whole. */
  private readonly jumps: Landing[] = [];

  constructor(
    readonly warn: Warn,
    readonly encodingSize?: number,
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
      const variable = this.variable(parameter, entity.scope);
      const value = this.expressions.value(given[position], scope);
      variable.elements[0] = this.expressions.converted(value, variable.type, given[position].place);
      inner.declare(parameter.name, variable, parameter.place);
      return variable.elements[0];
    });
    const type = returns.kind === 'void' ? undefined : this.expressions.type(returns, entity.scope);
    if (++this.callDepth > MAXIMUM_CALL_DEPTH) {
      throw new InputError(`calls are nested more than ${MAXIMUM_CALL_DEPTH} deep`, place);
    }
    const bits = body ? this.run(body, inner, type) : this.callExtern(name, passed, type);
    this.callDepth--;
    return type && { bits: bits ?? ir.constant(type.width, 0), signed: type.signed };
  }

  /** A new variable or array, holding its initial values or else zero. */
  variable(declaration: syntax.Declaration, scope: Scope): Variable {
    const { name, length, initialValues, isConstant, place } = declaration;
    const type = this.expressions.type(declaration.type, scope);
    const count = length ? Number(this.expressions.constant(length, scope)) : 1;
    if (count < 1 || count > MAXIMUM_ELEMENTS) {
      throw new InputError(`an array has 1 to ${MAXIMUM_ELEMENTS} elements`, place);
    }
    if (initialValues.length > count) throw new InputError(`"${name}" has too many initial values`, place);
    const elements = new Array<Expression>(count).fill(ir.constant(type.width, 0));
    initialValues.forEach((value, position) => {
      elements[position] = this.expressions.converted(this.expressions.value(value, scope), type, value.place);
    });
    const declaredUnder = this.effects.guard;
    return { kind: 'variable', type, isArray: length !== undefined, isConstant, declaredUnder, elements };
  }

  private callExtern(name: string, passed: Expression[], type: ValueType | undefined): Expression | undefined {
    if (name !== 'trap') return this.effects.call(name, passed, type?.width);
    this.effects.trap(passed[0], passed[1]);
    return undefined;
  }

  private statement(statement: syntax.Statement, scope: Scope, landings: Landings): void {
    if (!this.effects.isReachable) return;
    if (++this.statements > MAXIMUM_STATEMENTS) {
      throw new InputError(`this behaviour runs more than ${MAXIMUM_STATEMENTS} statements`, statement.place);
    }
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
    this.land(end, () => {
      for (let round = 0; effects.isReachable; round++) {
        if (loop.condition && (loop.testsFirst || round > 0)) {
          const holds = this.expressions.condition(loop.condition, scope);
          end.reachedUnder = ir.or(end.reachedUnder, ir.and(effects.guard, ir.not(holds)));
          effects.guard = ir.and(effects.guard, holds);
          if (!effects.isReachable) return;
        }
        if (round === MAXIMUM_ROUNDS) {
          throw new InputError(`this loop is not sure to end within ${MAXIMUM_ROUNDS} rounds`, loop.place);
        }
        const next: Landing = { reachedUnder: ir.FALSE };
        this.land(next, () => this.statement(loop.body, new Scope(scope), { ...outer, break: end, continue: next }));
        this.advance(loop, scope);
      }
    });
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
    const bits = this.expressions.converted(this.expressions.value(value, scope), landing.type, place);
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
