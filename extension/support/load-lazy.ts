/** Loads the extension's other bundles. Their classes, such as InputError, are not those of this one. */

import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../simulator/support/errors';

type Lazy = typeof import('../lazy');

async function load<Bundle>(file: string): Promise<Bundle> {
  // Lets an activation that is under way finish first.
  await setTimeout();
  return require(join(__dirname, file));
}

export function loadLazy(): Promise<Lazy> {
  return load('extension-lazy.js');
}

export function loadLanguageClient(): Promise<typeof import('../lazy/language-client')> {
  return load('language-client.js');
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
