/** The HTML of the Board view. Its script and style are inside it, so that it may load nothing at all. */

import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type * as vscode from 'vscode';

export function boardPage(context: vscode.ExtensionContext): string {
  const nonce = randomBytes(16).toString('hex');
  const bundled = (name: string): string => readFileSync(context.asAbsolutePath(`dist/${name}`), 'utf8');
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>Board</title>
    <style nonce="${nonce}">${bundled('board-view.css')}</style>
  </head>
  <body><script nonce="${nonce}">${bundled('board-view.js')}</script></body>
</html>`;
}
