/** How many runs one comparison may have. */

import { InputError } from '../support/errors';

export const MOST_RUNS = 16;

export function checkRunCount(count: number): void {
  if (count > MOST_RUNS) throw new InputError(`that makes ${count} runs; the limit is ${MOST_RUNS}`);
}
