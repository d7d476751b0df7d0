/** Shows as notifications what the adapter says that the user must not miss. */

import * as vscode from 'vscode';
import { onAdapterEvent } from '../support/adapter-events';
import { plain } from '../support/plain-text';

export function registerNotices(): vscode.Disposable {
  return onAdapterEvent('hartbeat.notice', async ({ text }) => {
    const { window, workspace, commands } = vscode;
    const roots = (workspace.workspaceFolders ?? []).map(({ uri }) =>
      vscode.Uri.joinPath(uri, '_').fsPath.slice(0, -1),
    );
    const short = roots.reduce((rest, root) => rest.replaceAll(root, ''), text);
    // With a button, VS Code shows the whole text. An error with one would stay up after the mistake is mended.
    if (await window.showWarningMessage(`Hartbeat: ${plain(short)}`, 'Show Debug Console'))
      await commands.executeCommand('workbench.panel.repl.view.focus');
  });
}
