/** Loads the second bundle of the extension. Its classes, such as InputError, are not those of this one. */

import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export async function loadLazy(): Promise<typeof import('./lazy')> {
  // Lets an activation that is under way finish first.
  await setTimeout();
  return require(join(__dirname, 'extension-lazy.js'));
}
