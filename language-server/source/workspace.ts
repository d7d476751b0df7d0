/** The documents that are open, and the files around them. */

import { type Dirent, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SourceText } from '../../simulator/assembler/source/text';
import { unlessRefused } from '../../simulator/support/errors';
import { decodeText, readInputFile } from '../../simulator/support/files';
import { isAbsolutePath, pathKey } from '../../simulator/support/paths';

/** How much of a folder tree is looked through, nearest first. docs/assembly.md states these. */
const SEARCHED = { folders: 2000, files: 5000, fileSize: 2 ** 22 } as const;
const SKIPPED_FOLDER = /^(\..*|node_modules|CMakeFiles)$/;
const OF_INTEREST = /\.(s|sx|asm|inc|h|hpp|c|cc|cpp|cxx|rs|ld|lds|x|mk|cmake)$|^(makefile|CMakeLists\.txt)$/i;

export class Workspace {
  folders: readonly string[] = [];
  /** Grows whenever files on the disk may have changed. */
  generation = 0;
  private readonly opened = new Map<string, { source: SourceText; uri: string }>();
  private readonly saved = new Map<string, { source: SourceText | undefined; stamp: string; isChecked: boolean }>();
  private readonly listings = new Map<string, readonly Dirent[]>();
  private readonly trees = new Map<string, readonly string[]>();
  private readonly memos = new Map<string, unknown>();

  get openSources(): SourceText[] {
    return [...this.opened.values()].map(({ source }) => source);
  }

  /** A document that is no file gets a name in a folder that does not exist. */
  static fileOf(uri: string): string {
    try {
      return fileURLToPath(uri);
    } catch {
      return resolve(
        '/unsaved documents',
        encodeURIComponent(uri).replace(/(\.(s|asm))?$/i, (suffix) => suffix || '.s'),
      );
    }
  }

  uriOf({ file }: SourceText): string {
    return this.opened.get(pathKey(resolve(file)))?.uri ?? pathToFileURL(file).href;
  }

  update(uri: string, text: string | undefined): void {
    const file = Workspace.fileOf(uri);
    if (text === undefined) this.opened.delete(pathKey(file));
    else this.opened.set(pathKey(file), { source: new SourceText(file, text), uri });
  }

  /** Files on the disk may have changed. */
  invalidate(): void {
    this.generation++;
    for (const cache of [this.listings, this.trees, this.memos]) cache.clear();
    for (const entry of this.saved.values()) entry.isChecked = false;
  }

  /** Keeps what is worked out from files on the disk until they change. */
  memo<Result>(key: string, compute: () => Result): Result {
    if (!this.memos.has(key)) this.memos.set(key, compute());
    return this.memos.get(key) as Result;
  }

  open(file: string): SourceText | undefined {
    return this.opened.get(pathKey(file))?.source;
  }

  /** As it is in the editor, or else on the disk. It is absent if it cannot be read. */
  source(file: string): SourceText | undefined {
    const known = this.saved.get(file);
    const current = this.open(file) ?? (known?.isChecked ? known.source : undefined);
    if (current || known?.isChecked) return current;
    const stamp = stampOf(file);
    const source = known?.stamp === stamp ? known.source : read(file);
    this.saved.set(file, { source, stamp, isChecked: true });
    return source;
  }

  entriesOf(folder: string): readonly Dirent[] {
    let entries = this.listings.get(folder);
    try {
      entries ??= readdirSync(folder, { withFileTypes: true });
    } catch {
      entries = [];
    }
    this.listings.set(folder, entries);
    return entries;
  }

  /** The workspace folder that a file is in. */
  rootOf(file: string): string | undefined {
    const holds = (folder: string): boolean =>
      !/^\.\.([\\/]|$)/.test(relative(folder, file)) && !isAbsolutePath(relative(folder, file));
    return this.folders.find(holds);
  }

  /** The sources, headers and build files from a file's folder outwards, as far as `root`. */
  filesAround(file: string, root: string | undefined): readonly string[] {
    const key = `${dirname(file)}\0${root}`;
    const files = this.trees.get(key) ?? this.walk(dirname(file), root);
    this.trees.set(key, files);
    return files;
  }

  private walk(start: string, root: string | undefined): string[] {
    const folders = new Set([start]);
    const files: string[] = [];
    for (const folder of folders) {
      for (const entry of this.entriesOf(folder)) {
        const path = join(folder, entry.name);
        if (!entry.isDirectory() && OF_INTEREST.test(entry.name)) files.push(path);
        else if (root && entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name) && folders.size < SEARCHED.folders)
          folders.add(path);
      }
      if (files.length >= SEARCHED.files) break;
      if (root && relative(folder, root).startsWith('..') && !relative(root, folder).startsWith('..'))
        folders.add(dirname(folder));
    }
    return files.slice(0, SEARCHED.files);
  }
}

function stampOf(file: string): string {
  try {
    const { mtimeMs, size } = statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return '';
  }
}

function read(file: string): SourceText | undefined {
  return unlessRefused(() => new SourceText(file, decodeText(readInputFile(file, SEARCHED.fileSize))));
}
