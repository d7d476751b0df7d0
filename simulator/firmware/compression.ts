/** Unpacks the compressed debug sections of an ELF file. */

import { SIZES } from './elf-format';
import { MalformedError, Reader, UnsupportedError } from './reader';

const ELFCOMPRESS_ZLIB = 1;
const ELFCOMPRESS_ZSTD = 2;
/** "ZLIB", and the unpacked size in eight bytes. */
const GNU_HEADER_SIZE = 12;
const LARGEST_SECTION = 256 * 2 ** 20;
/** An unpacked section may be this many times the size of the whole file. zlib itself allows a thousand. */
const LARGEST_GROWTH = 32;

/** For a section with the flag `SHF_COMPRESSED`. */
export function unpackSection(name: string, contents: Uint8Array, xlen: 32 | 64, fileSize: number): Uint8Array {
  const method = new Reader(contents, name).u32();
  if (method === ELFCOMPRESS_ZLIB) return inflate(name, contents.subarray(SIZES[xlen].compression), fileSize);
  throw new UnsupportedError(
    `${name} is compressed with ${method === ELFCOMPRESS_ZSTD ? 'zstd' : `the unknown method ${method}`}, ` +
      'and only zlib is supported. Link with --compress-debug-sections=zlib or none',
  );
}

/** For a `.zdebug_` section, which `-gz=zlib-gnu` makes. */
export function unpackGnuSection(name: string, contents: Uint8Array, fileSize: number): Uint8Array {
  if (Buffer.from(contents.subarray(0, 4)).toString('latin1') !== 'ZLIB')
    throw new MalformedError(`${name} does not start with "ZLIB"`);
  return inflate(name, contents.subarray(GNU_HEADER_SIZE), fileSize);
}

function inflate(name: string, packed: Uint8Array, fileSize: number): Uint8Array {
  try {
    const zlib: typeof import('node:zlib') = require('node:zlib');
    return zlib.inflateSync(packed, { maxOutputLength: Math.min(LARGEST_SECTION, LARGEST_GROWTH * fileSize) });
  } catch {
    throw new MalformedError(`${name} cannot be unpacked`);
  }
}
