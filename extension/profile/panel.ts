/** The Profile panel: shows the last profile or comparison, and does what is clicked in it. */

import * as vscode from 'vscode';
import { Sources } from '../../simulator/debug/sources';
import type { Comparison } from '../../simulator/profile/comparison-model';
import { onAdapterEvent } from '../support/adapter-events';
import { openPanel, showLine } from '../support/panels';
import { plain } from '../support/plain-text';
import { isFromProfile } from '../support/view-messages';
import type { FromProfile, ToProfile } from '../webview/messages';
import { type Launch, launchAgain, launchOf, withSettings } from './launches';
import { debugAt, type ProfileRun, runProfile } from './runs';
import type { SourceEdits } from './source-edits';
import type { Staleness } from './staleness';

export interface Shown extends ProfileRun {
  readonly sources: Sources;
  readonly comparison?: Comparison;
}

/** As the argument of a command: it is about the profile that is shown, whatever file is active. */
export const OF_PANEL = 'panel';
/** In milliseconds. */
const DOUBLE_CLICK = 1000;

export class ProfilePanel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  shown: Shown | undefined;
  /** The one before it. */
  previous: ProfileRun | undefined;
  private panel: vscode.WebviewPanel | undefined;
  private staleFiles = '';
  /** When the runs that are under way were asked for. */
  private busySince: number | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly edits: SourceEdits,
    readonly staleness: Staleness,
  ) {
    this.listeners = vscode.Disposable.from(
      staleness.onDidChange(() => this.postStaleFiles()),
      // That of a launch configuration which has a "profile" of its own.
      onAdapterEvent('hartbeat.profile', (event, session) => {
        if (!session.configuration.runId)
          this.show({ ...event, launch: launchOf(session), folder: session.workspaceFolder });
      }),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.changed).dispose();
    this.panel?.dispose();
  }

  /** Runs take turns, and the second click of a double click starts none. */
  async exclusively(action: () => Promise<unknown>): Promise<void> {
    if (this.busySince !== undefined) {
      if (Date.now() - this.busySince > DOUBLE_CLICK)
        void vscode.window.showInformationMessage('A profile is under way. Let it end, or cancel it, first.');
      return;
    }
    this.busySince = Date.now();
    try {
      await action();
    } finally {
      this.busySince = undefined;
    }
  }

  /** Nothing comes of a launch that fails. */
  async profile(launch: Launch | undefined): Promise<Shown | undefined> {
    const run = launch && (await runProfile(launch));
    if (run) this.show(run);
    return run && this.shown;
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
        return this.exclusively(() => debugAt(shown, message.cycle, message.hart));
      case 'again':
        return this.exclusively(() => this.profile(launchAgain(shown)));
      case 'memory':
        return this.exclusively(() => this.profile(withSettings(launchAgain(shown), { memory: true })));
      case 'span':
        return vscode.commands.executeCommand('hartbeat.profileFor', OF_PANEL);
      case 'compare':
        return vscode.commands.executeCommand('hartbeat.compareProfiles', OF_PANEL);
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
    const files = this.staleness.changedFiles(this.shown);
    if (files.join() !== this.staleFiles) this.send({ kind: 'stale', files });
    this.staleFiles = files.join();
  }

  private send(message: ToProfile): void {
    void this.panel?.webview.postMessage(message);
  }
}
