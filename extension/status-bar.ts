/** Shows the cycle count of the running or last session in the status bar. */

import * as vscode from 'vscode';
import type { CyclesEvent } from '../debug-adapter/events';
import { counted, signed } from '../simulator/support/format';
import { onAdapterEvent } from './adapter-events';
import { plain } from './plain-text';

export class CycleStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('hartbeat.cycles', vscode.StatusBarAlignment.Left);
  private readonly listener = onAdapterEvent('hartbeat.cycles', (event, { configuration }) => {
    if (!configuration.isForComparison) this.show(event);
  });

  constructor() {
    this.item.name = 'Hartbeat Cycles';
    this.item.command = 'hartbeat.toggleLineCycles';
  }

  dispose(): void {
    this.listener.dispose();
    this.item.dispose();
  }

  private show({ cycles, instructions, core, board, sinceLastStop }: CyclesEvent): void {
    const step = sinceLastStop ? ` (${signed(sinceLastStop)})` : '';
    const ratio = instructions > 0 ? `, ${(cycles / instructions).toFixed(2)} cycles each` : '';
    const summary = `${counted(instructions, 'instruction')}${ratio}, on core ${core} and board ${board}.`;
    this.item.text = `$(pulse) ${counted(cycles, 'cycle')} on ${plain(core)}${step}`;
    this.item.tooltip = `${plain(summary)}\nClick to show or hide the cycles of each line.`;
    this.item.show();
  }
}
