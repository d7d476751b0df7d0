/** The New Project command: copies a template into a new folder, and opens it. */

import * as vscode from 'vscode';

const TEMPLATES = [
  { label: 'C', detail: 'Prints on the UART, and times itself', folder: 'c', main: 'main.c' },
  { label: 'Assembly', detail: 'Prints on the UART, and sums a table', folder: 'assembly', main: 'main.s' },
];

export function registerNewProject({ extensionUri }: vscode.ExtensionContext): vscode.Disposable {
  return vscode.commands.registerCommand('hartbeat.newProject', () =>
    newProject(vscode.Uri.joinPath(extensionUri, 'templates')),
  );
}

async function newProject(templates: vscode.Uri): Promise<void> {
  const { window, workspace, Uri } = vscode;
  const template = await window.showQuickPick(TEMPLATES, { placeHolder: 'What kind of project?' });
  if (!template) return;
  const inWorkspace = workspace.workspaceFolders?.[0].uri;
  const parent =
    inWorkspace ??
    (
      await window.showOpenDialog({ canSelectFolders: true, canSelectFiles: false, openLabel: 'Make the Project Here' })
    )?.[0];
  if (!parent) return;
  const exists = (name: string): Thenable<boolean> =>
    workspace.fs.stat(Uri.joinPath(parent, name)).then(
      () => true,
      () => false,
    );
  const name = await window.showInputBox({
    prompt: `The name of a new folder in ${parent.fsPath}`,
    value: 'firmware',
    async validateInput(typed) {
      if (!/^[^\\/:*?"<>|.\s][^\\/:*?"<>|]*$/.test(typed)) return 'Give a plain name for a folder.';
      return (await exists(typed)) ? `There already is something called ${typed}.` : undefined;
    },
  });
  if (!name) return;

  const folder = Uri.joinPath(parent, name);
  await workspace.fs.copy(Uri.joinPath(templates, template.folder), folder, { overwrite: false });
  if (inWorkspace) await window.showTextDocument(Uri.joinPath(folder, template.main));
  else await vscode.commands.executeCommand('vscode.openFolder', folder);
}
