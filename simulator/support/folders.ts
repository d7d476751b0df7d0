/** Looks at files and folders that may be missing or out of reach, which is then no error. */

import { readdirSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';

export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statusOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/** In order, so that a result does not depend on the file system. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** A folder is within itself. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** With forward slashes on every system. It is absolute if it leads out of the folder. */
export function pathFrom(folder: string, path: string): string {
  return (isWithin(folder, path) ? relative(folder, path) || '.' : path).replaceAll(sep, '/');
}
