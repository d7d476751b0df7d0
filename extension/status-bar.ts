/** Shows the cycle count of the running or last session in the status bar. */

import * as vscode from 'vscode';
import { counted, signed } from '../simulator/support/format';
import { onAdapterEvent } from './adapter-events';

export class CycleStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('hartbeat.cycles', vscode.StatusBarAlignment.Left);
  private readonly listener = onAdapterEvent(
    'hartbeat.cycles',
    ({ cycles, instructions, core, board, sinceLastStop }) => {
      const ratio = instructions > 0 ? `, ${(cycles / instructions).toFixed(2)} cycles each` : '';
      this.item.text = `$(pulse) ${counted(cycles, 'cycle')} on ${core}${sinceLastStop ? ` (${signed(sinceLastStop)})` : ''}`;
      this.item.tooltip = `${counted(instructions, 'instruction')}${ratio}, on core ${core} and board ${board}.\nClick to show or hide the cycles of each line.`;
      this.item.show();
    },
  );

  constructor() {
    this.item.name = 'Hartbeat Cycles';
    this.item.command = 'hartbeat.toggleLineCycles';
  }

  dispose(): void {
    this.listener.dispose();
    this.item.dispose();
  }
}
