/** Declarations that board files and core files share. Such a file may extend another, and its members come from several models. */

import type { Members, Schema } from './schema';

/** @internal What a file that extends another may leave out, and what has to be there once the two are merged. */
export function neededOnceMerged<
  Declared extends Schema & { readonly properties: Members },
  const Keys extends readonly (keyof Declared['properties'] & string)[],
>(schema: Declared, _keys: Keys): Omit<Declared, 'required'> & { readonly required: Keys } {
  return schema as unknown as Omit<Declared, 'required'> & { readonly required: Keys };
}

/** @internal The members that such a file has about itself. */
export function aboutTheFile(kind: string, examples: readonly string[], extending: string): Members {
  return {
    $schema: { type: 'string' },
    version: { const: 1, description: "The version of this file's format." },
    name: label("By default, the file's name."),
    description: { type: 'string', description: `A line for the list of ${kind}s.` },
    extends: { type: 'string', examples, description: `A built-in ${kind} or another file. ${extending}` },
  };
}

/** @internal A name that the user is shown. */
export function label(description: string): Schema & { readonly type: 'string' } {
  const patternErrorMessage = 'a name of 1 to 60 characters';
  return { type: 'string', pattern: '^[^\\x00-\\x1f]{1,60}$', patternErrorMessage, description };
}

/**
 * @internal The members of all models in one object, each described under the names of the models that have it. An editor needs
 * this, since a file may inherit its model. Which member suits which model is checked once the model is known.
 */
export function membersOfAll(byModel: Readonly<Record<string, Members | undefined>>): Members {
  const uses = new Map<string, { model: string; schema: Schema }[]>();
  for (const [model, members = {}] of Object.entries(byModel))
    for (const [key, schema] of Object.entries(members)) uses.set(key, [...(uses.get(key) ?? []), { model, schema }]);
  return Object.fromEntries(
    Array.from(uses, ([key, all]) => {
      const description = all.map(({ model, schema }) => `${model}: ${schema.description}`).join(' ');
      const bare = all.map(({ schema }) => JSON.stringify({ ...schema, description: undefined, default: undefined }));
      const shapes = Array.from(new Set(bare), (text): Schema => JSON.parse(text));
      return [key, { ...(shapes.length === 1 ? shapes[0] : { anyOf: shapes }), description }];
    }),
  );
}

/** @internal JSON has no hexadecimal numbers, so an address may be a string. Its type is that of a string, and `Number` reads either. */
export function address(description: string): Schema & { readonly type: 'string' } {
  const schema: Schema = {
    type: ['string', 'integer'],
    minimum: 0,
    maximum: 2 ** 32 - 1,
    pattern: '^(0[xX][0-9a-fA-F]{1,8}|[0-9]{1,9})$',
    patternErrorMessage: 'a number of 32 bits, such as "0x20000000"',
    description,
  };
  return schema as Schema & { readonly type: 'string' };
}
