/** Warns of a header of custom instructions that a build other than Hartbeat's own may have taken, though it is out of date. */

import { basename, dirname, join } from 'node:path';
import { sourceFilesOf } from '../debug/program-sources';
import { Sources } from '../debug/sources';
import { Firmware } from '../firmware/firmware';
import type { Settings } from '../machine/settings';
import { unlessRefused } from '../support/errors';
import { isFile } from '../support/folders';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../support/paths';
import { headerNameOf } from '../toolchain/header/header';
import { outdatedAmong } from '../toolchain/header/outdated';

/** For a program that is built already. Hartbeat's own build of a source sees to its headers itself. */
export function outdatedHeadersOf(file: string, { extensions = [], march }: Settings): string[] {
  if (extensions.length === 0 || SOURCE_FILE.test(file) || ASSEMBLY_FILE.test(file)) return [];
  const program = unlessRefused(() => Firmware.read(file));
  if (!program) return [];
  const sources = new Sources({ program: file, folders: extensions.map(dirname) });
  const included = unlessRefused(() => sourceFilesOf(program, sources)) ?? [];
  // Its include path is not known, and with no debug information nor are its sources.
  const others = usualHeaders(dirname(file), extensions).filter((path) =>
    included.every((known) => basename(known) !== basename(path)),
  );
  return outdatedAmong([...included, ...others], extensions, march ?? `rv${program.xlen ?? 32}i`);
}

/** For a project whose build has failed. */
export function outdatedHeadersNear(folder: string, { extensions = [], march }: Settings): string[] {
  return outdatedAmong(usualHeaders(folder, extensions), extensions, march);
}

function usualHeaders(folder: string, extensions: readonly string[]): string[] {
  const foldersFor = (path: string): string[] =>
    [dirname(path), folder].flatMap((root) => ['', 'include', 'inc', 'src'].map((name) => join(root, name)));
  return extensions.flatMap((path) => foldersFor(path).map((each) => join(each, headerNameOf(path)))).filter(isFile);
}
