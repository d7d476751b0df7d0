/** Notices a debug adapter that ends without a word. One that had started gets its session started again. */

import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../support/adapter-events';
import { type Child, reportFailureToStart } from '../support/child-processes';
import { Restarts } from '../support/restarts';

export function registerCrashRecovery(child: Child): vscode.Disposable {
  const restarts = new Restarts(child.name);
  const crashed = new WeakSet<vscode.DebugSession>();
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    let isEnding = false;
    let hasSpoken = false;
    const gone = (): void => {
      if (isEnding) return;
      isEnding = true;
      if (hasSpoken) crashed.add(session);
      else void reportFailureToStart(child);
    };
    return {
      // VS Code also sends these to an adapter that is dead, but only after `gone`.
      onWillReceiveMessage: ({ command }: { command?: string }) => {
        isEnding ||= command === 'terminate' || command === 'disconnect';
      },
      onDidSendMessage: ({ event }: { event?: string }) => {
        hasSpoken = true;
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
