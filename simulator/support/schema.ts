/**
 * Declares settings and file formats. A declaration is a JSON Schema: TypeBox derives its type and checks values against it
 * (`validation.ts`), and the editor is given it as it is. Declaring builds plain objects only, so it costs next to nothing at start-up.
 */

import type { XStatic } from 'typebox/schema';

/** `function` is TypeBox's addition, for the options of the library. */
export type JsonType = 'object' | 'array' | 'string' | 'integer' | 'number' | 'boolean' | 'null' | 'function';

/** The keywords of JSON Schema that Hartbeat uses. */
export interface Schema {
  readonly $ref?: string;
  readonly definitions?: Members;
  readonly description?: string;
  readonly default?: unknown;
  readonly examples?: readonly unknown[];
  readonly type?: JsonType | readonly JsonType[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  /** What a string that does not fit `pattern` should be. VS Code shows it too. */
  readonly patternErrorMessage?: string;
  /** What the value should be, for any way in which it is wrong, such as "a command in quotes, or false". */
  readonly errorMessage?: string;
  readonly properties?: Members;
  readonly additionalProperties?: boolean | Schema;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly minItems?: number;
  readonly maxItems?: number;
}

export type Members = Readonly<Record<string, Schema>>;

type Frozen<Value> = Value extends object ? { readonly [Key in keyof Value]: Frozen<Value[Key]> } : Value;

/** @internal The type of the values that a schema allows. */
export type ValueOf<Declared> = Frozen<XStatic<Declared>>;

type Of<Type extends Schema['type']> = { readonly type: Type; readonly description: string };

/** @internal */
export type Group<Own extends Members, Required extends readonly string[] = []> = Of<'object'> & {
  readonly properties: Own;
  readonly required: Required;
  readonly additionalProperties: false;
};

/** @internal */
export function flag(description: string): Of<'boolean'> {
  return { type: 'boolean', description };
}

/** @internal */
export function text(description: string): Of<'string'> {
  return { type: 'string', description };
}

/** @internal */
export function whole(
  minimum: number,
  maximum: number,
  description: string,
): Of<'integer'> & Record<'minimum' | 'maximum', number> {
  return { type: 'integer', minimum, maximum, description };
}

/** @internal A whole number from `minimum` up, as far as a double is exact. */
export function count(description: string, minimum = 0): Of<'integer'> {
  const errorMessage = minimum === 0 ? 'a whole number that is not negative' : `a whole number, at least ${minimum}`;
  const schema = { ...whole(minimum, Number.MAX_SAFE_INTEGER, description), errorMessage };
  return schema;
}

/** @internal */
export function amount(description: string): Of<'number'> {
  const schema = { type: 'number', minimum: 0, description, errorMessage: 'a number that is not negative' } as const;
  return schema;
}

/** @internal For the options of the library. Its interface gives the parameters. */
export const CALLBACK = { type: 'function' } as const;

/** @internal For the options of the library: an object, such as an instance of a class, whose members are not checked. */
export const INSTANCE = { type: 'object' } as const;

/** TypeBox reads the values of an `enum` from a tuple, and makes `never` of a plain array. */
type Listed<Choices extends readonly unknown[]> = number extends Choices['length']
  ? readonly [Choices[number]]
  : Choices;

/** @internal Choices of the type `string[]` or `number[]` give a value of the type `string` or `number`. */
export function oneOf<const Choices extends readonly (string | number | boolean)[]>(
  choices: Choices,
  description: string,
): { readonly enum: Listed<Choices>; readonly description: string } {
  return { enum: choices as Listed<Choices>, description };
}

/** @internal */
export function listOf<const Item extends Schema>(
  items: Item,
  description: string,
  maxItems?: number,
): Of<'array'> & { readonly items: Item } {
  return { type: 'array', items, description, ...(maxItems !== undefined && { maxItems }) };
}

/** @internal An object with these members and no others. */
export function group<const Own extends Members, const Required extends readonly (keyof Own & string)[] = []>(
  description: string,
  properties: Own,
  required?: Required,
): Group<Own, Required> {
  const needed = required && { required };
  return { type: 'object', description, additionalProperties: false, properties, ...needed } as Group<Own, Required>;
}

/** @internal An object with these members. It may have others, which are passed over. */
export function openGroup<const Own extends Members, const Required extends readonly (keyof Own & string)[] = []>(
  description: string,
  properties: Own,
  required?: Required,
): Omit<Group<Own, Required>, 'additionalProperties'> {
  const { additionalProperties: _, ...open } = group(description, properties, required);
  return open;
}

/** @internal An object whose keys are the user's own. */
export function mapOf<const Value extends Schema>(
  values: Value,
  description: string,
): Of<'object'> & { readonly additionalProperties: Value } {
  return { type: 'object', description, additionalProperties: values };
}

/**
 * @internal In a file that extends another, `null` takes the inherited value away. The type stays as it is, since no `null`
 * is left once the files are merged.
 */
export function removable<Declared extends Schema & { readonly type: JsonType }>(schema: Declared): Declared {
  return { ...schema, type: [schema.type, 'null'] };
}

/** @internal A schema for each member of an interface, so that the compiler finds one that has been forgotten. */
export type MembersFor<Options> = { readonly [Key in keyof Options]-?: Schema };
