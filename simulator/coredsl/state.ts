/** Declares the architectural state of instruction sets: parameters, registers, CSRs, the program counter and memory. */

import type { RegisterFile } from '../ir/expression';
import { InputError, type Place, unlessRefused } from '../support/errors';
import { CustomCsrs } from './custom-csrs';
import { Lowering } from './lower';
import type { Warn } from './lower-expression';
import { type Entity, type Registers, Scope } from './scope';
import type * as syntax from './syntax';
import { constantOf, convert, literal } from './values';

const MAXIMUM_STATE_BYTES = 32768;

/** Runs one step of a build. It may note an `InputError` and go on. */
export type Attempt = <Result>(step: () => Result) => Result | undefined;

/** Descriptions written for other tools declare these again. They then mean Hartbeat's own. */
const ROLES = { is_main_reg: 'X', is_pc: 'PC', is_main_mem: 'MEM' };

export class ArchitecturalState {
  scope = new Scope();
  readonly registers: Registers[] = [];
  readonly csrs: CustomCsrs;
  /** The bytes that one hart's registers take. */
  size = 0;

  constructor(
    private readonly xlen: number,
    private readonly warn: Warn,
    isStandardCsr: (number: number) => boolean,
  ) {
    this.csrs = new CustomCsrs(xlen, isStandardCsr, (name, place) => this.allocate(name, xlen, [0n], false, place));
  }

  /**
   * Adds a scope, whose names may hide those so far. `definitions` lists bases first, and a later assignment to a
   * parameter wins.
   */
  declare(definitions: readonly syntax.Definition[], attempt: Attempt = (step) => step()): void {
    const outer = this.scope;
    const scope = new Scope(outer);
    this.scope = scope;
    const statements = definitions.flatMap((definition) => definition.state);
    const assigned = new Map(statements.flatMap((statement) => attempt(() => parameterAssignment(statement)) ?? []));
    for (const definition of definitions.flatMap(({ functions }) => functions)) {
      const { name, body, place } = definition;
      if (body || !outer.find(name)) attempt(() => scope.declare(name, { kind: 'function', definition, scope }, place));
    }
    for (const declaration of statements.flatMap((each) => (each.kind === 'declarations' ? each.declarations : []))) {
      const { name, place } = declaration;
      attempt(() => scope.declare(name, this.entityOf(declaration, assigned.get(name), outer), place));
    }
    for (const [name, value] of assigned) {
      attempt(() => {
        if (name === 'XLEN') this.checkXlen(value);
        else this.checkAssigned(name, value, outer);
      });
    }
  }

  /** A core that is written for other tools sets parameters that Hartbeat's base sets have fixed, or do not have. */
  private checkAssigned(name: string, value: syntax.Expression, outer: Scope): void {
    const entity = this.scope.find(name);
    if (!entity) {
      this.warn(`there is no parameter "${name}", so this value has no effect`, value.place);
      return;
    }
    if (entity.kind !== 'value') throw new InputError(`"${name}" is not a parameter`, value.place);
    const fixed = entity === outer.find(name) ? constantOf(entity.value) : undefined;
    if (fixed !== undefined && fixed !== unlessRefused(() => this.lowering.expressions.constant(value, this.scope)))
      this.warn(`the core sets ${name} to ${fixed}, so this value has no effect`, value.place);
  }

  /** For a declaration that stands for Hartbeat's own `name`, whose elements have `width` bits. */
  private checkRedeclared({ type, initialValues, place }: syntax.Declaration, name: string, width: number): void {
    const declared = unlessRefused(() => this.lowering.expressions.type(type, this.scope).width) ?? width;
    if (declared !== width) this.warn(`this is Hartbeat's own ${name}, with ${width} bits and not ${declared}`, place);
    if (initialValues.length > 0)
      this.warn(`this is Hartbeat's own ${name}, so its initial value has no effect`, place);
  }

  private get lowering(): Lowering {
    return new Lowering({ warn: this.warn });
  }

  private entityOf(declaration: syntax.Declaration, assigned: syntax.Expression | undefined, outer: Scope): Entity {
    const { name, place, length, storage, attributes } = declaration;
    const [, role] = Object.entries(ROLES).find(([each]) => attributes.some((given) => given.name === each)) ?? [];
    const standard = role && outer.find(role);
    if (standard) {
      this.checkRedeclared(declaration, role, role === 'MEM' ? 8 : this.xlen);
      return standard;
    }
    if (name === 'CSR' && length) {
      this.checkRedeclared(declaration, name, this.xlen);
      return { kind: 'csrs', space: this.csrs };
    }
    const [marker] = Object.entries(ROLES).find(([, each]) => each === name) ?? [];
    if (marker && !declaration.isAlias && outer.find(name))
      this.warn(`this hides the core's ${name}, which it stands for only with [[${marker}]]`, place);
    if (declaration.isAlias) return this.alias(declaration);
    if (role === 'PC') return { kind: 'pc', width: this.xlen };
    if (role === 'MEM') return { kind: 'memory', addressWidth: this.xlen };
    if (storage === 'register') return this.register(declaration, role === 'X');
    if (storage === 'extern') {
      throw new InputError('address spaces other than the main memory are not supported; declare a register', place);
    }
    if (length) return { ...this.lowering.variable(declaration, this.scope), isConstant: true };
    return this.parameter(declaration, assigned ?? declaration.initialValues.at(0), outer);
  }

