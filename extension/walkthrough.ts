/** The buttons of the walkthrough. They work on the workspace's copy of the FFT example, and make one if there is none. */

import * as vscode from 'vscode';
import { FFT_TEMPLATE, makeProject } from './new-project';
import { findFiles } from './workspace-files';

const DESCRIPTION = 'q15.core_desc';

export function registerWalkthrough({ extensionUri }: vscode.ExtensionContext): vscode.Disposable {
  const open = async (name: unknown): Promise<vscode.Uri | undefined> => {
    const [found] = await findFiles(/^q15\.core_desc$/);
    const folder = found ? vscode.Uri.joinPath(found, '..') : await makeProject(extensionUri, FFT_TEMPLATE);
    if (!folder) return undefined;
    const file = vscode.Uri.joinPath(folder, name === DESCRIPTION ? name : FFT_TEMPLATE.main);
    await vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.Two, preview: false });
    return file;
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand('hartbeat.openExample', open),
    vscode.commands.registerCommand('hartbeat.profileExample', async () => {
      const file = await open(FFT_TEMPLATE.main);
      if (file) await vscode.commands.executeCommand('hartbeat.profile', file);
    }),
  );
}
