/** Shows a build that takes a while as a notification, with what it printed last and a button that cancels it. */

import * as vscode from 'vscode';
import { BUILD_PROGRESS } from '../../debug-adapter/build-protocol';
import { DEBUG_TYPE, onAdapterEvent } from '../support/adapter-events';
import { plain } from '../support/plain-text';

/** In milliseconds. A build with nothing to do shows nothing. */
const DELAY = 700;
const LONGEST_MESSAGE = 120;

export function registerBuildProgress(): vscode.Disposable {
  const running = new Map<vscode.DebugSession, Progress>();
  const end = (session: vscode.DebugSession): void => {
    running.get(session)?.end();
    running.delete(session);
  };
  return vscode.Disposable.from(
    onAdapterEvent('hartbeat.building', ({ command, line }, session) => {
      if (line !== undefined) return running.get(session)?.report(line);
      end(session);
      if (command !== undefined) running.set(session, new Progress(session, command));
    }),
    onAdapterEvent('hartbeat.question', (_, session) => end(session)),
    // A session that ends during its launch has never started, and so has no event for its end.
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => ({ onExit: () => end(session), onWillStopSession: () => end(session) }),
    }),
  );
}

class Progress {
  private readonly timer: NodeJS.Timeout;
  private shown: vscode.Progress<{ message: string; increment: number }> | undefined;
  private close = (): void => {};
  private line = '';
  private percent = 0;

  constructor(session: vscode.DebugSession, command: string) {
    const options = { location: vscode.ProgressLocation.Notification, title: plain(command), cancellable: true };
    this.timer = setTimeout(() => {
      void vscode.window.withProgress(options, (progress, token) => {
        this.shown = progress;
        this.report(this.line);
        token.onCancellationRequested(() => session.customRequest('cancel', { progressId: BUILD_PROGRESS }));
        return new Promise<void>((resolve) => {
          this.close = resolve;
        });
      });
    }, DELAY);
  }

  /** CMake's Makefiles count in percent, and Ninja in steps. */
  report(line: string): void {
    this.line = line;
    if (!this.shown) return;
    const [, done, all = '100'] = /^\[ *(\d+)(?:%|\/(\d+))\]/.exec(line) ?? [];
    const increment = Math.max(0, ((100 * Number(done)) / Number(all) || 0) - this.percent);
    this.percent += increment;
    this.shown.report({ message: plain(line.slice(0, LONGEST_MESSAGE)), increment });
  }

  end(): void {
    clearTimeout(this.timer);
    this.close();
  }
}
