/** The buttons of the walkthroughs. Each works on the workspace's copy of a template, and makes one if there is none. */

import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { configurationFor } from './debugging';
import { ASSEMBLY_TEMPLATE, FFT_TEMPLATE, makeProject } from './new-project';
import { findFiles } from './workspace-files';

const DESCRIPTION = 'q15.core_desc';
const STARTER = 'hartbeat.starter';
const BESIDE = { viewColumn: vscode.ViewColumn.Two, preview: false };

export function registerWalkthrough({ extensionUri, workspaceState }: vscode.ExtensionContext): vscode.Disposable {
  const open = async (name: unknown): Promise<vscode.Uri | undefined> => {
    const [found] = await findFiles(/^q15\.core_desc$/);
    const folder = found ? vscode.Uri.joinPath(found, '..') : await makeProject(extensionUri, FFT_TEMPLATE);
    if (!folder) return undefined;
    const file = vscode.Uri.joinPath(folder, name === DESCRIPTION ? name : FFT_TEMPLATE.main);
    await vscode.window.showTextDocument(file, BESIDE);
    return file;
  };
  const useStarter = async (action: 'open' | 'debug' | 'profile'): Promise<void> => {
    const known = workspaceState.get<string>(STARTER);
    const folder =
      known && existsSync(known) ? vscode.Uri.file(known) : await makeProject(extensionUri, ASSEMBLY_TEMPLATE);
    if (!folder) return;
    await workspaceState.update(STARTER, folder.fsPath);
    const file = vscode.Uri.joinPath(folder, ASSEMBLY_TEMPLATE.main);
    await vscode.window.showTextDocument(file, BESIDE);
    if (action === 'profile') await vscode.commands.executeCommand('hartbeat.profile', file);
    if (action !== 'debug') return;
    const configuration = { ...configurationFor(file.fsPath), stopOnEntry: true };
    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configuration);
  };
  return vscode.Disposable.from(
    // A step is ticked when its command runs, so each has its own.
    ...(['open', 'debug', 'profile'] as const).map((action) =>
      vscode.commands.registerCommand(`hartbeat.${action}Starter`, () => useStarter(action)),
    ),
    vscode.commands.registerCommand('hartbeat.openExample', open),
    vscode.commands.registerCommand('hartbeat.profileExample', async () => {
      const file = await open(FFT_TEMPLATE.main);
      if (file) await vscode.commands.executeCommand('hartbeat.profile', file);
    }),
  );
}
