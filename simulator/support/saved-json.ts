/** Reads a file of results, which may be large: with `JSON.parse`, and again with a syntax tree only to place an error. */

import { getNodeValue } from 'jsonc-parser';
import { InputError } from './errors';
import { decodeText, readInputFile } from './files';
import { JsonFile } from './json-file';
import { type Input, type JsonPath, wayTo } from './validation';

/**
 * A syntax tree takes many times the room of its text, so only a file of up to `longestWithPlaces` characters can have
 * comments, or errors with a line.
 */
export function readSavedJson(file: string, maximumSize: number, longestWithPlaces = maximumSize): Input {
  const text = decodeText(readInputFile(file, maximumSize));
  const hasPlaces = text.length <= longestWithPlaces;
  const error = (path: JsonPath, reason: string, atKey?: boolean): InputError =>
    hasPlaces
      ? new JsonFile({ file, text }).errorAt(path, reason, atKey)
      : new InputError(`${reason}, at ${wayTo(path) || 'the top'}`, { file });
  try {
    return { value: JSON.parse(text), mayBeLarge: true, error };
  } catch (thrown) {
    if (!hasPlaces) throw new InputError(`this is not valid JSON: ${(thrown as Error).message}`, { file });
    return { value: getNodeValue(new JsonFile({ file, text }).root), mayBeLarge: true, error };
  }
}
