/** Loads the second bundle of the extension. Its classes, such as InputError, are not those of this one. */

import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../simulator/support/errors';

type Lazy = typeof import('./lazy');

export async function loadLazy(): Promise<Lazy> {
  // Lets an activation that is under way finish first.
  await setTimeout();
  return require(join(__dirname, 'extension-lazy.js'));
}

/** For a call that may refuse its input: the error that it throws becomes an InputError of this bundle. */
export async function callLazy<Result>(call: (lazy: Lazy) => Result): Promise<Result> {
  const lazy = await loadLazy();
  try {
    return call(lazy);
  } catch (error) {
    throw error instanceof Error && error.name === 'InputError' ? new InputError(error.message) : error;
  }
}
