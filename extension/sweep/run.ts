/** Runs a sweep for the editor: a debug session builds the program, and a process of its own runs the points. */

import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { BuiltLaunch, FromSweep, SweepJob, ToSweep } from '../../debug-adapter/sweep-protocol';
import { InputError } from '../../simulator/support/errors';
import { counted, grouped } from '../../simulator/support/format';
import { EDITOR_ARGUMENT } from '../../simulator/sweep/options';
import type { Launch } from '../profile/launches';
import { onAdapterEvent } from '../support/adapter-events';
import { childOf } from '../support/child-processes';
import { plain } from '../support/plain-text';

const MOST_WARNINGS = 3;

/**
 * The session is a profile of no cycles, so the build is that of F5, with its tasks, questions and problems.
 * Nothing comes of a launch that fails, which VS Code reports itself.
 */
export async function buildLaunch({ folder, configuration }: Launch): Promise<BuiltLaunch | undefined> {
  const { debug } = vscode;
  const runId = randomUUID();
  const quiet = { realTime: false, profile: { maxCycles: 0 }, runId, isForComparison: true };
  const isOurs = (session: vscode.DebugSession): boolean => session.configuration.runId === runId;
  let settingsFrom = '';
  let built: BuiltLaunch | undefined;
  const listeners = [
    onAdapterEvent('hartbeat.program', (event, session) => {
      if (isOurs(session)) settingsFrom = event.settingsFrom;
    }),
    onAdapterEvent('hartbeat.profile', ({ search: { program } }, session) => {
      if (isOurs(session)) built = { program, settingsFrom, configuration: { ...session.configuration } };
    }),
  ];
  const ended = new Promise((done) =>
    listeners.push(debug.onDidTerminateDebugSession((session) => isOurs(session) && done(undefined))),
  );
  try {
    const options = { noDebug: true, suppressDebugView: true, suppressDebugToolbar: true };
    if (await debug.startDebugging(folder, { ...configuration, ...quiet }, options)) await ended;
    return built;
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}

/** Resolves with whether the file has been written. Cancel writes the points that are done, if there are any. */
export function runSweepJob(context: vscode.ExtensionContext, job: SweepJob, count: number): Thenable<boolean> {
  const { window, ProgressLocation } = vscode;
  const title = `Sweeping ${plain(basename(job.program))}`;
  return window.withProgress(
    { location: ProgressLocation.Notification, title, cancellable: true },
    (progress, token) => {
      const { command, args, env } = childOf(context, 'sweep', [EDITOR_ARGUMENT]);
      const child = spawn(command, args, {
        env: { ...process.env, ...env },
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        windowsHide: true,
      });
      // The end of the process is reported, so a message that it does not get needs no word of its own.
      const send = (message: ToSweep): void => void child.send(message, () => {});
      let [shown, warnings] = [0, 0];
      const show = (done: number): void => {
        const message = `${grouped(done)} of ${counted(count, 'point')}. Cancel shows those that are done.`;
        progress.report({ message, increment: (100 * (done - shown)) / count });
        shown = done;
      };
      return new Promise<boolean>((resolve, reject) => {
        const fail = (reason: string): void => reject(new InputError(reason));
        child.on('error', ({ message }) => fail(`the sweep did not start: ${message}`));
        child.on('exit', (status, signal) => fail(`the process of the sweep ended with ${signal ?? status}`));
        child.on('message', (message: FromSweep) => {
          if (message.kind === 'progress') show(message.done);
          else if (message.kind === 'warning') {
            if (warnings++ < MOST_WARNINGS) void window.showWarningMessage(`Hartbeat: ${plain(message.text)}`);
          } else if (message.kind === 'error') fail(message.text);
          else resolve(message.kind === 'saved');
        });
        token.onCancellationRequested(() => send('cancel'));
        show(0);
        send(job);
      }).finally(() => child.connected && child.disconnect());
    },
  );
}
