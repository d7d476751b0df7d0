/** Runs sweeps with the built command, and reads CSV. */

import { createRequire } from 'node:module';
import { hartbeat } from './command';
import { fixture, ROOT } from './run';

export const KNOBS = fixture('sweep/knobs.elf');
export const SORT = `${ROOT}examples/sort/sort.elf`;

/** The threads of a sweep start from the bundle, so only the built library can run one. */
export const built = () => createRequire(import.meta.url)(`${ROOT}dist/index.js`);

export function sweep(words, options = {}) {
  const result = hartbeat(['sweep', ...words, '--format', 'json'], { maxBuffer: 2 ** 28, ...options });
  return { ...result, ...(result.stdout && JSON.parse(result.stdout)) };
}

/** By RFC 4180. It throws at anything else. */
export function parseCsv(text) {
  const rows = [[]];
  const field = /(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/y;
  while (field.lastIndex < text.length) {
    const [, quoted, plain, end] = field.exec(text);
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== ',') rows.push([]);
  }
  return rows.slice(0, -1);
}
