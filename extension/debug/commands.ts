/** The commands that act on a running session. */

import * as vscode from 'vscode';
import { activeSession, request } from '../support/adapter-events';

export function registerDebugCommands(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand('hartbeat.runToCycle', runToCycle),
    vscode.commands.registerCommand('hartbeat.toggleHex', () =>
      vscode.workspace.getConfiguration('hartbeat').update('hex', !showsHex(), vscode.ConfigurationTarget.Global),
    ),
    vscode.workspace.onDidChangeConfiguration(({ affectsConfiguration }) => {
      const session = activeSession();
      if (session && affectsConfiguration('hartbeat.hex'))
        void request(session, 'hartbeat.setHex', { hex: showsHex() });
    }),
  );
}

export function showsHex(): boolean {
  return vscode.workspace.getConfiguration('hartbeat').get('hex', false);
}

async function runToCycle(): Promise<void> {
  const session = activeSession();
  if (!session) return;
  const form = /^\s*([-+]?)\s*(\d[\d,_]{0,18})\s*$/;
  const text = await vscode.window.showInputBox({
    prompt: 'A cycle in the past or the future, or a distance from now such as +500 or -2,000',
    validateInput: (typed) => (form.test(typed) ? undefined : 'Give a whole number.'),
  });
  const [, sign, digits] = form.exec(text ?? '') ?? [];
  if (digits === undefined) return;
  const from = sign ? Number((await session.customRequest('evaluate', { expression: '$cycles,d' })).result) : 0;
  await request(session, 'hartbeat.runToCycle', {
    cycle: Math.max(0, from + Number(sign + digits.replace(/\D/g, ''))),
  });
}
