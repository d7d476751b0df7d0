/**
 * Checks the options of the library's functions and of a launch. Callers spread other objects into those, and editors add keys
 * of their own, so an unknown key is a warning, where in a file it is an error.
 */

import { InputError } from './errors';
import { nearestName } from './nearest';
import type { Schema, ValueOf } from './schema';
import { branchFor, checked, type Input, isObject, type JsonPath, wayTo } from './validation';

type Warn = (message: string) => void;

/** The options of a function of the library. Their `onWarning` is told of unknown keys. `null` is as good as no value. */
export function checkedOptions<Options extends object>(schema: Schema, options: Options): Options {
  const onWarning = (options as { readonly onWarning?: unknown } | null)?.onWarning;
  const warn = typeof onWarning === 'function' ? (onWarning as Warn) : undefined;
  const input = inputNaming(options, (key) => `the option ${JSON.stringify(key)}`);
  return checkedLeniently(schema, input, 'the options', warn) as Options;
}

/** An input with no lines, whose errors say where they are by how they name a member, and within a list by the way to it. */
export function inputNaming(value: unknown, nameOf?: (key: string) => string): Input {
  const isInList = (path: JsonPath): boolean => path.some((key) => typeof key === 'number');
  return {
    value,
    nameOf,
    error: (path, reason) => new InputError(isInList(path) ? `${reason}, at ${wayTo(path)}` : reason),
  };
}

/** The declared part of the value, checked. `onWarning` is told once of each key that a `group` does not have. */
export function checkedLeniently<const Declared extends Schema>(
  schema: Declared,
  input: Input,
  whole: string,
  onWarning: Warn = () => {},
): ValueOf<Declared> {
  const { nameOf = JSON.stringify } = input;
  const warned = new Set<string>();
  const value = declaredPartOf(schema, input.value, (key, known) => {
    if (warned.has(key)) return;
    warned.add(key);
    const meant = nearestName(key, known);
    onWarning(`${nameOf(key)} is unknown, and has no effect${meant ? `; did you mean "${meant}"?` : ''}`);
  });
  return checked(schema, { ...input, value }, whole);
}

/**
 * A copy with the declared members only, in the order of their declaration, and with none that is `undefined` or `null`.
 * An object for which no members are declared is kept as it is.
 */
function declaredPartOf<Value>(
  declared: Schema,
  value: Value,
  onUnknown?: (key: string, known: readonly string[]) => void,
): Value {
  if (typeof value !== 'object') return value;
  const { items, maxItems = Infinity, properties, additionalProperties } = branchFor(declared, value);
  if (items && Array.isArray(value) && value.length <= maxItems)
    return Array.from(value, (each) => declaredPartOf(items, each, onUnknown)) as Value;
  if (!properties || !isObject(value)) return value;
  const known = Object.keys(properties);
  if (onUnknown && additionalProperties === false) {
    for (const key of Object.keys(value))
      if (!Object.hasOwn(properties, key) && value[key] !== undefined) onUnknown(key, known);
  }
  const part: Record<string, unknown> = {};
  for (const key of known) {
    const member = value[key];
    if (member !== undefined && member !== null) part[key] = declaredPartOf(properties[key], member, onUnknown);
  }
  return part as Value;
}
