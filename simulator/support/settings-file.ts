/** Finds `hartbeat.json`. Reading it needs the boards and the cores, which the extension is quicker to start without. */

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFolder } from './folders';

export const SETTINGS_FILE = 'hartbeat.json';

/** The one for a program, or for a project's folder. */
export function settingsFileFor(path: string): string | undefined {
  return nearestSettingsFile(isFolder(path) ? resolve(path) : dirname(resolve(path)));
}

export function nearestSettingsFile(folder: string): string | undefined {
  const file = join(folder, SETTINGS_FILE);
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestSettingsFile(dirname(folder));
}
