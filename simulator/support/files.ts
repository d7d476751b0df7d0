/** Reads input files within a size limit, and decodes text however an editor saved it. */

import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { fileError, InputError } from './errors';
import { byteSize } from './format';

/** The command listens, so that it writes no result over a file that it has read. */
export const reading = { onRead: (_file: string): void => {} };

export function readInputFile(file: string, maximumSize: number): Uint8Array {
  try {
    const status = statSync(file);
    if (!status.isFile() && !status.isDirectory()) throw new InputError('this is not a regular file', { file });
    if (status.size > maximumSize) {
      throw new InputError(`the file has ${byteSize(status.size)}; the limit is ${byteSize(maximumSize)}`, { file });
    }
    const bytes = readFileSync(file);
    reading.onRead(file);
    return bytes;
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

const LARGEST_SOURCE = 16 * 2 ** 20;

export function readSourceFile(file: string): string {
  return decodeText(readInputFile(file, LARGEST_SOURCE));
}

/** UTF-8, UTF-16 in either byte order, or else Latin-1. A byte-order mark is dropped and line ends become `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return decodeCharacters(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n|\r/g, '\n');
}

function decodeCharacters(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const units = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return units().toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return units().swap16().toString('utf16le');
  return decodeName(bytes);
}

/** Bytes of unstated encoding, such as a path in an ELF file: UTF-8 if they are valid, or else Latin-1. */
export function decodeName(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
