/** Runs a program for its profile. That is a debug session, so launch settings, the UART and the Board view all work. */

import { randomUUID } from 'node:crypto';
import { basename, resolve } from 'node:path';
import * as vscode from 'vscode';
import type { ProfileEvent } from '../../debug-adapter/events';
import type { NamedGroup } from '../../simulator/explore/what-if';
import { isFolder, isWithin } from '../../simulator/support/folders';
import { counted } from '../../simulator/support/format';
import { pathKey, RUST_FILE, SOURCE_FILE } from '../../simulator/support/paths';
import { DEBUG_TYPE, onAdapterEvent } from '../adapter-events';
import { configurationFor } from '../debugging';
import { loadLazy } from '../load-lazy';
import { plain } from '../plain-text';
import { inferProgram } from '../programs';

export interface ProfileSettings {
  /** Places by name. */
  readonly regions?: Readonly<Record<string, string>>;
  readonly optionalRegions?: Readonly<Record<string, string>>;
  readonly memory?: boolean;
  readonly maxCycles?: number;
  /** Other prices, and the groups that they may name. */
  readonly whatIf?: string;
  readonly groups?: readonly NamedGroup[];
}

export interface Launch {
  readonly folder: vscode.WorkspaceFolder | undefined;
  readonly configuration: vscode.DebugConfiguration & { readonly profile?: ProfileSettings };
}

export interface ProfileRun extends ProfileEvent {
  readonly launch: Launch;
}

/** The first launch configuration that runs the file or a program of it, or else a plain one. */
export async function launchFor(file: vscode.Uri | undefined): Promise<Launch | undefined> {
  const inferred = inferProgram(file);
  if (!inferred) return undefined;
  const { program: own } = inferred;
  const uri = vscode.Uri.file(own);
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const root = folder?.uri.fsPath ?? '';
  const stored = vscode.workspace
    .getConfiguration('launch', uri)
    .get<vscode.DebugConfiguration[]>('configurations', []);
  for (const configuration of stored.filter(({ type }) => type === DEBUG_TYPE)) {
    if (configuration.program === undefined)
      return { folder, configuration: { ...configuration, ...configurationFor(own), ...inferred } };
    const written = String(configuration.program).replace(/\$\{(workspaceFolder|file)\}/g, (_, name) =>
      name === 'file' ? own : root,
    );
    const program = resolve(root, written);
    if (await standsFor(program, own))
      return { folder, configuration: { ...configuration, ...configurationFor(program) } };
  }
  return { folder, configuration: { ...configurationFor(own), ...inferred } };
}

/** Whether the program of a launch configuration stands for the file or the folder in front of the user. */
async function standsFor(program: string, own: string): Promise<boolean> {
  if (pathKey(program) === pathKey(own)) return true;
  if (isFolder(own)) return isWithin(own, program);
  if (!SOURCE_FILE.test(own) && !RUST_FILE.test(own)) return false;
  return isFolder(program) ? isWithin(program, own) : (await loadLazy()).isBuiltFrom(program, own);
}

export function withSettings({ folder, configuration }: Launch, settings: ProfileSettings): Launch {
  return { folder, configuration: { ...configuration, profile: { ...configuration.profile, ...settings } } };
}

/** Nothing comes of a launch that fails, which VS Code reports itself. Cancelling gives the profile so far. */
export function runProfile(launch: Launch): Thenable<ProfileRun | undefined> {
  const { debug, window, workspace } = vscode;
  const name = basename(String(launch.configuration.program));
  const maxCycles = workspace.getConfiguration('hartbeat').get<number>('profile.maxCycles') || undefined;
  const profile = { maxCycles, ...launch.configuration.profile };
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
          if (isOurs(session)) result = { ...event, launch };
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

/** The same run again, with the same input, under the debugger. */
export async function debugAt({ launch, inputs }: ProfileRun, stopAtCycle: number, stopOnHart?: number): Promise<void> {
  const { profile: _, runId: __, noDebug: ___, ...configuration } = launch.configuration;
  const hasStarted = await vscode.debug.startDebugging(launch.folder, {
    ...configuration,
    stopAtCycle,
    stopOnHart,
    inputs,
  });
  if (hasStarted) await vscode.commands.executeCommand('workbench.view.debug');
}
