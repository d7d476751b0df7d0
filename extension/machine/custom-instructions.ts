/** The commands for descriptions of custom instructions: use one in the project, and write its header. */

import { dirname, join, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../simulator/support/errors';
import { pathKey } from '../../simulator/support/paths';
import { registerCommands } from '../support/commands';
import { callLazy } from '../support/load-lazy';
import { plain } from '../support/plain-text';
import { activeFile } from '../support/programs';
import { activeSettingsFile, listedIn, storeSetting } from './settings-file';

export function registerCustomInstructions(): vscode.Disposable {
  return registerCommands({
    useExtension: async () => useExtension(await savedDescription()),
    writeHeader: async () => writeHeader(await savedDescription()),
  });
}

/** The one in the active editor. */
async function savedDescription(): Promise<vscode.Uri> {
  const file = activeFile();
  if (file?.scheme !== 'file' || !/\.(core_desc|cc|cpp|hh)$/i.test(file.path))
    throw new InputError('open a .core_desc file first');
  await vscode.window.activeTextEditor?.document.save();
  return file;
}

async function useExtension({ fsPath }: vscode.Uri): Promise<void> {
  const settings = activeSettingsFile() as string;
  const path = relative(dirname(settings), fsPath).replaceAll(sep, '/');
  const listed = listedIn(settings, 'extensions');
  const extensions = listed.some((each) => pathKey(each) === pathKey(path)) ? listed : [...listed, path];
  if (!(await storeSetting(vscode.Uri.file(settings), 'extensions', extensions))) return;
  void vscode.window.showInformationMessage(
    `${plain(path)} is among the "extensions" of ${plain(vscode.workspace.asRelativePath(settings))}.`,
  );
}

async function writeHeader({ fsPath }: vscode.Uri): Promise<void> {
  const onWarning = (warning: string): void => void vscode.window.showWarningMessage(`Hartbeat: ${plain(warning)}`);
  const { name, text } = await callLazy(({ headerOf }) => headerOf(fsPath, onWarning));
  const file = await vscode.window.showSaveDialog({ defaultUri: vscode.Uri.file(join(dirname(fsPath), name)) });
  if (!file) return;
  await vscode.workspace.fs.writeFile(file, Buffer.from(text));
  await vscode.window.showTextDocument(file);
}
