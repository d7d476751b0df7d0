/** Shows beside each source line the cycles that it has cost. They stay after the session, until the file is edited. */

import * as vscode from 'vscode';
import type { LineCyclesEvent } from '../debug-adapter/events';
import { counted, percent } from '../simulator/support/format';
import { pathKey } from '../simulator/support/paths';
import { addStalls, allReasons, describeStalls, type Stalls, stalls } from '../simulator/timing/stalls';
import { DEBUG_TYPE, onAdapterEvent } from './adapter-events';

/** A line with at least this share of all cycles stands out. */
const HOT_SHARE = 0.05;

export class LineCycles implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    after: { margin: '0 0 0 3ch', fontStyle: 'italic' },
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  private latest: LineCyclesEvent | undefined;
  /** The files whose lines no longer are those of the program. */
  private readonly edited = new Set<string>();
  private isShown = true;

  private readonly listeners = vscode.Disposable.from(
    onAdapterEvent('hartbeat.lineCycles', (event) => {
      this.latest = event;
      this.render();
    }),
    vscode.debug.onDidStartDebugSession(({ type }) => {
      if (type === DEBUG_TYPE) this.edited.clear();
    }),
    vscode.window.onDidChangeVisibleTextEditors(() => this.render()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const key = pathKey(document.uri.fsPath);
      if (contentChanges.length === 0 || this.edited.has(key)) return;
      this.edited.add(key);
      this.render();
    }),
    vscode.commands.registerCommand('hartbeat.toggleLineCycles', () => {
      this.isShown = !this.isShown;
      this.render();
    }),
  );

  dispose(): void {
    this.listeners.dispose();
    this.decoration.dispose();
  }

  private render(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.decoration, this.decorationsOf(editor.document));
    }
  }

  private decorationsOf(document: vscode.TextDocument): vscode.DecorationOptions[] {
    const { latest } = this;
    const key = pathKey(document.uri.fsPath);
    if (!latest || !this.isShown || this.edited.has(key)) return [];
    const costs = new Map<number, { cycles: number; instructions: number; known: Stalls }>();
    // One file can have several spellings in the debug information.
    for (const { path, line, cycles, instructions, stalls: more } of latest.lines) {
      if (line > document.lineCount || pathKey(path) !== key) continue;
      const earlier = costs.get(line) ?? { cycles: 0, instructions: 0, known: stalls({}) };
      addStalls(earlier.known, more, 1);
      costs.set(line, {
        ...earlier,
        cycles: earlier.cycles + cycles,
        instructions: earlier.instructions + instructions,
      });
    }
    return Array.from(costs, ([line, { cycles, instructions, known }]) => {
      const { end } = document.lineAt(line - 1).range;
      const share = percent(cycles, latest.cycles);
      const color = new vscode.ThemeColor(
        cycles >= HOT_SHARE * latest.cycles ? 'hartbeat.hotLineCycles' : 'hartbeat.lineCycles',
      );
      const hover = `${counted(cycles, 'cycle')} in ${counted(instructions, 'instruction')}: ${share} of the run on core ${latest.core}`;
      const reasons = describeStalls(allReasons(cycles, instructions, known));
      return {
        range: new vscode.Range(end, end),
        hoverMessage: new vscode.MarkdownString().appendText(
          reasons ? `${hover}\nCycles beyond one for each instruction: ${reasons}` : hover,
        ),
        renderOptions: {
          after: {
            contentText: `${counted(cycles, 'cycle')} on ${latest.core}${share === '0.0%' ? '' : ` · ${share}`}`,
            color,
          },
        },
      };
    });
  }
}
