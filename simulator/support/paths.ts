/** Paths from debug information. They may have been written on another kind of system than this one. */

import { posix } from 'node:path';

/** C, C++ or assembly. */
export const SOURCE_FILE = /\.(c|cc|cpp|cxx|s|S|sx|asm|ASM)$/;
export const ASSEMBLY_FILE = /\.(s|sx|asm)$/i;

export function isAbsolutePath(path: string): boolean {
  return /^([\\/]|[a-z]:[\\/])/i.test(path);
}

/** With forward slashes and no `.` or `..` that can be resolved. A network path keeps its two slashes. */
export function normalisePath(path: string): string {
  const forward = path.replaceAll('\\', '/');
  return (path.startsWith('\\\\') ? '/' : '') + posix.normalize(forward);
}

export function joinPath(directory: string, path: string): string {
  return normalisePath(isAbsolutePath(path) || directory === '' ? path : `${directory}/${path}`);
}

/** Equal for two spellings of one path. Windows paths do not depend on case. */
export function pathKey(path: string): string {
  const normal = normalisePath(path);
  return /^[a-z]:\//i.test(normal) ? normal.toLowerCase() : normal;
}
