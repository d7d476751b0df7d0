/** The files on this machine that a program was built from, and those of them that have changed since. */

import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { Firmware } from '../firmware/firmware';
import { unlessRefused } from '../support/errors';
import { LARGEST_SOURCE, readInputFile } from '../support/files';
import { isFile, namesIn, statusOf } from '../support/folders';
import { counted } from '../support/format';
import { pathKey } from '../support/paths';
import { statementsIn } from './code-places';
import { Sources } from './sources';

/** A new version of a compiler does not make a program old. */
const OF_TOOLCHAIN =
  /[\\/](lib[\\/](gcc|clang|llvm[^\\/]*|picolibc|rustlib)|[\w-]+-(elf|embed)[\\/](sys-)?include|usr[\\/]include)[\\/]/;
const INCLUDE = /^\s*(?:#\s*|\.)include\s*["<]([^">]+)[">]/;
const MOST_FILES = 2000;
/** In milliseconds: how far apart a checkout or a copy may write a program and its source. */
const ONE_COPY = 2000;
const MOST_NAMED = 3;

export function isBuiltFrom(program: string, source: string): boolean {
  const statements = unlessRefused(() => statementsIn(Firmware.read(program), new Sources({ program }), source)) ?? [];
  return statements.length > 0;
}

/** Debug information leaves out a header that has only macros, so the includes of the others are followed too. */
export function sourceFilesOf(program: Firmware, sources: Sources): string[] {
  const named = program.lines.isEmpty ? program.sourceNames.map((name) => `src/${name}`) : program.lines.files;
  const own = [...new Set(named)].filter((file) => !OF_TOOLCHAIN.test(file)).slice(0, MOST_FILES);
  const files = new Set(own.flatMap((file) => sources.find(file) ?? []));
  const near = [...files].map(dirname).flatMap((folder) => [folder, dirname(folder)]);
  const folders = [...new Set(near)].flatMap((folder) => [folder, join(folder, 'include'), join(folder, 'inc')]);
  // By the first part of an include's path, the folders that have it.
  const holders = new Map<string, string[]>();
  for (const folder of new Set(folders))
    for (const name of namesIn(folder)) holders.set(name, [...(holders.get(name) ?? []), folder]);
  const lookedFor = new Set<string>();
  for (const file of files) {
    for (const line of files.size < MOST_FILES ? (sources.linesOf(file) ?? []) : []) {
      const name = line.includes('include') ? INCLUDE.exec(line)?.[1] : undefined;
      // The files of one folder mostly include the same headers.
      const key = name && `${dirname(file)}\0${name}`;
      if (!key || lookedFor.has(key)) continue;
      lookedFor.add(key);
      const places = [dirname(file), ...(holders.get(name.split('/')[0]) ?? [])];
      const found = places.map((folder) => join(folder, name)).find(isFile);
      if (found) files.add(found);
    }
  }
  return [...files];
}

/** The sources that are not as they were when the program's file was written. `files` are those of `sourceFilesOf`. */
export function outdatedSources(program: Firmware, sources: Sources, files?: readonly string[]): string[] {
  const builtAt = statusOf(program.file)?.mtimeMs;
  if (builtAt === undefined) return [];
  const digests = new Map(Array.from(program.lines.digests, ([file, digest]) => [pathKey(file), digest]));
  return (files ?? sourceFilesOf(program, sources)).filter((path) => {
    const digest = digests.get(pathKey(path));
    return digest === undefined ? isEditedAfter(path, builtAt) : !hasDigest(path, digest);
  });
}

/** `builtBy` is the command that should have made the program again. */
export function describeOutdated(program: string, outdated: readonly string[], builtBy?: string): string {
  const names = outdated.slice(0, MOST_NAMED).map((path) => basename(path));
  const more = outdated.length > MOST_NAMED ? ` and ${counted(outdated.length - MOST_NAMED, 'more source')}` : '';
  const advice = builtBy ? `"${builtBy}" has not made it again; its rules may not list every header` : 'Build it again';
  return `${basename(program)} is older than ${names.join(', ')}${more}, so its lines and values may not be those of the source. ${advice}.`;
}

/** A file that was made just after the program, and not there before it, has come in the same checkout or copy. */
function isEditedAfter(path: string, builtAt: number): boolean {
  const { mtimeMs = 0, birthtimeMs = 0 } = statusOf(path) ?? {};
  return mtimeMs > builtAt && (mtimeMs - builtAt >= ONE_COPY || (birthtimeMs > 0 && birthtimeMs < builtAt));
}

/** Clang and rustc note the MD5 of each source. A checkout may have changed its line ends. */
function hasDigest(path: string, digest: string): boolean {
  const text = Buffer.from(unlessRefused(() => readInputFile(path, LARGEST_SOURCE)) ?? []).toString('latin1');
  const plain = text.replaceAll('\r\n', '\n');
  const forms = [text, plain, plain.replaceAll('\n', '\r\n')];
  return forms.some((form) => createHash('md5').update(form, 'latin1').digest('hex') === digest);
}
