/** Finds the source files that a program's debug information names, also when it was built somewhere else. */

import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unlessRefused } from '../support/errors';
import { readSourceFile } from '../support/files';
import { isFile } from '../support/folders';
import { isAbsolutePath, localSpellings, normalisePath, pathKey } from '../support/paths';

/** How many folders above the program's are searched. */
const LEVELS_UP = 3;
/** Each end of a path is tried under each root, so the work grows with the square of its length. */
const LONGEST_PATH = 4096;
const MOST_PARTS = 32;
const CODE_FILE = /\.([ch](c|h|pp|xx|\+\+)?|i|inc|inl|ipp|tcc|def|ino|s|sx|asm|rs|zig|ad[bs]|go)$/i;

export interface SourceSearch {
  /** The program's file, from whose folder the search starts. */
  readonly program: string;
  /** Further folders, such as the workspace's. */
  readonly folders?: readonly string[];
  /** From a folder as the debug information has it to the same folder here. */
  readonly sourceMap?: Readonly<Record<string, string>>;
}

export class Sources {
  private readonly roots: string[];
  private readonly found = new Map<string, string | undefined>();
  private readonly texts = new Map<string, string[]>();

  constructor(readonly search: SourceSearch) {
    const above = [dirname(resolve(search.program))];
    for (let level = 0; level < LEVELS_UP; level++) above.push(dirname(above[level]));
    this.roots = [...new Set([above[0], ...(search.folders ?? []), ...above])];
  }

  /** Where a file of the debug information is on this machine. */
  find(file: string): string | undefined {
    if (!this.found.has(file)) this.found.set(file, this.lookFor(file));
    return this.found.get(file);
  }

  /** Whether a file of the debug information is known to be some other file than `path`. */
  isElsewhere(file: string, path: string): boolean {
    const found = this.find(file);
    return found !== undefined && !(isFile(path) && realpathSync.native(found) === realpathSync.native(path));
  }

  textOf(file: string, line: number): string | undefined {
    return this.linesOf(file)?.[line - 1];
  }

  /** Only source code is read, so that a firmware file cannot have any other file copied into a report. */
  linesOf(file: string): readonly string[] | undefined {
    const path = this.find(file);
    if (!path || !CODE_FILE.test(path)) return undefined;
    const lines = this.texts.get(path) ?? unlessRefused(() => readSourceFile(path).split('\n'));
    if (lines) this.texts.set(path, lines);
    return lines;
  }

  private lookFor(file: string): string | undefined {
    for (const path of this.candidates(file)) if (isFile(path)) return path;
    return undefined;
  }

  /** The mapped path, the path itself, and then ever shorter ends of it under each root. Most files need only the first. */
  private *candidates(file: string): Generator<string> {
    if (file.length > LONGEST_PATH) return;
    const path = normalisePath(file);
    for (const [from, to] of Object.entries(this.search.sourceMap ?? {})) {
      const prefix = normalisePath(`${from}/`).replace(/^\.\/$/, '');
      const applies = prefix === '' ? !isAbsolutePath(path) : pathKey(path).startsWith(pathKey(prefix));
      if (applies) yield resolve(this.roots[0], to, ...path.split('/').slice(prefix.split('/').length - 1));
    }
    for (const spelling of localSpellings(path)) {
      // A network path in a firmware file must not make this machine contact a server.
      if (isAbsolutePath(spelling) && !spelling.startsWith('//')) yield resolve(spelling);
      const parts = spelling
        .split('/')
        .filter((part) => part !== '')
        .slice(-MOST_PARTS);
      for (const start of parts.keys()) yield* this.roots.map((root) => join(root, ...parts.slice(start)));
    }
  }
}
