/** Runs a program for its profile. That is a debug session, so launch settings, the UART and the Board view all work. */

import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { ProfileEvent } from '../../debug-adapter/events';
import { counted } from '../../simulator/support/format';
import { onAdapterEvent } from '../support/adapter-events';
import { plain } from '../support/plain-text';
import type { Launch } from './launches';
import type { Run } from './staleness';

export interface ProfileRun extends ProfileEvent, Run {
  readonly launch: Launch;
}

/** Nothing comes of a launch that fails, which VS Code reports itself. Cancelling gives the profile so far. */
export function runProfile(launch: Launch): Thenable<ProfileRun | undefined> {
  const { debug, window, workspace } = vscode;
  const name = basename(String(launch.configuration.program));
  const maxCycles = workspace.getConfiguration('hartbeat').get<number>('profile.maxCycles') || undefined;
  const { for: time, passes } = launch.configuration.profile ?? {};
  // The setting is for runs that have no end of their own.
  const profile = { ...((time ?? passes) === undefined && { maxCycles }), ...launch.configuration.profile };
  const runId = randomUUID();
  const configuration = { ...launch.configuration, name: `Profile ${name}`, realTime: false, profile, runId };
  const isOurs = (session: vscode.DebugSession): boolean => session.configuration.runId === runId;
  const place = {
    location: vscode.ProgressLocation.Notification,
    title: `Profiling ${plain(name)}`,
    cancellable: true,
  };

  return window.withProgress(place, async (progress, token) => {
    let result: ProfileRun | undefined;
    const listeners: vscode.Disposable[] = [];
    await new Promise<void>((done) => {
      listeners.push(
        onAdapterEvent('hartbeat.cycles', ({ cycles, core }, session) => {
          const message = `${counted(cycles, 'cycle')} on ${plain(core)}. Cancel shows the profile so far.`;
          if (isOurs(session)) progress.report({ message });
        }),
        onAdapterEvent('hartbeat.profile', (event, session) => {
          if (isOurs(session)) result = { ...event, launch, folder: launch.folder };
        }),
        debug.onDidStartDebugSession((session) => {
          if (isOurs(session)) listeners.push(token.onCancellationRequested(() => debug.stopDebugging(session)));
        }),
        debug.onDidTerminateDebugSession((session) => isOurs(session) && done()),
      );
      const options = { noDebug: true, suppressDebugView: true };
      debug.startDebugging(launch.folder, configuration, options).then(
        (started) => started || done(),
        () => done(),
      );
    });
    vscode.Disposable.from(...listeners).dispose();
    return result;
  });
}

/** The same run again, with the same input, under the debugger. The adapter refuses if the program or the machine is another by now. */
export async function debugAt(
  { launch, inputs, identity }: ProfileRun,
  stopAtCycle: number,
  stopOnHart?: number,
): Promise<void> {
  const { profile: _, runId: __, noDebug: ___, ...configuration } = launch.configuration;
  const hasStarted = await vscode.debug.startDebugging(launch.folder, {
    ...configuration,
    stopAtCycle,
    stopOnHart,
    inputs,
    sameRunAs: identity,
  });
  if (hasStarted) await vscode.commands.executeCommand('workbench.view.debug');
}
