/** Opens the extension's views beside the code, and goes from them to the source. */

import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { pageOf } from '../../simulator/support/page';
import { pathKey } from '../../simulator/support/paths';

export function openPanel(
  context: vscode.ExtensionContext,
  name: 'board' | 'profile' | 'pipeline' | 'sweep',
  title: string,
  preserveFocus: boolean,
): vscode.WebviewPanel {
  const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
  const options = {
    enableScripts: true,
    localResourceRoots: [],
    retainContextWhenHidden: name === 'profile' || name === 'sweep',
  };
  const panel = vscode.window.createWebviewPanel(`hartbeat.${name}`, title, place, options);
  const [script, style] = ['js', 'css'].map((type) =>
    readFileSync(context.asAbsolutePath(`dist/${name}-view.${type}`), 'utf8'),
  );
  panel.webview.html = pageOf({ title, script, style });
  return panel;
}

/** In another group than the view's, which keeps the focus so that the keyboard can go on there. */
export async function showLine(from: vscode.WebviewPanel, path: string, line: number): Promise<void> {
  const { window, ViewColumn } = vscode;
  const uri = vscode.Uri.file(path);
  const others = window.visibleTextEditors.filter(({ viewColumn }) => viewColumn && viewColumn !== from.viewColumn);
  const near = others.find(({ document }) => pathKey(document.uri.fsPath) === pathKey(path)) ?? others.at(0);
  const viewColumn = near?.viewColumn ?? (from.viewColumn === ViewColumn.One ? ViewColumn.Beside : ViewColumn.One);
  const editor = await window.showTextDocument(uri, { viewColumn, preserveFocus: true });
  const { range, firstNonWhitespaceCharacterIndex } = editor.document.lineAt(
    Math.min(Math.max(line, 1), editor.document.lineCount) - 1,
  );
  editor.selection = new vscode.Selection(range.end, range.start.translate(0, firstNonWhitespaceCharacterIndex));
  editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
