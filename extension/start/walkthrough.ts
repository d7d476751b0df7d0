/** The buttons of the walkthroughs. Each works on the workspace's copy of a template, and makes one if there is none. */

import * as vscode from 'vscode';
import { isFile } from '../../simulator/support/folders';
import { SETTINGS_FILE } from '../../simulator/support/settings-file';
import { configurationFor } from '../debug/debugging';
import { findFiles } from '../support/workspace-files';
import { ASSEMBLY_TEMPLATE, FFT_TEMPLATE, makeProject } from './new-project';

const DESCRIPTION = 'q15.core_desc';
const BESIDE = { viewColumn: vscode.ViewColumn.Two, preview: false };

export function registerWalkthrough(context: vscode.ExtensionContext): vscode.Disposable {
  const open = async (name: unknown): Promise<vscode.Uri | undefined> => {
    const [found] = await findFiles(/^q15\.core_desc$/);
    const folder = found
      ? vscode.Uri.joinPath(found, '..')
      : await makeProject(context, FFT_TEMPLATE, 'customInstruction');
    if (!folder) return undefined;
    const file = vscode.Uri.joinPath(folder, name === DESCRIPTION ? name : FFT_TEMPLATE.main);
    await vscode.window.showTextDocument(file, BESIDE);
    return file;
  };
  const useStarter = async (action: 'open' | 'debug' | 'profile'): Promise<void> => {
    const folders = (await findFiles(/^main\.s$/)).map((main) => vscode.Uri.joinPath(main, '..'));
    const found = folders.find((each) => isFile(vscode.Uri.joinPath(each, SETTINGS_FILE).fsPath));
    const folder = found ?? (await makeProject(context, ASSEMBLY_TEMPLATE, 'gettingStarted'));
    if (!folder) return;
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
