/** The Profile panel: shows the last profile or comparison, and does what is clicked in it. */

import { basename } from 'node:path';
import * as vscode from 'vscode';
import { Sources } from '../../simulator/debug/sources';
import type { Comparison } from '../../simulator/profile/compare';
import { onAdapterEvent } from '../adapter-events';
import { openPanel, showLine } from '../panels';
import { plain } from '../plain-text';
import type { SourceEdits } from '../source-edits';
import { isFromProfile } from '../view-messages';
import type { FromProfile, ToProfile } from '../webview/messages';
import { debugAt, type Launch, type ProfileRun, runProfile, withSettings } from './runs';

export interface Shown extends ProfileRun {
  readonly sources: Sources;
  readonly comparison?: Comparison;
}

export class ProfilePanel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  shown: Shown | undefined;
  /** The one before it. */
  previous: ProfileRun | undefined;
  private panel: vscode.WebviewPanel | undefined;
  private staleFiles = '';
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly edits: SourceEdits,
  ) {
    this.listeners = vscode.Disposable.from(
      edits.onDidChange(() => this.postStaleFiles()),
      // That of a launch configuration which has a "profile" of its own.
      onAdapterEvent('hartbeat.profile', (event, { configuration, workspaceFolder: folder }) => {
        if (!configuration.runId)
          this.show({ ...event, launch: { folder, configuration: withoutInternals(configuration) } });
      }),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.changed).dispose();
    this.panel?.dispose();
  }

  async profile(launch: Launch | undefined): Promise<void> {
    const run = launch && (await runProfile(launch));
    if (run) this.show(run);
  }

  show(run: ProfileRun, comparison?: Comparison): void {
    if (run.profile !== this.shown?.profile) this.previous = this.shown;
    this.shown = { ...run, sources: new Sources(run.search), comparison };
    this.changed.fire();
    if (this.panel) {
      this.panel.reveal(undefined, true);
      this.post();
      return;
    }
    const panel = openPanel(this.context, 'profile', 'Profile', true);
    this.panel = panel;
    panel.webview.onDidReceiveMessage((message: unknown) => isFromProfile(message) && this.receive(panel, message));
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
  }

  private async receive(panel: vscode.WebviewPanel, message: FromProfile): Promise<unknown> {
    const { shown } = this;
    if (!shown) return;
    switch (message.kind) {
      case 'ready':
        return this.post();
      case 'open':
        return this.open(panel, shown, message.file, message.line);
      case 'debug':
        return debugAt(shown, message.cycle, message.hart);
      case 'again':
        return this.profile(shown.launch);
      case 'memory':
        return this.profile(withSettings(shown.launch, { memory: true }));
      case 'compare':
        return vscode.commands.executeCommand('hartbeat.compareProfiles');
      case 'export':
        return vscode.commands.executeCommand('hartbeat.exportProfile');
    }
  }

  private async open(
    panel: vscode.WebviewPanel,
    { sources, builtAt }: Shown,
    file: string,
    line: number,
  ): Promise<void> {
    const path = sources.find(file);
    if (path) return showLine(panel, path, this.edits.lineNow(path, line, builtAt) ?? line);
    await vscode.window.showWarningMessage(
      `${plain(file)} was not found. Map its folder with "sourceMap" in the launch configuration.`,
    );
  }

  private post(): void {
    const { profile, comparison } = this.shown ?? {};
    this.send({ kind: 'show', data: { profile, comparison } });
    this.staleFiles = '';
    this.postStaleFiles();
  }

  private postStaleFiles(): void {
    if (!this.shown || !this.panel) return;
    const { profile, sources, builtAt } = this.shown;
    const paths = [...new Set(profile.lines.map(({ file }) => file))].flatMap((file) => sources.find(file) ?? []);
    const files = paths.filter((path) => this.edits.isEditedSince(path, builtAt)).map((path) => basename(path));
    if (files.join() !== this.staleFiles) this.send({ kind: 'stale', files });
    this.staleFiles = files.join();
  }

  private send(message: ToProfile): void {
    void this.panel?.webview.postMessage(message);
  }
}

/** VS Code adds members of its own to the configuration of a session. */
function withoutInternals(configuration: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const kept = Object.entries(configuration).filter(([key]) => !key.startsWith('__'));
  return Object.fromEntries(kept) as vscode.DebugConfiguration;
}
