/** Makes a program of a source file, with as many of the files beside it as it needs. */

import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Assembly, AssemblyError, assemble, firmwareOf, formatProblems } from '../assembler';
import type { Settings } from '../settings';
import { InputError } from '../support/errors';
import { readSourceFile } from '../support/files';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../support/paths';
import { BuildError, type Built, compileProgram } from './compile';

const STARTS_PROGRAM = /^[ \t]*(?:(?:int|void)\s+main\s*\(|main\s*\(|(?:main|_start)[ \t]*:)/m;
const EXPORTS = /^[ \t]*\.(?:globa?l|weak)[ \t]+([^#;/\n]+)/gm;

const startsProgram = (path: string): boolean => STARTS_PROGRAM.test(textOf(path));
const isAssembly = (path: string): boolean => ASSEMBLY_FILE.test(path);

/**
 * A file with no `main` is built with the one beside it that has. Assembly that exports nothing starts at its first
 * instruction instead. Files with no `main` join in if symbols are missing.
 */
export function buildProgram(source: string, settings: Settings): Built {
  const file = resolve(source);
  const files = [file, ...(STARTS_PROGRAM.test(readSourceFile(file)) ? [] : mainFor(file))];
  const helpers = (): string[] => sourcesBeside(file).filter((other) => !startsProgram(other));
  if (!files.every(isAssembly)) return compileProgram(files, helpers, settings);

  const assembly = assembleWithHelpers(files.toReversed(), helpers, settings);
  const log = formatProblems(assembly.problems.all);
  if (!assembly.problems.hasErrors) return { firmware: firmwareOf(assembly), log };
  try {
    // What is missing may be in a C file or in the C library.
    return compileProgram(files, helpers, settings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new BuildError(new AssemblyError(assembly.problems.all).message, log);
  }
}

function mainFor(file: string): string[] {
  const exported = isAssembly(file) ? new Set(exportsOf(file)) : undefined;
  if (exported?.size === 0) return [];
  const all = sourcesBeside(file).filter(startsProgram);
  const users = all.filter((main) =>
    textOf(main)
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
function assembleWithHelpers(files: readonly string[], helpers: () => string[], settings: Settings): Assembly {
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
  return readdirSync(dirname(file), { withFileTypes: true })
    .filter((entry) => entry.isFile() && SOURCE_FILE.test(entry.name) && entry.name !== basename(file))
    .map(({ name }) => join(dirname(file), name));
}

function exportsOf(file: string): string[] {
  return [...textOf(file).matchAll(EXPORTS)].flatMap(([, names]) => names.match(/[\w.$]+/g) ?? []);
}

/** A file that cannot be read is no reason not to run the one beside it. */
function textOf(file: string): string {
  try {
    return readSourceFile(file);
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}
