/** Finds and reads `hartbeat.json`, which gives the editor and the command line the same machine. */

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findBoard } from './board/boards';
import { InputError } from './support/errors';
import { JsonFile } from './support/json-file';
import { findCore } from './timing/cores';

export const SETTINGS_FILE = 'hartbeat.json';
const VERSION = 1;

export interface Settings {
  readonly board?: string;
  readonly core?: string;
}

/** The settings in the nearest file in or above the program's folder, under those that are `given`. */
export function settingsFor(program: string, given: Settings = {}): Settings {
  const file = nearestSettingsFile(dirname(resolve(program)));
  const stored = file ? readSettings(file) : {};
  return { board: given.board ?? stored.board, core: given.core ?? stored.core };
}

function nearestSettingsFile(folder: string): string | undefined {
  const file = join(folder, SETTINGS_FILE);
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestSettingsFile(dirname(folder));
}

function readSettings(file: string): Settings {
  const json = new JsonFile(file);
  const members = json.members(json.root, ['$schema', 'version', 'board', 'core']);
  const version = members.get('version');
  if (version && version.value !== VERSION) {
    throw json.error(version, `this release of Hartbeat reads "version": ${VERSION} only`);
  }
  const named = (key: string, find: (name: string) => { name: string }): string | undefined => {
    const node = members.get(key);
    if (!node) return undefined;
    if (node.type !== 'string') throw json.error(node, `"${key}" must be a name in quotes`);
    try {
      return find(node.value).name;
    } catch (error) {
      throw error instanceof InputError ? json.error(node, error.reason) : error;
    }
  };
  return { board: named('board', findBoard), core: named('core', findCore) };
}