  private parameter(
    { name, type, place }: syntax.Declaration,
    given: syntax.Expression | undefined,
    outer: Scope,
  ): Entity {
    const { expressions } = this.lowering;
    const declared = expressions.type(type, this.scope);
    if (name === 'XLEN') {
      if (given) this.checkXlen(given);
      return { kind: 'value', value: convert(literal(this.xlen), declared) };
    }
    const inherited = given ? undefined : outer.find(name);
    if (inherited?.kind === 'value') return inherited;
    if (!given)
      throw new InputError(`the parameter "${name}" has no value; give it one, or write "register" before it`, place);
    const bits = expressions.converted(expressions.value(given, this.scope), declared, given);
    const value = { bits, signed: declared.signed };
    if (constantOf(value) === undefined) throw new InputError('this must be a constant', given.place);
    return { kind: 'value', value };
  }

  private checkXlen(value: syntax.Expression): void {
    const xlen = this.lowering.expressions.constant(value, this.scope);
    if (xlen !== BigInt(this.xlen))
      throw new InputError(`XLEN is ${xlen} here, and the program is for RV${this.xlen}`, value.place);
  }

  private register(declaration: syntax.Declaration, isMain: boolean): Registers {
    const { name, place, attributes } = declaration;
    const { lowering, scope } = this;
    const { type, elements, isArray, lane } = lowering.variable(declaration, scope);
    const resetValues = elements.map((element) => {
      if (element.kind !== 'constant') throw new InputError(`the reset value of "${name}" must be a constant`, place);
      return element.value;
    });
    const entity = this.allocate(name, type.width, resetValues, isMain, place, { signed: type.signed, isArray, lane });
    const csr = attributes.find((attribute) => attribute.name === 'csr');
    if (csr) {
      if (csr.arguments.length !== 1) throw new InputError('give its number, as in [[csr=0x800]]', csr.place);
      const first = Number(lowering.expressions.constant(csr.arguments[0], scope));
      this.csrs.map(
        entity,
        first,
        attributes.some((attribute) => attribute.name === 'read_only'),
        csr.place,
      );
    }
    return entity;
  }

  /** The first name for a custom CSR is that of a register of its own. */
  private alias({ name, place, type, initialValues }: syntax.Declaration): Entity {
    const { lowering, scope, csrs } = this;
    const [target] = initialValues;
    if (initialValues.length !== 1) throw new InputError(`the alias "${name}" must stand for one thing`, place);
    if (target.kind === 'index' && target.target.kind === 'name' && scope.find(target.target.name)?.kind === 'csrs') {
      csrs.at(Number(lowering.expressions.constant(target.index, scope)), target.place, name);
    }
    return { kind: 'alias', type: lowering.expressions.type(type, scope), target, scope };
  }

  private allocate(
    name: string,
    width: number,
    resetValues: readonly bigint[],
    isMain: boolean,
    place: Place,
    shape: Omit<Registers, 'kind' | 'file'> = { signed: false, isArray: false },
  ): Registers {
    const stride = width <= 32 ? 4 : 8 * Math.ceil(width / 64);
    const first = this.registers.reduce((sum, { file }) => sum + file.count, 0);
    const file: RegisterFile = {
      name,
      width,
      count: resetValues.length,
      offset: this.size,
      stride,
      resetValues,
      isMain,
      first,
    };
    const size = this.size + 8 * Math.ceil((stride * file.count) / 8);
    if (size > MAXIMUM_STATE_BYTES) throw new InputError(`registers take over ${MAXIMUM_STATE_BYTES} bytes`, place);
    const entity: Registers = { kind: 'registers', file, ...shape };
    this.size = size;
    this.registers.push(entity);
    return entity;
  }
}

function parameterAssignment(statement: syntax.Statement): [string, syntax.Expression][] {
  if (statement.kind === 'declarations' || (statement.kind === 'block' && statement.statements.length === 0)) return [];
  const expression = statement.kind === 'expression' ? statement.expression : undefined;
  if (expression?.kind !== 'assignment' || expression.operator || expression.target.kind !== 'name') {
    throw new InputError('architectural_state holds only declarations and "PARAMETER = value;"', statement.place);
  }
  return [[expression.target.name, expression.value]];
}
