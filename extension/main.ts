/** The extension's entry point. */

import type * as vscode from 'vscode';
import { registerDebugging } from './debugging';
import { LineCycles } from './line-cycles';
import { CycleStatus } from './status-bar';

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(registerDebugging(context), new CycleStatus(), new LineCycles());
}
