/** Finds `hartbeat.json`. Reading it needs the boards and the cores, which the extension is quicker to start without. */

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const SETTINGS_FILE = 'hartbeat.json';

export function nearestSettingsFile(folder: string): string | undefined {
  const file = join(folder, SETTINGS_FILE);
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestSettingsFile(dirname(folder));
}
