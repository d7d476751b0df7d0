/** Checks a JSON file against the schema that the editor uses for it. It knows the keywords that our schemas have. */

import { getNodeValue, type Node } from 'jsonc-parser';
import { grouped } from './format';
import type { JsonFile } from './json-file';

export interface Schema {
  readonly $ref?: string;
  readonly definitions?: Readonly<Record<string, Schema>>;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly pattern?: string;
  /** What a string that does not fit `pattern` should be. VS Code shows it too. */
  readonly patternErrorMessage?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: boolean | Schema;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly maxItems?: number;
}

const WANTED: Readonly<Record<string, string>> = {
  object: 'an object in braces',
  array: 'a list in square brackets',
  string: 'a string in quotes',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  null: 'null',
};

export function checkedValue<Value>(json: JsonFile, root: Schema): Value {
  const check = (node: Node, given: Schema, name: string): void => {
    const schema = given.$ref ? (root.definitions?.[given.$ref.replace(/.*\//, '')] as Schema) : given;
    const {
      type = [],
      minimum = -Infinity,
      maximum = Infinity,
      pattern,
      properties = {},
      additionalProperties,
    } = schema;
    const { value } = node;
    const refuse = (wanted: string): never => {
      throw json.error(node, `${name} must be ${wanted}`);
    };
    const types = [type].flat();
    const isOfType = (each: string): boolean => each === node.type || (each === 'integer' && Number.isInteger(value));
    if (types.length > 0 && !types.some(isOfType)) refuse(types.map((each) => WANTED[each]).join(' or '));
    if ('const' in schema && value !== schema.const)
      refuse(`${JSON.stringify(schema.const)} in this release of Hartbeat`);
    if (schema.enum && !schema.enum.includes(value)) refuse(`one of ${schema.enum.join(', ')}`);
    if (node.type === 'number' && (value < minimum || value > maximum))
      refuse(`from ${grouped(minimum)} to ${grouped(maximum)}`);
    if (node.type === 'string' && pattern && !new RegExp(pattern).test(value))
      refuse(schema.patternErrorMessage ?? pattern);
    if (node.type === 'array') {
      if ((node.children?.length ?? 0) > (schema.maxItems ?? Infinity)) refuse(`a list of at most ${schema.maxItems}`);
      for (const item of node.children ?? []) check(item, schema.items ?? {}, `each of ${name}`);
    }
    if (node.type !== 'object') return;
    const keys = node.children?.map(({ children = [] }) => children[0].value) ?? [];
    const members = json.members(node, additionalProperties === false ? Object.keys(properties) : keys);
    const missing = schema.required?.find((key) => !members.has(key));
    if (missing) throw json.error(node, `"${missing}" is missing here`);
    for (const [key, member] of members) {
      const other = typeof additionalProperties === 'object' ? additionalProperties : {};
      check(member, Object.hasOwn(properties, key) ? properties[key] : other, JSON.stringify(key));
    }
  };
  check(json.root, root, 'the file');
  return getNodeValue(json.root);
}
