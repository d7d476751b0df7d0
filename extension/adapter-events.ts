/** Typed access to the events that the debug adapter adds to the protocol. */

import * as vscode from 'vscode';
import type { CustomEvents } from '../debug-adapter/events';

export const DEBUG_TYPE = 'hartbeat';

export function onAdapterEvent<Name extends keyof CustomEvents>(
  name: Name,
  listener: (body: CustomEvents[Name], session: vscode.DebugSession) => void,
): vscode.Disposable {
  return vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
    if (session.type === DEBUG_TYPE && event === name) listener(body, session);
  });
}
