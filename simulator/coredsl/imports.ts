/** Follows imports and `extends`, to find every definition that a choice of instruction sets rests on. */

import { InputError, type Place } from '../support/errors';
import { nearestName } from '../support/nearest';
import type { Warn } from './lower-expression';
import { parseDescription } from './parse';
import type { Definition, Description } from './syntax';

export interface Source {
  readonly file: string;
  readonly text: string;
  /** Gives the syntax tree, if the build has already parsed the text or it is not CoreDSL. */
  readonly parsed?: () => Description;
}

export interface Library {
  /** The file that an import names, or nothing if its sets are supplied. */
  resolve(path: string, importer: Source, place: Place): Source | undefined;
  /** Whether a set of this name is there already, whatever a description says of it. */
  supplies(name: string, place: Place): boolean;
}

const MOST_FILES = 256;
const DEEPEST_BASES = 64;

export function descriptionOf({ parsed, text, file }: Source): Description {
  return parsed?.() ?? parseDescription(text, file);
}

/** The definitions in `sources` and those that they build on, each once and after its bases. */
export function collectDefinitions(sources: readonly Source[], library: Library, warn?: Warn): Definition[] {
  const files = new Map<string, readonly Definition[]>();
  const byName = new Map<string, Definition>();
  const load = (source: Source): readonly Definition[] => {
    const known = files.get(source.file);
    if (known) return known;
    const { imports, definitions } = descriptionOf(source);
    files.set(source.file, definitions);
    if (imports.length + definitions.length === 0)
      warn?.('this file has no InstructionSet and no Core, so it adds nothing', { file: source.file });
    for (const { path, place } of imports) {
      if (files.size >= MOST_FILES) throw new InputError(`a description can have at most ${MOST_FILES} files`, place);
      const imported = library.resolve(path, source, place);
      if (imported) load(imported);
    }
    for (const definition of definitions) {
      const other = byName.get(definition.name);
      if (other)
        throw new InputError(`"${definition.name}" is already defined in ${other.place.file}`, definition.place);
      byName.set(definition.name, definition);
    }
    return definitions;
  };

  const ordered = new Set<Definition>();
  const started = new Set<Definition>();
  const include = ({ name, place }: { name: string; place: Place }): void => {
    if (library.supplies(name, place)) return;
    const definition = byName.get(name);
    if (!definition) {
      const meant = nearestName(name, [...byName.keys(), 'RISCVBase', 'RV32I']);
      throw new InputError(
        `there is no instruction set "${name}"; ${meant ? `did you mean "${meant}"` : 'is an import missing'}?`,
        place,
      );
    }
    if (ordered.has(definition)) return;
    if (started.has(definition)) throw new InputError(`"${name}" extends itself`, place);
    if (started.size - ordered.size === DEEPEST_BASES)
      throw new InputError(`sets extend each other more than ${DEEPEST_BASES} deep`, place);
    started.add(definition);
    definition.bases.forEach(include);
    ordered.add(definition);
  };
  for (const definition of sources.flatMap(load)) {
    const { name, place } = definition;
    include(definition);
    if (!ordered.has(definition))
      warn?.(`${name} is the name of a standard set, so this definition is not used; give it another`, place);
  }
  return [...ordered];
}
