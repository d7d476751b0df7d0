/** Reads `hartbeat.json`, which gives the editor and the command line the same machine, and merges it with what is given. */

import { dirname } from 'node:path';
import { JsonFile } from '../../support/json-file';
import { group, type ValueOf } from '../../support/schema';
import { settingsFileFor } from '../../support/settings-file';
import { checked, readAt } from '../../support/validation';
import { type GivenSettings, keysOfKind, type Settings, SHARED_KEYS, schemasOf, settingNamed } from './kinds';
import { NAMED } from './names';
import { resolvedFrom } from './paths';

const STORED_KEYS = keysOfKind('machine', 'source', 'project', 'check');

export const SETTINGS_FILE_SCHEMA = group('The machine on which Hartbeat runs the programs in and below this folder.', {
  $schema: { type: 'string' },
  version: { const: 1, description: "The version of this file's format." },
  ...schemasOf(STORED_KEYS),
});

/** A line for the shell with the folder that it runs in, or `false` for no project's build. */
export type BuildSetting = { readonly line: string; readonly folder: string } | false;

/** How a source or a folder is to be built. They have no effect on a program that is given as such. */
export interface BuildSettings {
  readonly build?: BuildSetting | undefined;
  readonly target?: string | undefined;
}

/** Those among `given`, whose command is to run in `folder`. */
export function buildSettingsIn({ build, target }: GivenSettings, folder: string): BuildSettings {
  return { build: typeof build === 'string' ? { line: build, folder } : build, target };
}

export function buildSettingsFor(path: string): BuildSettings {
  const file = settingsFileFor(path);
  return file ? buildSettingsIn(readSettings(file), dirname(file)) : {};
}

/** The settings in the nearest file in or above the program's folder, under those that are `given`. Lists add up. */
export function settingsFor(program: string, given: Settings = {}): Settings {
  const file = settingsFileFor(program);
  const stored: Settings = file ? readSettings(file) : {};
  const merged = SHARED_KEYS.map((key) => {
    const [own, other] = [given[key], stored[key]];
    if (!own || !Array.isArray(other)) return [key, own ?? other];
    return [key, (settingNamed(key).isSearched ? [own, other] : [other, own]).flat()];
  });
  return Object.fromEntries(merged);
}

function readSettings(file: string): ValueOf<typeof SETTINGS_FILE_SCHEMA> {
  const input = new JsonFile(file).asInput();
  const settings = resolvedFrom(dirname(file), checked(SETTINGS_FILE_SCHEMA, input));
  for (const key of STORED_KEYS) {
    const name = settings[key];
    if (typeof name === 'string') readAt(input, [key], () => NAMED[key]?.find(name));
  }
  return settings;
}
