/** The New Project command: copies a template into a new folder, and opens it. */

import * as vscode from 'vscode';
import { plain } from './plain-text';
import { STAYS_OPEN } from './walkthrough-prompt';

interface Template extends vscode.QuickPickItem {
  /** In the extension. */
  readonly folder: string;
  readonly main: string;
  /** For the copy. */
  readonly name: string;
}

export const FFT_TEMPLATE: Template = {
  label: 'FFT',
  detail: 'In C, with a custom instruction to speed it up',
  folder: 'examples/fft',
  main: 'fft.c',
  name: 'fft',
};

export const ASSEMBLY_TEMPLATE: Template = {
  label: 'Assembly',
  detail: 'Prints on the UART, and sums a table',
  folder: 'templates/assembly',
  main: 'main.s',
  name: 'firmware',
};

const TEMPLATES: readonly Template[] = [
  {
    label: 'C',
    detail: 'Prints on the UART, and times itself',
    folder: 'templates/c',
    main: 'main.c',
    name: 'firmware',
  },
  ASSEMBLY_TEMPLATE,
  FFT_TEMPLATE,
];

export function registerNewProject({ extensionUri }: vscode.ExtensionContext): vscode.Disposable {
  return vscode.commands.registerCommand('hartbeat.newProject', async () => {
    const template = await vscode.window.showQuickPick(TEMPLATES, {
      ...STAYS_OPEN,
      placeHolder: 'What kind of project?',
    });
    const folder = template && (await makeProject(extensionUri, template));
    if (folder) await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, template.main));
  });
}

/** Returns the new folder if it is in the workspace. With no workspace, it becomes one. */
export async function makeProject(extensionUri: vscode.Uri, template: Template): Promise<vscode.Uri | undefined> {
  const { window, workspace, Uri } = vscode;
  const inWorkspace = workspace.workspaceFolders?.at(0)?.uri;
  const parent =
    inWorkspace ??
    (
      await window.showOpenDialog({ canSelectFolders: true, canSelectFiles: false, openLabel: 'Make the Project Here' })
    )?.[0];
  if (!parent) return undefined;
  const exists = (name: string): Thenable<boolean> =>
    workspace.fs.stat(Uri.joinPath(parent, name)).then(
      () => true,
      () => false,
    );
  const name = await window.showInputBox({
    ...STAYS_OPEN,
    prompt: `The name of a new folder in ${plain(parent.fsPath)}`,
    value: template.name,
    async validateInput(typed) {
      if (!/^[^\\/:*?"<>|.\s][^\\/:*?"<>|]*$/.test(typed)) return 'Give a plain name for a folder.';
      return (await exists(typed)) ? `There already is something called ${typed}.` : undefined;
    },
  });
  if (!name) return undefined;

  const folder = Uri.joinPath(parent, name);
  await workspace.fs.copy(Uri.joinPath(extensionUri, template.folder), folder, { overwrite: false });
  if (inWorkspace) return folder;
  await vscode.commands.executeCommand('vscode.openFolder', folder);
  return undefined;
}
