/** The build that a file belongs to, as far as the files around it show. Nothing of that build is run. */

import { dirname, join, resolve } from 'node:path';
import type { SourceText } from '../../simulator/assembler/source/text';
import { baseName } from '../../simulator/support/file-name';
import { decodeText, readInputFile } from '../../simulator/support/files';
import { ASSEMBLY_FILE, normalisePath, pathKey } from '../../simulator/support/paths';
import { outlineOf } from './outline';
import type { Workspace } from './workspace';

const BUILD_FILE =
  /^((GNU)?makefile|CMakeLists\.txt|meson\.build|platformio\.ini|Cargo\.toml|Kconfig|compile_commands\.json|\.cproject|.*\.lds?)$/i;
const C_FILE = /\.(c|cc|cpp|cxx)$/i;
/** Outside the workspace, build files are looked for this many folders up. */
const MOST_LEVELS = 3;
const LARGEST_DATABASE = 64 * 2 ** 20;

export interface Flags {
  readonly include: readonly string[];
  readonly define: readonly string[];
  readonly march: string | undefined;
}

export function isAssembly({ file }: { file: string }): boolean {
  return ASSEMBLY_FILE.test(file) || /\.inc$/i.test(file);
}

export class Project {
  /** Another build makes the program, and may bring symbols, headers and options that cannot be seen from here. */
  readonly hasOwnBuild: boolean;
  private readonly folders: string[] = [];
  private readonly root: string | undefined;

  constructor(
    private readonly file: string,
    private readonly workspace: Workspace,
  ) {
    const top = workspace.rootOf(file);
    for (let folder = dirname(file); !this.folders.includes(folder); folder = dirname(folder)) {
      this.folders.push(folder);
      if (top ? pathKey(folder) === pathKey(top) : this.folders.length > MOST_LEVELS) break;
    }
    const has = (pattern: RegExp) => (folder: string) =>
      workspace.entriesOf(folder).some(({ name }) => pattern.test(name));
    const buildFolder = this.folders.findLast(has(BUILD_FILE));
    this.hasOwnBuild = buildFolder !== undefined || has(C_FILE)(dirname(file));
    this.root = top ?? buildFolder;
  }

  /** The other files, nearest first. */
  others(): SourceText[] {
    return this.paths.flatMap((path) =>
      pathKey(path) === pathKey(this.file) ? [] : (this.workspace.source(path) ?? []),
    );
  }

  /** The nearest file whose path ends in `name`. */
  findHeader(name: string): string | undefined {
    const suffix = `/${normalisePath(name)}`;
    return this.workspace.memo(`header ${this.file} ${name}`, () =>
      this.paths.find((path) => normalisePath(path).endsWith(suffix)),
    );
  }

  /** The assembly files that include this one. */
  includers(): SourceText[] {
    const name = baseName(this.file);
    return this.others().filter(
      (other) =>
        isAssembly(other) &&
        other.text.includes(name) &&
        outlineOf(other).includes.some((each) => baseName(each.name) === name),
    );
  }

  /** Another file exports a name, or is C, a linker script or a build file and has it somewhere. */
  providesElsewhere(name: string): boolean {
    return this.workspace.memo(`provides ${this.file} ${name}`, () =>
      this.others().some((other) => {
        if (!other.text.includes(name)) return false;
        if (!isAssembly(other)) return mentions(other, name) >= 0;
        const outline = outlineOf(other);
        const isShared = outline.exports.has(name) || /\.inc$/i.test(other.file) || this.includers().includes(other);
        return isShared && outline.definitionsOf(name).length > 0;
      }),
    );
  }

  /** What `compile_commands.json` gives for this file. */
  get flags(): Flags | undefined {
    return this.workspace.memo(`flags ${this.file}`, () => {
      const databases = this.folders.flatMap((folder) => [folder, join(folder, 'build')]);
      const holder = databases.find((folder) =>
        this.workspace.entriesOf(folder).some(({ name }) => name === 'compile_commands.json'),
      );
      return holder === undefined ? undefined : flagsIn(join(holder, 'compile_commands.json'), this.file);
    });
  }

  private get paths(): readonly string[] {
    return this.workspace.filesAround(this.file, this.root);
  }
}

/** Where a text first has a name as a whole word, or after `-D`. */
export function mentions({ text }: SourceText, name: string, before = '', after = ''): number {
  const found = new RegExp(
    `(?<=${before || '^|[^\\w$]|-D'})${name.replace(/[^\w]/g, '\\$&')}(?![\\w$])(?=${after})`,
    'm',
  );
  return text.search(found);
}

/** A database that cannot be understood is as good as none. */
function flagsIn(database: string, file: string): Flags | undefined {
  try {
    const entries: { directory: string; file: string; command?: string; arguments?: string[] }[] = JSON.parse(
      decodeText(readInputFile(database, LARGEST_DATABASE)),
    );
    const folderOf = ({ directory }: { directory: string }): string => resolve(dirname(database), directory);
    const entry = entries.find((each) => pathKey(resolve(folderOf(each), each.file)) === pathKey(file));
    if (!entry) return undefined;
    const words =
      entry.arguments ??
      (entry.command?.match(/(?:"[^"]*"|\\.|\S)+/g) ?? []).map((word) => word.replace(/\\(["\s])|"/g, '$1'));
    const valuesOf = (flag: RegExp): string[] =>
      words.flatMap((word, index) => (flag.test(word) ? word.replace(flag, '') || (words[index + 1] ?? []) : []));
    const include = valuesOf(/^-(I|isystem|iquote)/).map((folder) => resolve(folderOf(entry), folder));
    const march = valuesOf(/^-march=/).findLast((isa) => /^rv(32|64)[ieg][a-z\d_]*$/.test(isa));
    return { include, define: valuesOf(/^-D/), march };
  } catch {
    return undefined;
  }
}
