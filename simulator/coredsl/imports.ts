/** Follows imports and `extends`, to find every definition that a choice of instruction sets rests on. */

import { InputError, type Place } from '../support/errors';
import { parseDescription } from './parse';
import type { Definition, Description } from './syntax';

export interface Source {
  readonly file: string;
  readonly text: string;
  /** Gives the text's syntax tree, if the build has already parsed it. */
  readonly parsed?: () => Description;
}

/** Finds the file that an import names. */
export type ResolveImport = (path: string, importer: Source) => Source | undefined;

/** The definitions in `sources` and those that they build on, each once and after its bases. */
export function collectDefinitions(sources: readonly Source[], resolveImport: ResolveImport): Definition[] {
  const files = new Map<string, readonly Definition[]>();
  const byName = new Map<string, Definition>();
  const load = (source: Source): readonly Definition[] => {
    const known = files.get(source.file);
    if (known) return known;
    const { imports, definitions } = source.parsed?.() ?? parseDescription(source.text, source.file);
    files.set(source.file, definitions);
    for (const { path, place } of imports) {
      const imported = resolveImport(path, source);
      if (!imported) throw new InputError(`cannot find "${path}"`, place);
      load(imported);
    }
    for (const definition of definitions) {
      if (byName.has(definition.name))
        throw new InputError(`"${definition.name}" is already defined`, definition.place);
      byName.set(definition.name, definition);
    }
    return definitions;
  };

  const ordered = new Set<Definition>();
  const started = new Set<Definition>();
  const include = ({ name, place }: { name: string; place: Place }): void => {
    const definition = byName.get(name);
    if (!definition) throw new InputError(`there is no instruction set "${name}"; is an import missing?`, place);
    if (ordered.has(definition)) return;
    if (started.has(definition)) throw new InputError(`"${name}" extends itself`, place);
    started.add(definition);
    definition.bases.forEach(include);
    ordered.add(definition);
  };
  sources.flatMap(load).forEach(include);
  return [...ordered];
}
