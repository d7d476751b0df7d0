/** Checks a value against a declaration (`schema.ts`), and words the first fault for the user, at its place. */

import { Check, Errors } from 'typebox/schema';
import { InputError } from './errors';
import { grouped } from './format';
import { nearestName } from './nearest';
import type { JsonType, Schema, ValueOf } from './schema';

export type JsonPath = (string | number)[];

/** A value from outside: a file, a launch configuration, or the options of a function. */
export interface Input {
  readonly value: unknown;
  /** An error at a member, or at the nearest thing around it that is there. `atKey` points at the member's name. */
  error(path: JsonPath, reason: string, atKey?: boolean): InputError;
}

/** Among more settings or choices than this, an error names the nearest one. */
const MOST_OFFERED = 10;

const WANTED: Readonly<Record<JsonType, string>> = {
  object: 'an object in braces',
  array: 'a list in square brackets',
  string: 'a string in quotes',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  null: 'null',
};

/** `whole` is what messages call the value itself. */
export function checked<const Declared extends Schema>(
  schema: Declared,
  input: Input,
  whole = 'the file',
): ValueOf<Declared> {
  if (Check(schema as object, input.value)) return input.value as ValueOf<Declared>;
  const [, [first]] = Errors(schema as object, input.value);
  const keys = first.instancePath.split('/').slice(1).map(unescaped);
  throw faultAt(schema, input, keys, whole);
}

/** An input with no lines. Its errors start with `where` and the way to the member, as in `the option devices[0]: `. */
export function inputOf(value: unknown, where: string): Input {
  return {
    value,
    error(path, reason) {
      const way = path.slice(0, -1).map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
      return new InputError(`${where}${way.length > 0 ? `, in ${way.join('').slice(1)}` : ''}: ${reason}`);
    },
  };
}

/** The part of an input at a path. */
export function partOf(input: Input, path: JsonPath, value: unknown): Input {
  return { value, error: (within, reason, atKey) => input.error([...path, ...within], reason, atKey) };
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

/** A key of a JSON Pointer (RFC 6901). */
function unescaped(key: string): string {
  return key.replaceAll('~1', '/').replaceAll('~0', '~');
}

/** Follows `keys` to the faulty member. It stops at a choice of schemas, since a fault in each of them says little. */
function faultAt(root: Schema, input: Input, keys: readonly string[], whole: string): InputError {
  const path: JsonPath = [];
  let [schema, value, name] = [root, input.value, whole];
  for (const key of keys) {
    if (schema.anyOf || schema.errorMessage) break;
    const { properties = {}, additionalProperties: other, items } = schema;
    const isItem = Array.isArray(value);
    const next = isItem ? items : Object.hasOwn(properties, key) ? properties[key] : other;
    path.push(isItem ? Number(key) : key);
    if (typeof next !== 'object') return input.error(path, noSuchSetting(key, Object.keys(properties)), true);
    [schema, value] = [next, (value as Record<string, unknown>)[key]];
    name = isItem ? `each of ${name}` : JSON.stringify(key);
  }
  const members = isOfType(value, 'object') && !schema.errorMessage ? (value as Record<string, unknown>) : undefined;
  const missing = members && schema.required?.find((key) => members[key] === undefined);
  if (!missing) return input.error(path, `${name} must be ${wantedBy(schema, value)}`);
  // A member that is missing is most often there, and misspelt.
  const known = Object.keys(schema.properties ?? {});
  const stray = schema.additionalProperties === false && Object.keys(members).find((key) => !known.includes(key));
  if (stray) return input.error([...path, stray], noSuchSetting(stray, known), true);
  return input.error(path, `"${missing}" is missing here`);
}

function wantedBy(schema: Schema, value: unknown): string {
  const { type = [], anyOf, minimum, maximum, maxItems } = schema;
  if (schema.errorMessage) return schema.errorMessage;
  const types = [type].flat();
  if (types.length > 0 && !types.some((each) => isOfType(value, each)))
    return types.map((each) => WANTED[each]).join(' or ');
  if (anyOf) return anyOf.map((each) => wantedBy(each, value)).join(', or ');
  if ('const' in schema) return `${JSON.stringify(schema.const)} in this release of Hartbeat`;
  if (schema.enum) {
    const meant = schema.enum.length > MOST_OFFERED && nearestName(String(value), schema.enum.map(String));
    return `one of ${schema.enum.join(', ')}${meant ? `; did you mean "${meant}"?` : ''}`;
  }
  if (Array.isArray(value)) return `a list of at most ${grouped(maxItems ?? 0)}`;
  if (typeof value === 'string') return schema.patternErrorMessage ?? `like ${schema.pattern}`;
  if (maximum === undefined) return `at least ${grouped(minimum ?? 0)}`;
  return minimum === undefined ? `at most ${grouped(maximum)}` : `from ${grouped(minimum)} to ${grouped(maximum)}`;
}

function isOfType(value: unknown, type: JsonType): boolean {
  return Check({ type }, value);
}
