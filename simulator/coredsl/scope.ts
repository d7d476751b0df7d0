/** What the names in a description stand for. */

import type { Expression, RegisterFile } from '../ir/expression';
import { InputError, type Place } from '../support/errors';
import type * as syntax from './syntax';
import type { Value, ValueType } from './values';

/** A local variable or array, or a constant one. Its elements are the expressions that it holds at present. */
export interface Variable {
  readonly kind: 'variable';
  readonly type: ValueType;
  readonly isArray: boolean;
  readonly isConstant: boolean;
  /** The condition under which it was declared. An assignment under the same condition is unconditional. */
  declaredUnder: Expression;
  readonly elements: Expression[];
}

export type Entity =
  | Variable
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'registers'; readonly file: RegisterFile; readonly signed: boolean; readonly isArray: boolean }
  | { readonly kind: 'pc'; readonly width: number }
  | { readonly kind: 'memory'; readonly addressWidth: number }
  | { readonly kind: 'alias'; readonly type: ValueType; readonly target: syntax.Expression; readonly scope: Scope }
  | { readonly kind: 'function'; readonly definition: syntax.FunctionDefinition; readonly scope: Scope };

export class Scope {
  private readonly entities = new Map<string, Entity>();

  constructor(private readonly parent?: Scope) {}

  declare(name: string, entity: Entity, place: Place): void {
    if (this.entities.has(name)) throw new InputError(`"${name}" is already declared`, place);
    this.entities.set(name, entity);
  }

  resolve(name: string, place: Place): Entity {
    const entity = this.entities.get(name) ?? this.parent?.resolve(name, place);
    if (!entity) throw new InputError(`"${name}" is not declared`, place);
    return entity;
  }
}
