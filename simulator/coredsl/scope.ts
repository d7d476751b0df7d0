/** What the names in a description stand for. */

import type { Expression, RegisterFile } from '../ir/expression';
import { InputError, type Place } from '../support/errors';
import { nearestName } from '../support/nearest';
import type * as syntax from './syntax';
import type { Value, ValueType } from './values';

/** A local variable or array, or a constant one. Its elements are the expressions that it holds at present. */
export interface Variable {
  readonly kind: 'variable';
  readonly type: ValueType;
  readonly isArray: boolean;
  /** With a second dimension, `type` is that of a whole row. */
  readonly lane?: ValueType | undefined;
  readonly isConstant: boolean;
  /** The condition under which it was declared. An assignment under the same condition is unconditional. */
  declaredUnder: Expression;
  readonly elements: Expression[];
}

export interface Registers {
  readonly kind: 'registers';
  readonly file: RegisterFile;
  readonly signed: boolean;
  readonly isArray: boolean;
  readonly lane?: ValueType | undefined;
}

/** A register of a description that CSR instructions reach. */
export interface CustomCsr {
  readonly number: number;
  readonly name: string;
  readonly file: RegisterFile;
  readonly index: number;
  /** For CSR instructions. A behaviour may write it. */
  readonly isReadOnly: boolean;
}

/** What `CSR[number]` stands for. */
export interface CsrSpace {
  readonly width: number;
  readonly all: readonly CustomCsr[];
  /** It is made if there is none yet. Absent for a standard one. */
  at(number: number, place: Place): CustomCsr | undefined;
}

export type Entity =
  | Variable
  | { readonly kind: 'value'; readonly value: Value }
  | Registers
  | { readonly kind: 'csrs'; readonly space: CsrSpace }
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

  find(name: string): Entity | undefined {
    return this.entities.get(name) ?? this.parent?.find(name);
  }

  resolve(name: string, place: Place): Entity {
    const entity = this.find(name);
    if (entity) return entity;
    const meant = nearestName(name, this.names);
    throw new InputError(`"${name}" is not declared${meant ? `; did you mean "${meant}"?` : ''}`, place);
  }

  get names(): string[] {
    return [...this.entities.keys(), ...(this.parent?.names ?? [])];
  }
}
