/** Line and function coverage as an LCOV tracefile. */

import { printable } from '../../support/format';
import type { FileCoverage } from '../coverage';

export function formatLcov(files: readonly FileCoverage[]): string {
  const records = files.map(({ path, functions, lines }) => [
    'TN:',
    `SF:${path}`,
    ...functions.map(({ name, line }) => `FN:${line},${name}`),
    ...functions.map(({ name, count }) => `FNDA:${count},${name}`),
    `FNF:${functions.length}`,
    `FNH:${functions.filter(({ count }) => count > 0).length}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(({ count }) => count > 0).length}`,
    'end_of_record',
  ]);
  return records
    .flat()
    .map((line) => `${printable(line)}\n`)
    .join('');
}
