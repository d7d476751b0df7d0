/** The Pipeline view: a panel beside the code, which asks for the instructions around each stop while it is visible. */

import * as vscode from 'vscode';
import type { PipelineResponse } from '../../debug-adapter/events';
import { activeSession, DEBUG_TYPE } from '../support/adapter-events';
import { openPanel, showLine } from '../support/panels';
import { isFromPipeline } from '../support/view-messages';
import type { FromPipeline, ToPipeline } from '../webview/messages';

export class PipelineView implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private pipeline: PipelineResponse | undefined;
  /** Counts the looks, so that a late answer does not replace a newer one. */
  private looks = 0;

  private readonly listeners = vscode.Disposable.from(
    vscode.commands.registerCommand('hartbeat.showPipeline', () => this.open()),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({
        onDidSendMessage: ({ event, command }: { event?: string; command?: string }) => {
          const hasMoved = ['stopped', 'continued', 'invalidated'].includes(event ?? '') || command === 'continue';
          if (hasMoved) void this.look();
        },
      }),
    }),
    vscode.debug.onDidChangeActiveDebugSession(() => this.look()),
  );

  constructor(private readonly context: vscode.ExtensionContext) {}

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private open(): void {
    if (this.panel) {
      this.panel.reveal();
      return;
    }
    const panel = openPanel(this.context, 'pipeline', 'Pipeline', true);
    this.panel = panel;
    panel.webview.onDidReceiveMessage((message: unknown) => isFromPipeline(message) && this.receive(panel, message));
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
  }

  private async receive(panel: vscode.WebviewPanel, message: FromPipeline): Promise<void> {
    if (message.kind === 'ready') return this.look();
    const row = this.pipeline?.rows.at(message.row);
    if (row?.file && row.line) await showLine(panel, row.file, row.line);
  }

  private async look(): Promise<void> {
    if (!this.panel?.visible) return;
    const look = ++this.looks;
    const session = activeSession();
    // A session that runs refuses, which is nothing to tell the user.
    const pipeline = await session?.customRequest('hartbeat.pipeline').then(undefined, () => undefined);
    if (look !== this.looks) return;
    this.pipeline = pipeline;
    const message: ToPipeline = { pipeline, isRunning: session !== undefined && !pipeline };
    void this.panel?.webview.postMessage(message);
  }
}
