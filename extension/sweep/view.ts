/** The Sweep view: shows a sweep that was saved as JSON, and starts the debugger on any of its points. */

import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { decodeText } from '../../simulator/support/files';
import type { Sweep } from '../../simulator/sweep/model';
import { SAVED_SWEEP } from '../../simulator/sweep/model';
import type { SweepPage } from '../../simulator/sweep/plot';
import { configurationFor } from '../debug/debugging';
import { registerCommands } from '../support/commands';
import { callLazy } from '../support/load-lazy';
import { openPanel } from '../support/panels';
import { plain } from '../support/plain-text';
import { activeFile } from '../support/programs';
import { isFromSweep } from '../support/view-messages';
import { findFiles } from '../support/workspace-files';

/** How a saved sweep starts. */
const OPENING = /"hartbeat"\s*:.*"plan"\s*:/s;
const MOST_EXAMINED = 2000;

export class SweepView implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { readonly file: vscode.Uri; readonly sweep: Sweep } | undefined;
  private readonly commands = registerCommands({ showSweep: (clicked?: unknown) => this.show(clicked) });

  constructor(private readonly context: vscode.ExtensionContext) {}

  dispose(): void {
    this.commands.dispose();
    this.panel?.dispose();
  }

  async show(clicked: unknown): Promise<void> {
    const file = clicked instanceof vscode.Uri ? clicked : await chooseSweep();
    if (!file) return;
    this.shown = { file, sweep: await read(file) };
    if (this.panel) {
      this.panel.reveal();
      this.post();
      return;
    }
    const panel = openPanel(this.context, 'sweep', 'Sweep', false);
    this.panel = panel;
    panel.webview.onDidReceiveMessage((message: unknown) => {
      if (isFromSweep(message)) void (message.kind === 'ready' ? this.post() : this.debug(message.point));
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.shown = undefined;
    });
  }

  private post(): void {
    if (this.shown) void this.panel?.webview.postMessage({ sweep: this.shown.sweep } satisfies SweepPage);
  }

  private async debug(point: number): Promise<void> {
    if (!this.shown) return;
    const { file, sweep } = this.shown;
    // The adapter reads the file, in which a later sweep may have given the number to another point.
    const saved = await read(file).catch(() => sweep);
    if (JSON.stringify(saved.plan) !== JSON.stringify(sweep.plan)) {
      this.shown = { file, sweep: saved };
      this.post();
      void vscode.window.showWarningMessage(
        `${plain(basename(file.fsPath))} has another sweep now. Choose a point of that.`,
      );
      return;
    }
    const name = `Point ${point} of ${basename(file.fsPath)}`;
    const configuration = { ...configurationFor(file.fsPath), name, point, stopOnEntry: true };
    // The source opens in the active group, where it would hide the view.
    if (this.panel?.viewColumn !== vscode.ViewColumn.One)
      await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
    if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configuration))
      await vscode.commands.executeCommand('workbench.view.debug');
  }
}

function read({ fsPath }: vscode.Uri): Promise<Sweep> {
  return callLazy(({ readSavedSweep }) => readSavedSweep(fsPath));
}

/** The file in front of the user if it is a sweep, or else one of the workspace's. */
async function chooseSweep(): Promise<vscode.Uri | undefined> {
  const active = activeFile();
  if (active && SAVED_SWEEP.test(active.path) && (await isSweep(active))) return active;
  const found: vscode.Uri[] = [];
  for (const file of (await findFiles(SAVED_SWEEP)).slice(0, MOST_EXAMINED)) if (await isSweep(file)) found.push(file);
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    const title = 'Open what "hartbeat sweep -o FILE.json" has saved';
    return (await vscode.window.showOpenDialog({ title, filters: { Sweeps: ['json'] } }))?.[0];
  }
  const items = found.map((file) => ({ label: plain(vscode.workspace.asRelativePath(file)), file }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which sweep should Hartbeat show?' }))?.file;
}

export async function isSweep({ fsPath }: vscode.Uri): Promise<boolean> {
  const start = Buffer.alloc(512);
  const handle = await open(fsPath).catch(() => undefined);
  await handle?.read(start, 0, start.length, 0).catch(() => undefined);
  await handle?.close();
  return OPENING.test(decodeText(start));
}
