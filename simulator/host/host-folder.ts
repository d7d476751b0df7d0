/**
 * The one folder of the host that the user has opened to firmware. No file stays open between calls, so nothing has to be
 * cleaned up, and a run that goes backwards has no state here. A failure is a negative error number.
 */

import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import path, { type PlatformPath } from 'node:path';
import { fileError, InputError } from '../support/errors';

/** The values of `errno`, as newlib and picolibc number them. */
export const ErrorNumber = {
  ENOENT: 2,
  EIO: 5,
  E2BIG: 7,
  EBADF: 9,
  EACCES: 13,
  EFAULT: 14,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  EMFILE: 24,
  ENOTTY: 25,
  EFBIG: 27,
  ENOSPC: 28,
  EROFS: 30,
  ENOSYS: 88,
} as const;

/** The largest size of a file, since positions are signed words. */
const LARGEST_FILE = 2 ** 31 - 1;
/** On Windows these name a device, or a stream of another file, in any folder. */
const WINDOWS_SPECIAL = /:|(^|\\)(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.[^\\]*)?$/i;
const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_NOFOLLOW = 0 } = constants;

/**
 * The path of a name, if its spelling keeps it inside the folder.
 * @internal
 */
export function pathWithin(folder: string, name: string, system: PlatformPath = path): string | undefined {
  const full = system.resolve(folder, name);
  const inner = system.relative(folder, full);
  const leaves = inner === '' || inner.split(system.sep)[0] === '..' || system.isAbsolute(inner);
  return leaves || name.includes('\0') || (system.sep === '\\' && WINDOWS_SPECIAL.test(inner)) ? undefined : full;
}

export class HostFolder {
  readonly path: string;

  constructor(folder: string) {
    try {
      this.path = realpathSync(folder);
      if (!statSync(this.path).isDirectory())
        throw new InputError('semihosting needs a folder, and this is a file', { file: folder });
    } catch (error) {
      throw fileError(error, 'read', folder);
    }
  }

  /** Makes the file if it is not there. Returns its size. */
  create(name: string, empties: boolean): number {
    return this.withFile(name, O_WRONLY | O_CREAT | (empties ? O_TRUNC : 0), (file) => fstatSync(file).size);
  }

  size(name: string): number {
    return this.withFile(name, O_RDONLY, (file) => Math.min(LARGEST_FILE, fstatSync(file).size));
  }

  read(name: string, position: number, length: number): Uint8Array | number {
    return this.withFile(name, O_RDONLY, (file) => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, fstatSync(file).size - position)));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, position));
    });
  }

  /** Appends if there is no position. Returns the position after the bytes. */
  write(name: string, position: number | undefined, bytes: Uint8Array): number {
    return this.withFile(name, O_WRONLY, (file) => {
      const start = position ?? fstatSync(file).size;
      if (start + bytes.length > LARGEST_FILE) return -ErrorNumber.EFBIG;
      const isWhole = writeSync(file, bytes, 0, bytes.length, start) === bytes.length;
      return isWhole ? start + bytes.length : -ErrorNumber.ENOSPC;
    });
  }

  remove(name: string): number {
    return orErrorNumber(() => {
      unlinkSync(this.locate(name));
      return 0;
    });
  }

  rename(from: string, to: string): number {
    return orErrorNumber(() => {
      renameSync(this.locate(from), this.locate(to));
      return 0;
    });
  }

  private withFile<Result>(name: string, flags: number, use: (file: number) => Result): Result | number {
    return orErrorNumber(() => {
      const file = openSync(this.locate(name), flags | O_NOFOLLOW);
      try {
        return use(file);
      } finally {
        closeSync(file);
      }
    });
  }

  /** A link could lead out of the folder, and a pipe or a device could block, so only regular files are found. */
  private locate(name: string): string {
    const refusal = (code: keyof typeof ErrorNumber): Error => Object.assign(new Error(code), { code });
    const spelt = pathWithin(this.path, name);
    const real = spelt && pathWithin(this.path, path.join(realpathSync(path.dirname(spelt)), path.basename(spelt)));
    if (!real) throw refusal('EACCES');
    const status = lstatSync(real, { throwIfNoEntry: false });
    if (status && !status.isFile()) throw refusal(status.isDirectory() ? 'EISDIR' : 'EACCES');
    return real;
  }
}

function orErrorNumber<Result>(operation: () => Result): Result | number {
  try {
    return operation();
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    return -((ErrorNumber as Record<string, number>)[code] ?? ErrorNumber.EIO);
  }
}
