/** Notices a debug adapter that ends without a word, and starts its session again. */

import * as vscode from 'vscode';
import { DEBUG_TYPE } from './adapter-events';
import { Restarts } from './restarts';

export function registerCrashRecovery(): vscode.Disposable {
  const restarts = new Restarts('simulator');
  const crashed = new WeakSet<vscode.DebugSession>();
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    let isEnding = false;
    const gone = (): unknown => isEnding || crashed.add(session);
    return {
      // VS Code also sends these to an adapter that is dead, but only after `gone`.
      onWillReceiveMessage: ({ command }: { command?: string }) => {
        isEnding ||= command === 'terminate' || command === 'disconnect';
      },
      onDidSendMessage: ({ event }: { event?: string }) => {
        isEnding ||= event === 'terminated';
      },
      onError: gone,
      onExit: gone,
    };
  };
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker: track }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      if (!crashed.has(session)) return;
      const restart = (): unknown => vscode.debug.startDebugging(session.workspaceFolder, session.configuration);
      if (restarts.afterCrash(restart)) restart();
    }),
  );
}
