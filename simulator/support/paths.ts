/** Paths from debug information. They may have been written on another kind of system than this one. */

import { posix } from 'node:path';

/** C, C++ or assembly. */
export const SOURCE_FILE = /\.(c|C|cc|cpp|CPP|cxx|s|S|sx|asm|ASM)$/;
/** As GCC reads the endings. */
export const CPP_FILE = /\.(C|cc|cpp|CPP|cxx)$/;
export const RUST_FILE = /\.rs$/;
export const ASSEMBLY_FILE = /\.(s|sx|asm)$/i;

export function isAbsolutePath(path: string): boolean {
  return /^([\\/]|[a-z]:[\\/])/i.test(path);
}

/** With forward slashes and no `.` or `..` that can be resolved. A network path keeps its two slashes. */
export function normalisePath(path: string): string {
  // The prefix of Windows for long paths.
  const plain = path.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\(?=[a-z]:)/i, '');
  return (
    (/^[\\/]{2}[^\\/]/.test(plain) && plain.includes('\\') ? '/' : '') + posix.normalize(plain.replaceAll('\\', '/'))
  );
}

export function joinPath(directory: string, path: string): string {
  return normalisePath(isAbsolutePath(path) || directory === '' ? path : `${directory}/${path}`);
}

/** Equal for two spellings of one path. Case does not count on Windows and macOS, and how accents are composed nowhere. */
export function pathKey(path: string, platform: string = process.platform): string {
  const normal = normalisePath(path).normalize('NFC');
  const ignoresCase = platform === 'win32' || platform === 'darwin' || /^([a-z]:\/|\/\/)/i.test(normal);
  return ignoresCase ? normal.toLowerCase() : normal;
}

/**
 * What a normal path from another system may be called here. macOS may decompose accents, and MSYS, Cygwin and WSL each
 * have a folder for a Windows drive.
 */
export function localSpellings(path: string, platform: string = process.platform): string[] {
  const moved =
    platform === 'win32'
      ? path.replace(/^(?:\/cygdrive|\/mnt)?\/([a-z])\//i, '$1:/')
      : path.replace(/^([a-z]):\//i, (_, drive: string) => `/mnt/${drive.toLowerCase()}/`);
  return [...new Set([moved, moved.normalize('NFC'), moved.normalize('NFD')])];
}
