/** Reads a file of settings that may extend a built-in one or another file. */

import { basename, dirname, resolve } from 'node:path';
import type { InputError } from './errors';
import { JsonFile } from './json-file';
import type { Schema } from './schema';
import { checked, isObject, type JsonPath, readAt } from './validation';

const LONGEST_CHAIN = 8;

export interface Extending<Value> {
  /** What this file says, and what it extends. */
  readonly own: Partial<Value>;
  readonly base: Value | undefined;
  /** That of the file, unless it gives another. */
  readonly name: string;
  /** An error at a member, or at the nearest thing around it that this file has. */
  error(path: JsonPath, reason: string): InputError;
  /** Where a path in the file leads. */
  resolve(path: string): string;
  /** Runs `read`, and puts an error of its that has no place at a member. */
  at<Result>(path: JsonPath, read: () => Result): Result;
}

export function isFileName(name: string): boolean {
  return /\.jsonc?$|[\\/]/i.test(name);
}

/** A name stays as it is, and a path is taken from `folder`. */
export function resolveName(folder: string, name: string): string {
  return isFileName(name) ? resolve(folder, name) : name;
}

/** `find` gives what a name or a path stands for, at that depth of extending. */
export function readExtending<Value extends { name: string }>(
  source: string | JsonFile,
  schema: Schema,
  depth: number,
  find: (name: string, depth: number) => Value,
): Extending<Value> {
  const json = typeof source === 'string' ? new JsonFile(source) : source;
  const { file } = json;
  const input = json.asInput();
  const own = checked(schema, input) as Partial<Value> & { extends?: string };
  const { error } = input;
  const at = <Result>(path: JsonPath, read: () => Result): Result => readAt(input, path, read);
  const { extends: parent } = own;
  if (parent !== undefined && depth >= LONGEST_CHAIN) {
    throw error(
      ['extends'],
      `files extend one another more than ${LONGEST_CHAIN} deep, which is the limit. Does one extend itself?`,
    );
  }
  return {
    own,
    base: parent === undefined ? undefined : at(['extends'], () => find(resolveName(dirname(file), parent), depth + 1)),
    name: own.name ?? basename(file).replace(/(\.(core|board))?\.jsonc?$/i, ''),
    error,
    resolve: (path) => resolve(dirname(file), path),
    at,
  };
}

/** Objects are merged member by member, `null` takes a member away, and anything else replaces it. */
export function merged<Value>(base: unknown, changes: unknown): Value {
  if (!isObject(changes)) return changes as Value;
  const all = new Map(Object.entries(isObject(base) ? base : {}));
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) all.delete(key);
    else all.set(key, merged(all.get(key), value));
  }
  return Object.fromEntries(all) as Value;
}
