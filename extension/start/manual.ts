/** The Open Manual command. The pages come with the extension, and link to one another. */

import * as vscode from 'vscode';
import { textIfAny } from '../../simulator/support/files';
import { namesIn } from '../../simulator/support/folders';

const FIRST_PAGE = 'editor.md';

export function registerManual({ extensionUri }: vscode.ExtensionContext): vscode.Disposable {
  return vscode.commands.registerCommand('hartbeat.openManual', async () => {
    const folder = vscode.Uri.joinPath(extensionUri, 'docs');
    const pages = [...new Set([FIRST_PAGE, ...namesIn(folder.fsPath)])].map((name) => {
      const uri = vscode.Uri.joinPath(folder, name);
      const [label = name, ...sections] = textIfAny(uri.fsPath).match(/(?<=^##? ).*/gm) ?? [];
      return { uri, label, detail: sections.join(' · ') };
    });
    const page = await vscode.window.showQuickPick(pages, { placeHolder: 'A page of the manual', matchOnDetail: true });
    if (page) await vscode.commands.executeCommand('markdown.showPreview', page.uri);
  });
}
