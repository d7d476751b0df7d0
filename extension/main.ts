/** The extension's entry point. */

import type * as vscode from 'vscode';
import { BoardView } from './board-view';
import { registerDebugCommands } from './debug-commands';
import { registerDebugging } from './debugging';
import { registerInlineValues } from './inline-values';
import { registerLanguageClient } from './language-client';
import { LineCycles } from './line-cycles';
import { MachineStatus } from './machine-status';
import { registerNewProject } from './new-project';
import { PeripheralsView } from './peripherals-view';
import { CycleStatus } from './status-bar';
import { UartTerminal } from './uart-terminal';

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    registerDebugging(context),
    registerDebugCommands(),
    registerInlineValues(),
    registerLanguageClient(context),
    registerNewProject(context),
    new BoardView(context),
    new CycleStatus(),
    new LineCycles(),
    new MachineStatus(),
    new PeripheralsView(),
    new UartTerminal(),
  );
}
