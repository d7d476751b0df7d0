/** Finds, reads and changes the `hartbeat.json` that applies to the file in front of the user. */

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { unlessRefused } from '../../simulator/support/errors';
import { resolveName } from '../../simulator/support/extending';
import { isFolder } from '../../simulator/support/folders';
import { JsonFile } from '../../simulator/support/json-file';
import { nearestSettingsFile, SETTINGS_FILE } from '../../simulator/support/settings-file';
import { activeFile } from '../support/programs';
import { withSetting } from './settings-text';

export type MachinePart = 'board' | 'core';

/** The one that a run of the active file would read, or else the place for a new one. */
export function activeSettingsFile(): string | undefined {
  const active = activeFile();
  const path = active?.scheme === 'file' ? active.fsPath : vscode.workspace.workspaceFolders?.[0].uri.fsPath;
  return path && settingsFileOf(path);
}

/** The same for a file or a folder. */
export function settingsFileOf(path: string): string {
  const folder = isFolder(path) ? path : dirname(path);
  const root = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path))?.uri.fsPath;
  return nearestSettingsFile(folder) ?? join(root ?? folder, SETTINGS_FILE);
}

/** The board or core that a file names. It is not checked, so that a wrong one can be seen and replaced. */
export function chosenIn(file: string, part: MachinePart): string | undefined {
  const value = memberOf(file, part)?.value;
  return typeof value === 'string' ? resolveName(dirname(file), value) : undefined;
}

export function listedIn(file: string, key: string): string[] {
  return memberOf(file, key)?.children?.map(({ value }) => String(value)) ?? [];
}

function memberOf(file: string, key: string): JsonFile['root'] | undefined {
  const members = unlessRefused(() => new JsonFile(file).root.children);
  return members?.find(({ children }) => children?.[0]?.value === key)?.children?.[1];
}

/** It goes through the editor's copy, which may have changes that are not saved. */
export async function storeSetting(
  file: vscode.Uri,
  key: string,
  value: string | string[] | undefined,
): Promise<boolean> {
  const { window, workspace } = vscode;
  if (!existsSync(file.fsPath)) {
    if (value !== undefined) await workspace.fs.writeFile(file, Buffer.from(withSetting('', key, value) ?? ''));
    return true;
  }
  const document = await workspace.openTextDocument(file);
  const text = withSetting(document.getText(), key, value);
  if (text === undefined) {
    await window.showTextDocument(document);
    void window.showErrorMessage(`${SETTINGS_FILE} is not a valid JSON object. Mend it, and try again.`);
    return false;
  }
  const edit = new vscode.WorkspaceEdit();
  edit.replace(file, new vscode.Range(0, 0, document.lineCount, 0), text);
  await workspace.applyEdit(edit);
  return !document.isDirty || document.save();
}
