/** Finds out whether a header that Hartbeat wrote earlier still fits the descriptions. */

import { basename, resolve } from 'node:path';
import { textIfAny } from '../../support/files';
import { describedIn } from './described';
import { HEADER_MARK, headerFor, headerNameOf } from './header';

export interface Outdated {
  /** As `q15.h is out of date with q15.core_desc, for q15_mul`. */
  readonly reason: string;
  /** The descriptions that it is a header of. */
  readonly descriptions: readonly string[];
  /** What it would be if it were written again. */
  readonly text: string;
}

const DEFINITION = /^[ \t]*(?:#[ \t]*define[ \t]+(\w+)\((?:.*\\\n)*.*|\.macro[ \t]+(\S+)(?:.*\n){1,99}?\s*\.endm)/gm;
const MOST_NAMED = 3;

function isWrittenHeader(file: string): boolean {
  return /\.h\w*$/i.test(file) && textIfAny(file).includes(HEADER_MARK.slice(3, -3));
}

/**
 * It is a header of the descriptions that it is named after or has an instruction of, and is outdated if its macros are not
 * theirs. A changed behaviour or cost changes no macro.
 */
export function checkHeader(
  file: string,
  extensions: readonly string[],
  isa: string | undefined,
): Outdated | undefined {
  if (!isWrittenHeader(file)) return undefined;
  const old = definitionsIn(textIfAny(file));
  const textFor = (paths: readonly string[]): string | undefined => {
    const set = describedIn(paths, isa);
    return set && headerFor(set, headerNameOf(file));
  };
  const isNamesake = (path: string): boolean => headerNameOf(path) === basename(file);
  const descriptions = extensions.filter(
    (path) => isNamesake(path) || [...definitionsIn(textFor([path]) ?? '').keys()].some((key) => old.has(key)),
  );
  const text = descriptions.length > 0 ? textFor(descriptions) : undefined;
  if (text === undefined) return undefined;
  const fresh = definitionsIn(text);
  // A header may be of only some files of a folder, so what it lacks counts only if it has the name of the whole.
  const keys = new Set([...old.keys(), ...(descriptions.some(isNamesake) ? fresh.keys() : [])]);
  // A header that has `pop` serves its programs with no `pop_` beside it.
  const isAlias = (key: string): boolean => !old.has(key) && key.endsWith('_') && old.has(key.slice(0, -1));
  const changed = [...keys].filter((key) => old.get(key) !== fresh.get(key) && !isAlias(key));
  if (changed.length === 0) return undefined;
  const names = [...new Set(changed.map((key) => key.slice(key.indexOf(' ') + 1).replaceAll('.', '_')))];
  const which = names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ' and more' : '');
  const sources = descriptions.map((path) => basename(path)).join(', ');
  return { reason: `${basename(file)} is out of date with ${sources}, for ${which}`, descriptions, text };
}

/** A warning for each of `files` that is an outdated header, for a build that takes them as they are. */
export function outdatedAmong(
  files: Iterable<string>,
  extensions: readonly string[],
  isa: string | undefined,
): string[] {
  if (extensions.length === 0) return [];
  return [...new Set(Array.from(files, (file) => resolve(file)))].flatMap((file) => {
    const { reason, descriptions = [] } = checkHeader(file, extensions, isa) ?? {};
    const command = `hartbeat header ${descriptions.map((path) => basename(path)).join(' ')} -o ${basename(file)}`;
    return reason
      ? `${reason}, so a program that is built with it has the old instructions. Write it again, as with "${command}", and build again`
      : [];
  });
}

/** The macros of C and of assembly, without the white space that a formatter may have changed. */
function definitionsIn(text: string): Map<string, string> {
  return new Map(
    Array.from(text.replaceAll('\r', '').matchAll(DEFINITION), ([whole, inC, inAssembly]) => [
      inC ? `define ${inC}` : `macro ${inAssembly}`,
      whole.replace(/\\\n|\s/g, ''),
    ]),
  );
}
