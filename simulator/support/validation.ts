/** Checks a value against a declaration (`schema.ts`), and words the first fault for the user, at its place. */

import { Check, Compile } from 'typebox/schema';
import { InputError } from './errors';
import { grouped } from './format';
import { nearestName } from './nearest';
import type { JsonType, Schema, ValueOf } from './schema';

export type JsonPath = (string | number)[];

/** A value from outside: a file, a launch configuration, or the options of a function. */
export interface Input {
  readonly value: unknown;
  /** Its schema is then compiled, which takes a few milliseconds once, and checks a hundred times as fast. */
  readonly mayBeLarge?: boolean;
  /** A sentence to add to the error for a member that is missing. */
  readonly ifMissing?: string;
  /** What messages call a member. By default, its key in quotes. */
  readonly nameOf?: (key: string) => string;
  /** An error at a member, or at the nearest thing around it that is there. `atKey` points at the member's name. */
  error(path: JsonPath, reason: string, atKey?: boolean): InputError;
}

/** Among more settings or choices than this, an error names the nearest one. */
const MOST_OFFERED = 10;

/** A schema that has been checked against this often is compiled, as that of the options of a sweep's machines is. */
const COMPILE_AFTER = 100;

const WANTED: Readonly<Record<JsonType, string>> = {
  object: 'an object in braces',
  array: 'a list in square brackets',
  string: 'a string in quotes',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  null: 'null',
  function: 'a function',
};

const uses = new WeakMap<Schema, number>();
const compiled = new WeakMap<Schema, { Check(value: unknown): boolean }>();

/** `whole` is what messages call the value itself. */
export function checked<const Declared extends Schema>(
  schema: Declared,
  input: Input,
  whole = 'the file',
): ValueOf<Declared> {
  const used = uses.get(schema) ?? 0;
  uses.set(schema, used + 1);
  const fits = (part: Schema, value: unknown): boolean => {
    if (!input.mayBeLarge && used < COMPILE_AFTER) return Check(standalone(part, schema), value);
    const validator = compiled.get(part) ?? Compile(standalone(part, schema));
    compiled.set(part, validator);
    return validator.Check(value);
  };
  if (fits(schema, input.value)) return input.value as ValueOf<Declared>;
  throw faultIn({ schema, value: input.value, path: [], name: whole }, { root: schema, input, fits });
}

/** An input with no lines. Its errors start with `where` and the way to the member, as in `the option devices[0]: `. */
export function inputOf(value: unknown, where: string): Input {
  return {
    value,
    error: (path, reason) =>
      new InputError(`${where}${path.length > 1 ? `, in ${wayTo(path.slice(0, -1))}` : ''}: ${reason}`),
  };
}

/** The part of an input at a path. */
export function partOf(input: Input, path: JsonPath, value: unknown): Input {
  return { ...input, value, error: (within, reason, atKey) => input.error([...path, ...within], reason, atKey) };
}

/** Runs `read`, and puts an error of its that has no line at a member. */
export function readAt<Result>(input: Input, path: JsonPath, read: () => Result): Result {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof InputError) || thrown.place?.line !== undefined) throw thrown;
    throw input.error(path, thrown.message);
  }
}

export function noSuchSetting(key: string, known: readonly string[]): string {
  const offered = known.filter((name) => name !== '$schema').join(', ') || 'none';
  const meant = known.length > MOST_OFFERED && nearestName(key, known);
  return `there is no setting ${JSON.stringify(key)} here; ${meant ? `did you mean "${meant}"?` : `there are ${offered}`}`;
}

/** A path as JavaScript spells it: `plan.axes[2].kind`. */
export function wayTo(path: JsonPath): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
    .join('')
    .replace(/^\./, '');
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Of a choice of schemas, the one that is meant for a list or an object, if only one can be. Any other schema is itself. */
export function branchFor(schema: Schema, value: unknown): Schema {
  if (!schema.anyOf || typeof value !== 'object') return schema;
  const [branch, other] = schema.anyOf.filter(({ type = [] }) => [type].flat().some((each) => isOfType(value, each)));
  return branch && !other ? branch : schema;
}

/** A part of the input, with its part of the schema and what messages call it. */
interface Member {
  readonly schema: Schema;
  readonly value: unknown;
  readonly path: JsonPath;
  readonly name: string;
}

