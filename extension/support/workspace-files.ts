/** Finds files by their names. Unlike VS Code's search, it looks into build folders that searches exclude. */

import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';

const SKIPPED_FOLDER = /^(\.git|node_modules|CMakeFiles)$/;
const MOST_FOLDERS = 5000;

/** In a folder, or in the whole workspace. */
export async function findFiles(name: RegExp, within?: vscode.Uri): Promise<vscode.Uri[]> {
  const roots = within ? [within] : (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  const folders = roots.map(({ fsPath }) => fsPath);
  const files: vscode.Uri[] = [];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name) && folders.length < MOST_FOLDERS) folders.push(path);
      if (entry.isFile() && name.test(entry.name)) files.push(vscode.Uri.file(path));
    }
  }
  return files.sort((a, b) => a.path.localeCompare(b.path));
}
