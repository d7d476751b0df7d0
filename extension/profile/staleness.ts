/** Knows which of the files that a run was made from have changed since: its sources, and those of its machine. */

import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { ProgramEvent } from '../../debug-adapter/build-protocol';
import { statusOf } from '../../simulator/support/folders';
import { pathKey } from '../../simulator/support/paths';
import { SETTINGS_FILE, settingsFileFor } from '../../simulator/support/settings-file';
import { onAdapterEvent } from '../support/adapter-events';
import type { SourceEdits } from './source-edits';

export interface Run extends ProgramEvent {
  /** The folder whose launch.json it may come from. */
  readonly folder?: vscode.WorkspaceFolder | undefined;
}

export class Staleness implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  /** The keys of the files of all runs so far. */
  private readonly known = new Set<string>();
  /** By the stamps of a run: its files that differ on the disk. It is emptied when one may have changed. */
  private onDisk = new WeakMap<object, string[]>();
  private readonly runs = new WeakMap<vscode.DebugSession, Run>();
  private watcher: vscode.Disposable | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly edits: SourceEdits) {
    this.listeners = vscode.Disposable.from(
      edits.onDidChange(() => this.changed.fire()),
      onAdapterEvent('hartbeat.program', (event, session) => {
        this.runs.set(session, { ...event, folder: session.workspaceFolder });
        this.watch(event);
      }),
      // Files outside the workspace are not watched.
      vscode.window.onDidChangeWindowState(({ focused }) => focused && this.lookAgain()),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.changed).dispose();
    this.watcher?.dispose();
  }

  /** The one that a session has started last. */
  runOf(session: vscode.DebugSession): Run | undefined {
    return this.runs.get(session);
  }

  /** The files that are not as they were when the program was built, or the machine made. Unsaved edits count. */
  changedFiles(run: Run): string[] {
    return this.changedSince(run, run.builtAt);
  }

  /** Whether a launch now would make the same run. This looks at the disk afresh. */
  isAsLaunched(run: Run): boolean {
    this.onDisk.delete(run.stamps);
    return this.changedSince(run, run.launchedAt).length === 0;
  }

  /** `time` is the one from which an edit of a source counts. */
  private changedSince(run: Run, time: number): string[] {
    const { stamps, launchedAt, folder } = run;
    const launchFile = folder ? [join(folder.uri.fsPath, '.vscode', 'launch.json')] : [];
    const edited = [
      ...Object.keys(stamps.sources).filter((path) => this.edits.isEditedSince(path, time)),
      ...[...Object.keys(stamps.others), ...launchFile].filter((path) => this.edits.isEditedSince(path, launchedAt)),
    ];
    const onDisk = this.onDisk.get(stamps) ?? changedOnDisk(run);
    this.onDisk.set(stamps, onDisk);
    return [...new Set([...edited, ...onDisk])];
  }

  private watch({ stamps }: ProgramEvent): void {
    for (const path of Object.keys({ ...stamps.sources, ...stamps.others })) this.known.add(pathKey(path));
    if (this.watcher) return;
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    for (const on of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete])
      on(({ fsPath }) => (this.known.has(pathKey(fsPath)) || basename(fsPath) === SETTINGS_FILE) && this.lookAgain());
    this.watcher = watcher;
  }

  private lookAgain(): void {
    this.onDisk = new WeakMap();
    this.changed.fire();
  }
}

function changedOnDisk({ stamps, settingsFrom }: ProgramEvent): string[] {
  const all = { ...stamps.sources, ...stamps.others };
  const changed = Object.keys(all).filter((path) => (statusOf(path)?.mtimeMs ?? 0) !== all[path]);
  const settings = settingsFileFor(settingsFrom);
  return settings && !(settings in all) ? [...changed, settings] : changed;
}
