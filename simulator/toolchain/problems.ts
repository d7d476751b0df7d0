/** Reads the errors and warnings in what GCC, Clang, their linkers, rustc, Make and CMake print. */

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatPlace, type Place } from '../support/errors';

export interface Problem extends Place {
  readonly line: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The places that its notes point to. */
  readonly notes: (Place & { readonly message: string })[];
}

const MOST_PROBLEMS = 1000;
const LONGEST_LINE = 2000;

/** A path may have spaces, and a colon after its drive. */
const PLACE = String.raw`((?:[A-Za-z]:)?[^:]+):(\d+)(?::(\d+))?`;
const COMPILER = new RegExp(`^${PLACE}: *(?:fatal )?(error|warning|note): (.*)`, 'i');
/** GNU ld may put its own name first, and the section after the line. */
const LINKER = new RegExp(
  String.raw`^(?:.*?\bld(?:\.exe|\.bfd|\.lld)?: ?(?:error: )?)?${PLACE}(?::\([^)]*\))?: ((?:undefined|multiple|syntax error|unknown directive|relocation|\*\*\* ).*)`,
);
const LLD_SYMBOL = /\blld: error: (undefined symbol: .*)/;
const LLD_PLACE = new RegExp(String.raw`^>>> referenced by (?:.* \()?${PLACE}\)?$`);
const RUST = /^(error|warning)(?:\[\w+\])?: (.*)/;
const RUST_PLACE = new RegExp(`^ *--> ${PLACE}$`);
const CMAKE = new RegExp(String.raw`^CMake (Error|Warning)(?: \(dev\))? at ${PLACE}`);
const DIRECTORY = /^\S*(?:make|ninja)\S*: (Entering|Leaving) directory [`'](.*)'$/;

/** Paths in the log are from one of `folders`. A problem in a file that is not there is left out. */
export function problemsIn(log: string, folders: readonly string[]): Problem[] {
  const problems = new Map<string, Problem>();
  const entered: string[] = [];
  const lines = log.split('\n').map((line) => line.slice(0, LONGEST_LINE));
  let last: Problem | undefined;
  const placeOf = ([file, line, column]: readonly string[]): (Place & { line: number }) | undefined => {
    const path = [...entered.toReversed(), ...folders].map((folder) => resolve(folder, file)).find(existsSync);
    return path ? { file: path, line: Number(line), ...(column && { column: Number(column) }) } : undefined;
  };
  const add = (parts: readonly string[], kind: string, message: string): void => {
    const place = placeOf(parts);
    if (/note/i.test(kind)) {
      if (place) last?.notes.push({ ...place, message });
      return;
    }
    last = place && { ...place, severity: /error/i.test(kind) ? 'error' : 'warning', message, notes: [] };
    // A header's problem comes once for each source that includes it.
    if (last) problems.set(describeProblem(last), last);
  };
  for (const [index, text] of lines.entries()) {
    if (problems.size === MOST_PROBLEMS) break;
    const next = lines[index + 1] ?? '';
    const [directory, compiler, linker, cmake] = [DIRECTORY, COMPILER, LINKER, CMAKE].map((form) => form.exec(text));
    const [rust, rustPlace] = [RUST.exec(text), RUST_PLACE.exec(next)];
    const [lld, lldPlace] = [LLD_SYMBOL.exec(text), LLD_PLACE.exec(next)];
    if (directory?.[1] === 'Entering') entered.push(resolve(folders[0], directory[2]));
    else if (directory) entered.pop();
    else if (compiler) add(compiler.slice(1, 4), compiler[4], compiler[5]);
    else if (linker) add(linker.slice(1, 4), 'error', linker[4].replace(/^\*\*\* /, ''));
    else if (cmake) add(cmake.slice(2, 5), cmake[1], next.trim());
    else if (rust && rustPlace) add(rustPlace.slice(1), rust[1], rust[2]);
    else if (lld && lldPlace) add(lldPlace.slice(1), 'error', lld[1]);
  }
  return [...problems.values()];
}

export function describeProblem(problem: Problem): string {
  return `${formatPlace(problem)}: ${problem.severity}: ${problem.message}`;
}

/** The line that best says why a build has failed. */
export function firstErrorIn(log: string, ...folders: string[]): string | undefined {
  const placed = problemsIn(log, folders).find(({ severity }) => severity === 'error');
  if (placed) return describeProblem(placed);
  const lines = log.split('\n').map((line) => line.slice(0, LONGEST_LINE).trim());
  // The drivers and Make end with a line that only repeats that something failed.
  const telling = lines.filter((line) => !/^collect2|linker command failed|\] Error \d+$|: warning: /.test(line));
  const isError = (line: string): boolean =>
    /error\b.*:|undefined ref|\bld(\.exe)?: (?!.*in function)|not found|No such file|\*\*\* /i.test(line);
  return telling.find(isError) ?? lines.findLast((line) => line !== '');
}

/** As the linker prints them, which for C++ is demangled. */
export function undefinedSymbolsIn(log: string): string[] {
  const found = log.matchAll(/undefined reference to [`'](.*)'|undefined (?:hidden )?symbol: (.*)/g);
  return [...new Set(Array.from(found, ([, ofGnu, ofLld]) => ofGnu ?? ofLld))];
}
