/** Typed access to the events and requests that the debug adapter adds to the protocol. */

import * as vscode from 'vscode';
import type { CustomEvents, CustomRequests } from '../../debug-adapter/events';
import { plain } from './plain-text';

export const DEBUG_TYPE = 'hartbeat';

/** Absent if the active session is another debugger's. */
export function activeSession(): vscode.DebugSession | undefined {
  const session = vscode.debug.activeDebugSession;
  return session?.type === DEBUG_TYPE ? session : undefined;
}

export function onAdapterEvent<Name extends keyof CustomEvents>(
  name: Name,
  listener: (body: CustomEvents[Name], session: vscode.DebugSession) => void,
): vscode.Disposable {
  return vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
    if (session.type === DEBUG_TYPE && event === name) listener(body, session);
  });
}

/** A refusal is shown to the user. */
export async function request<Name extends keyof CustomRequests>(
  session: vscode.DebugSession,
  name: Name,
  body: CustomRequests[Name],
): Promise<void> {
  try {
    await session.customRequest(name, body);
  } catch (error) {
    vscode.window.setStatusBarMessage(`Hartbeat: ${plain((error as Error).message)}`, 5000);
  }
}

/** For a choice that a session which is running does not have yet. */
export async function offerRestart(what: string): Promise<void> {
  if (
    activeSession() &&
    (await vscode.window.showInformationMessage(`The ${what} changes at the next start.`, 'Restart'))
  )
    await vscode.commands.executeCommand('workbench.action.debug.restart');
}
