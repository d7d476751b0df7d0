/** Makes a program of a source file, with as many of the files beside it as it needs. */

import { basename, dirname, join, resolve } from 'node:path';
import { type Assembly, AssemblyError, assemble, firmwareOf, formatProblems } from '../assembler';
import { InputError } from '../support/errors';
import { readSourceFile, textIfAny } from '../support/files';
import { isFile, namesIn } from '../support/folders';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../support/paths';
import { BuildError, CancelledError, type Steps } from './commands';
import { type Built, type CompileSettings, compileProgram, type Helpers } from './compile';
import { outdatedAmong } from './header/outdated';

const STARTS_PROGRAM =
  /^[ \t]*(?:(?:main|_start)[ \t]*:|main\s*\()|^(?![ \t]*\*)[^\n/#]{0,200}\b(?:int|void|auto)\s+main\s*\((?![^()]*\)\s*;)/m;
const EXPORTS = /^[ \t]*\.(?:globa?l|weak)[ \t]+([^#;/\n]+)/gm;

export const startsProgram = (path: string): boolean => STARTS_PROGRAM.test(textIfAny(path));
const isAssembly = (path: string): boolean => ASSEMBLY_FILE.test(path);

/**
 * If no source has a `main`, they are built with the one beside the first that has. Assembly that exports nothing starts
 * at its first instruction instead. Files with no `main` join in if symbols are missing.
 */
export function* buildProgram(sources: readonly string[], settings: CompileSettings): Steps<Built> {
  const given = sources.map((source) => resolve(source));
  const hasStart = given.map(readSourceFile).some((text) => STARTS_PROGRAM.test(text));
  const files = [...given, ...(hasStart ? [] : mainFor(given[0]))];
  const list = (): string[] =>
    sourcesBeside(given[0]).filter((other) => !files.includes(other) && !startsProgram(other));
  const helpers: Helpers = { list, define: (symbol) => list().some((other) => definesFunction(other, symbol)) };
  if (!files.every(isAssembly)) return yield* compileProgram(files, helpers, settings);

  const assembly = assembleWithHelpers(files.toReversed(), list, settings);
  const log = formatProblems(assembly.problems.all);
  if (!assembly.problems.hasErrors) {
    const outdated = outdatedAmong(assembly.files.used, settings.extensions ?? [], assembly.coreIsa);
    return {
      firmware: firmwareOf(assembly),
      log: log + outdated.map((each) => `Hartbeat: warning: ${each}\n`).join(''),
    };
  }
  try {
    // What is missing may be in a C file or in the C library.
    return yield* compileProgram(files, helpers, settings);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof CancelledError) throw error;
    throw new BuildError(new AssemblyError(assembly.problems.all).message, log);
  }
}

/** The C, C++ and assembly files in a folder. */
export function sourcesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => SOURCE_FILE.test(name))
    .map((name) => join(folder, name))
    .filter(isFile);
}

function definesFunction(file: string, name: string): boolean {
  if (!/^\w+$/.test(name)) return false;
  const definition = new RegExp(String.raw`\b${name}\s*\([^(){};]*\)\s*\{|^\s*${name}:`, 'm');
  return definition.test(textIfAny(file));
}

function mainFor(file: string): string[] {
  const exported = isAssembly(file) ? new Set(exportsOf(file)) : undefined;
  if (exported?.size === 0) return [];
  const all = sourcesBeside(file).filter(startsProgram);
  const users = all.filter((main) =>
    textIfAny(main)
      .match(/[\w.$]+/g)
      ?.some((word) => exported?.has(word)),
  );
  const mains = users.length > 0 ? users : all;
  if (mains.length === 1) return mains;
  if (exported && users.length === 0) return [];
  const where =
    mains.length === 0
      ? 'and nor has any file beside it'
      : 'and several files beside it have one; start from one of those';
  throw new InputError(`this file has no main or _start, ${where}`, { file });
}

/** As a linker takes from a library: a helper joins for a symbol that it exports. */
function assembleWithHelpers(files: readonly string[], helpers: () => string[], settings: CompileSettings): Assembly {
  let assembly = assemble(files, settings);
  const taken = [...files];
  while (assembly.problems.hasErrors && assembly.program) {
    const { missing } = assembly.program;
    const helper = helpers().find(
      (other) => isAssembly(other) && !taken.includes(other) && exportsOf(other).some((name) => missing.has(name)),
    );
    if (!helper) break;
    taken.push(helper);
    assembly = assemble(taken, settings);
  }
  return assembly;
}

function sourcesBeside(file: string): string[] {
  return sourcesIn(dirname(file)).filter((other) => basename(other) !== basename(file));
}

function exportsOf(file: string): string[] {
  return [...textIfAny(file).matchAll(EXPORTS)].flatMap(([, names]) => names.match(/[\w.$]+/g) ?? []);
}
