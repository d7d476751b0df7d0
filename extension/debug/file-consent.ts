/** A launch.json comes with the workspace, so the folder that it opens to firmware needs the user's own consent. */

import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import * as vscode from 'vscode';

const KEY = 'hartbeat.allowedFolders';

/** Returns the configuration to run, or nothing if the user cancels. Consent is kept for each workspace and folder. */
export async function withConsent(
  configuration: vscode.DebugConfiguration,
  state: vscode.Memento,
): Promise<vscode.DebugConfiguration | undefined> {
  const { semihostingFolder: named, cwd } = configuration;
  if (typeof named !== 'string' || named === '') return configuration;
  const spelt = resolve(typeof cwd === 'string' ? cwd : '', named);
  const folder = await realpath(spelt).catch(() => spelt);
  const allowed = state.get<string[]>(KEY, []);
  if (!allowed.includes(folder)) {
    const answer = await vscode.window.showWarningMessage(
      'Let the firmware read, change and delete the files in this folder?',
      { modal: true, detail: folder },
      'Allow',
      'Run Without Files',
    );
    if (!answer) return undefined;
    if (answer !== 'Allow') return { ...configuration, semihostingFolder: '' };
    await state.update(KEY, [...allowed, folder]);
  }
  return { ...configuration, semihostingFolder: folder };
}
