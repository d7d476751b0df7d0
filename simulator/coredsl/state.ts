/** Declares the architectural state of instruction sets: parameters, registers, the program counter and memory. */

import type { RegisterFile } from '../ir/expression';
import { InputError } from '../support/errors';
import { Lowering, type Warn } from './lower';
import { type Entity, Scope } from './scope';
import type * as syntax from './syntax';
import { constantOf, convert, literal } from './values';

export const MAXIMUM_STATE_BYTES = 32768;

export interface ArchitecturalState {
  readonly scope: Scope;
  readonly registerFiles: readonly RegisterFile[];
  /** The bytes that one hart's registers take. */
  readonly size: number;
}

/** `definitions` lists bases first. A later assignment to a parameter wins, and `parameters` win over all. */
export function declareState(
  definitions: readonly syntax.Definition[],
  parameters: Readonly<Record<string, number>>,
  warn: Warn,
): ArchitecturalState {
  const scope = new Scope();
  const lowering = new Lowering(warn);
  const statements = definitions.flatMap((definition) => definition.state);
  const assigned = parameterAssignments(statements);
  const registerFiles: RegisterFile[] = [];
  let size = 0;

  const parameter = (declaration: syntax.Declaration): Entity => {
    const { name, place } = declaration;
    const type = lowering.expressions.type(declaration.type, scope);
    if (Object.hasOwn(parameters, name)) return { kind: 'value', value: convert(literal(parameters[name]), type) };
    const expression = assigned.get(name) ?? declaration.initialValues.at(0);
    if (!expression) throw new InputError(`the parameter "${name}" has no value`, place);
    const value = convert(lowering.expressions.value(expression, scope), type);
    if (constantOf(value) === undefined) throw new InputError('this must be a constant', expression.place);
    return { kind: 'value', value };
  };

  const registers = (declaration: syntax.Declaration): Entity => {
    const { name, place } = declaration;
    const { type, elements, isArray } = lowering.variable(declaration, scope);
    if (hasAttribute(declaration, 'is_pc')) return { kind: 'pc', width: type.width };
    const resetValues = elements.map((element) => {
      if (element.kind !== 'constant') throw new InputError(`the reset value of "${name}" must be a constant`, place);
      return element.value;
    });
    const stride = type.width <= 32 ? 4 : 8 * Math.ceil(type.width / 64);
    const isMain = hasAttribute(declaration, 'is_main_reg');
    const file = { name, width: type.width, count: elements.length, offset: size, stride, resetValues, isMain };
    size += 8 * Math.ceil((stride * file.count) / 8);
    if (size > MAXIMUM_STATE_BYTES) throw new InputError(`registers take over ${MAXIMUM_STATE_BYTES} bytes`, place);
    registerFiles.push(file);
    return { kind: 'registers', file, signed: type.signed, isArray };
  };

  const entityOf = (declaration: syntax.Declaration): Entity => {
    const { name, place, length, initialValues } = declaration;
    if (declaration.isAlias) {
      if (initialValues.length !== 1) throw new InputError(`the alias "${name}" must stand for one thing`, place);
      return {
        kind: 'alias',
        type: lowering.expressions.type(declaration.type, scope),
        target: initialValues[0],
        scope,
      };
    }
    if (declaration.storage === 'register') return registers(declaration);
    if (declaration.storage === 'extern') {
      if (!hasAttribute(declaration, 'is_main_mem')) {
        throw new InputError('address spaces other than the main memory are not supported', place);
      }
      return {
        kind: 'memory',
        addressWidth: Number(lowering.expressions.constant({ kind: 'name', name: 'XLEN', place }, scope)),
      };
    }
    return length ? { ...lowering.variable(declaration, scope), isConstant: true } : parameter(declaration);
  };

  for (const definition of definitions.flatMap(({ functions }) => functions)) {
    scope.declare(definition.name, { kind: 'function', definition, scope }, definition.place);
  }
  for (const statement of statements) {
    if (statement.kind !== 'declarations') continue;
    for (const declaration of statement.declarations) {
      scope.declare(declaration.name, entityOf(declaration), declaration.place);
    }
  }
  for (const [name, { place }] of assigned) {
    if (scope.resolve(name, place).kind !== 'value') throw new InputError(`"${name}" is not a parameter`, place);
  }
  return { scope, registerFiles, size };
}

function hasAttribute(declaration: syntax.Declaration, name: string): boolean {
  return declaration.attributes.some((attribute) => attribute.name === name);
}

function parameterAssignments(statements: readonly syntax.Statement[]): Map<string, syntax.Expression> {
  const assigned = new Map<string, syntax.Expression>();
  for (const statement of statements) {
    if (statement.kind === 'declarations') continue;
    const expression = statement.kind === 'expression' ? statement.expression : undefined;
    if (expression?.kind !== 'assignment' || expression.operator || expression.target.kind !== 'name') {
      throw new InputError('architectural_state holds only declarations and "PARAMETER = value;"', statement.place);
    }
    assigned.set(expression.target.name, expression.value);
  }
  return assigned;
}
