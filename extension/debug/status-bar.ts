/** Shows the cycle count of the running or last session in the status bar. */

import * as vscode from 'vscode';
import type { CyclesEvent } from '../../debug-adapter/events';
import { describeStale } from '../../simulator/profile/words';
import { counted, signed } from '../../simulator/support/format';
import type { Run, Staleness } from '../profile/staleness';
import { onAdapterEvent } from '../support/adapter-events';
import { plain } from '../support/plain-text';

export class CycleStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('hartbeat.cycles', vscode.StatusBarAlignment.Left);
  private latest: { readonly event: CyclesEvent; readonly run: Run | undefined } | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly staleness: Staleness) {
    this.item.name = 'Hartbeat Cycles';
    this.item.command = 'hartbeat.toggleLineCycles';
    this.listeners = vscode.Disposable.from(
      onAdapterEvent('hartbeat.cycles', (event, session) => {
        if (session.configuration.isForComparison) return;
        this.latest = { event, run: staleness.runOf(session) };
        this.render();
      }),
      staleness.onDidChange(() => this.render()),
    );
  }

  dispose(): void {
    this.listeners.dispose();
    this.item.dispose();
  }

  private render(): void {
    if (!this.latest) return;
    const { event, run } = this.latest;
    const { cycles, instructions, core, board, sinceLastStop } = event;
    const changed = run ? this.staleness.changedFiles(run) : [];
    const step = sinceLastStop ? ` (${signed(sinceLastStop)})` : '';
    const ratio = instructions > 0 ? `, ${(cycles / instructions).toFixed(2)} cycles each` : '';
    const summary = `${counted(instructions, 'instruction')}${ratio}, on core ${core} and board ${board}.`;
    const stale = changed.length > 0 ? `\n${describeStale(changed)}` : '';
    this.item.text = `$(pulse) ${counted(cycles, 'cycle')} on ${plain(core)}${step}${stale && ', stale'}`;
    this.item.tooltip = `${plain(summary + stale)}\nClick to show or hide the cycles of each line.`;
    this.item.show();
  }
}