interface Search {
  readonly root: Schema;
  readonly input: Input;
  fits(schema: Schema, value: unknown): boolean;
}

/** A part of a schema, with the definitions that its references need. */
function standalone(part: Schema, { definitions }: Schema): object {
  return definitions ? { ...part, definitions } : part;
}

/** Goes down from a member that does not fit to the innermost one that does not. */
function faultIn(member: Member, search: Search): InputError {
  const { value, path, name } = member;
  const { $ref, ...own } = member.schema;
  const defined = $ref && search.root.definitions?.[$ref.slice($ref.lastIndexOf('/') + 1)];
  const schema = defined ? { ...defined, ...own } : member.schema;
  const inner = schema.errorMessage ? undefined : faultWithin({ ...member, schema: branchFor(schema, value) }, search);
  return inner ?? search.input.error(path, `${name} must be ${wantedBy(schema, value)}`);
}

function faultWithin({ schema, value, path, name }: Member, search: Search): InputError | undefined {
  const { input, fits } = search;
  const { items, maxItems = Infinity, properties = {}, additionalProperties: other, required = [] } = schema;
  if (Array.isArray(value)) {
    const index = items && value.length <= maxItems ? value.findIndex((each) => !fits(items, each)) : -1;
    if (!items || index < 0) return undefined;
    return faultIn({ schema: items, value: value[index], path: [...path, index], name: `each of ${name}` }, search);
  }
  if (!isObject(value)) return undefined;
  const { nameOf = JSON.stringify, ifMissing } = input;
  const known = Object.keys(properties);
  const strays = Object.keys(value).filter((key) => !Object.hasOwn(properties, key));
  // A member that is missing is most often there, and misspelt, so unknown keys come first.
  if (other === false && strays.length > 0)
    return input.error([...path, strays[0]], noSuchSetting(strays[0], known), true);
  const others = typeof other === 'object' ? strays.map((key) => [key, other] as const) : [];
  for (const [key, declared] of [...Object.entries(properties), ...others]) {
    if (value[key] === undefined && required.includes(key))
      return input.error(path, `${nameOf(key)} is missing${ifMissing ? `. ${ifMissing}` : ' here'}`);
    if ((value[key] !== undefined || declared === other) && !fits(declared, value[key]))
      return faultIn({ schema: declared, value: value[key], path: [...path, key], name: nameOf(key) }, search);
  }
  return undefined;
}

function wantedBy(schema: Schema, value: unknown): string {
  const { type = [], anyOf, minimum, maximum, minItems = 0, maxItems, maxLength = Infinity } = schema;
  if (schema.errorMessage) return schema.errorMessage;
  const types = [type].flat();
  if (types.length > 0 && !types.some((each) => isOfType(value, each)))
    return types.map((each) => WANTED[each]).join(' or ');
  if (anyOf) return anyOf.map((each) => wantedBy(each, value)).join(', or ');
  const choices = schema.enum ?? [schema.const];
  if (typeof value === 'string' && choices.some((each) => typeof each === 'number' && `${each}` === value))
    return `${value} without the quotes`;
  if ('const' in schema) return `${JSON.stringify(schema.const)} in this release of Hartbeat`;
  if (schema.enum) {
    const isOffered = typeof value === 'string' && schema.enum.length > MOST_OFFERED;
    const meant = isOffered && nearestName(value, schema.enum.map(String));
    return `one of ${schema.enum.join(', ')}${meant ? `; did you mean "${meant}"?` : ''}`;
  }
  if (Array.isArray(value) && value.length < minItems) return `a list of at least ${grouped(minItems)}`;
  if (Array.isArray(value)) return `a list of at most ${grouped(maxItems ?? 0)}`;
  if (typeof value === 'string' && value.length > maxLength)
    return `a string of at most ${grouped(maxLength)} characters`;
  if (typeof value === 'string') return schema.patternErrorMessage ?? `like ${schema.pattern}`;
  if (maximum === undefined) return `at least ${grouped(minimum ?? 0)}`;
  return minimum === undefined ? `at most ${grouped(maximum)}` : `from ${grouped(minimum)} to ${grouped(maximum)}`;
}

function isOfType(value: unknown, type: JsonType): boolean {
  return Check({ type }, value);
}
