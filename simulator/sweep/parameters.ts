/** Changes members of a core or a board. The changes are read as a file that extends it, so the same rules hold. */

import type { Board } from '../chips/board';
import { type BoardFile, boardFrom } from '../chips/board-file';
import { boardFileSchema } from '../chips/board-schema';
import { LISTS } from '../chips/board-source';
import { type Core, INTERRUPT_SCHEMES } from '../cores';
import { readCore } from '../cores/core-file';
import { coreFileSchema } from '../cores/core-schema';
import { markedChecked } from '../support/checked-objects';
import { InputError } from '../support/errors';
import { type Extending, readExtending } from '../support/extending';
import { JsonFile } from '../support/json-file';
import { nearestNames } from '../support/nearest';
import type { Schema } from '../support/schema';
import type { AxisValue } from './model';

/** A path such as `core.timing.stages`, and its value. */
export type Change = readonly [name: string, value: AxisValue];

interface Tree {
  [key: string]: unknown;
}

const SCHEMAS = new Map([
  ['core', coreFileSchema],
  ['board', boardFileSchema],
]);
/** They say what a file is, or are no single value with a name. */
const NO_PARAMETERS = [
  '$schema',
  'version',
  'name',
  'description',
  'extends',
  'without',
  'svd',
  'core',
  'image',
  'aliases',
  'id',
];

/** The keys after `core` or `board`. An entry of a list goes by its name. Throws unless they lead to one value. */
export function keysOf(name: string): string[] {
  const [subject, ...keys] = name.split('.');
  const root = SCHEMAS.get(subject)?.();
  const refuse = (reason: string): InputError => new InputError(`the parameter ${name}: ${reason}`);
  if (!root) throw refuse('it must start with "core." or "board.", as core.timing.stages does');
  // The names of registers have dots of their own.
  if (keys[0] === 'pinned' && keys.length > 2) keys.splice(1, keys.length, keys.slice(1).join('.'));
  let schema = root;
  for (const [index, key] of keys.entries()) {
    const { items, properties = {}, additionalProperties: other } = schema;
    const members = membersOf(schema);
    const next = members.includes(key) ? properties[key] : (items ?? (typeof other === 'object' ? other : undefined));
    if (!next) {
      const timed = index === 0 && Object.hasOwn(properties.timing?.properties ?? {}, key);
      const advice = timed ? `try core.timing.${keys.join('.')}` : `there are ${members.join(', ') || 'none'}`;
      throw refuse(`${[subject, ...keys.slice(0, index)].join('.')} has no setting "${key}"; ${advice}`);
    }
    schema = next;
  }
  if (schema.type === 'array') throw refuse('this is a list; go on with the name of an entry, and one of its settings');
  if (schema.type === 'object')
    throw refuse(`this is a group of settings; go on with one of ${membersOf(schema).join(', ')}`);
  return keys;
}

/** Every path that `keysOf` takes. `NAME` stands for the name of an entry, such as that of a memory. */
export function listParameters(): { path: string; description: string | undefined }[] {
  const under = (path: string, schema: Schema): ReturnType<typeof listParameters> => {
    const { items, properties = {}, additionalProperties: other } = schema;
    const entry = items ?? (typeof other === 'object' ? other : undefined);
    const members = membersOf(schema).flatMap((key) => under(`${path}.${key}`, properties[key]));
    if (entry) return [...members, ...under(`${path}.NAME`, entry)];
    return schema.properties ? members : [{ path, description: schema.description }];
  };
  return [...SCHEMAS].flatMap(([subject, root]) => under(subject, root()));
}

function membersOf({ properties = {} }: Schema): string[] {
  return Object.keys(properties).filter((key) => !NO_PARAMETERS.includes(key));
}

export function changedCore(base: Core, changes: readonly Change[]): Core {
  if (changes.length === 0) return base;
  return readChanges(base, changes, treeOf(changes), coreFileSchema(), readCore);
}

export function changedBoard(base: Board, changes: readonly Change[]): Board {
  if (changes.length === 0) return base;
  const tree = treeOf(changes);
  for (const list of LISTS) {
    if (!tree[list]) continue;
    const inherited: readonly { name: string; options?: object; pins?: object }[] = base[list] ?? [];
    tree[list] = Object.entries(tree[list] as Record<string, Tree>).map(([name, entry]) => {
      const old = inherited.find((each) => each.name === name);
      if (!old) {
        const names = inherited.map((each) => each.name);
        const nearest = nearestNames(name, names, 6).join(', ') || 'none';
        throw new InputError(`board "${base.name}" has no "${name}" among its ${list}; it has ${nearest}`);
      }
      // In a file, these groups and an interrupt controller's are replaced as a whole.
      const options = entry.options && { ...old.options, ...entry.options };
      return { ...entry, name, options, pins: entry.pins && { ...old.pins, ...entry.pins } };
    });
  }
  for (const [member, old] of Object.entries(base))
    if (Object.hasOwn(INTERRUPT_SCHEMES, member)) tree[member] &&= { ...old, ...tree[member] };
  return readChanges<BoardFile>(base, changes, tree, boardFileSchema(), boardFrom);
}

function treeOf(changes: readonly Change[]): Tree {
  const root: Tree = Object.create(null);
  for (const [name, value] of changes) {
    const keys = keysOf(name);
    let tree = root;
    for (const key of keys.slice(0, -1)) {
      tree[key] = typeof tree[key] === 'object' ? (tree[key] ?? Object.create(null)) : Object.create(null);
      tree = tree[key] as Tree;
    }
    tree[keys[keys.length - 1]] = value;
  }
  return root;
}

function readChanges<Value extends { name: string }>(
  base: Value,
  changes: readonly Change[],
  tree: Tree,
  schema: Schema,
  read: (file: Extending<Value>) => Value,
): Value {
  try {
    const json = new JsonFile({ file: 'changes.json', text: JSON.stringify({ ...tree, extends: 'base' }) });
    return markedChecked({ ...read(readExtending(json, schema, 0, () => base)), name: base.name });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const given = changes.map(([name, value]) => `${name}=${value}`).join(', ');
    throw new InputError(`${base.name} with ${given}: ${error.reason}`);
  }
}
