/** Shows beside each source line the cycles that it has cost, with a bar of heat at its edge. */

import * as vscode from 'vscode';
import type { LineCyclesEvent } from '../debug-adapter/events';
import { cyclesPerInstruction } from '../simulator/profile/words';
import { counted, grouped, percent } from '../simulator/support/format';
import { pathKey } from '../simulator/support/paths';
import { addStalls, allReasons, rankedStalls, STALL_NAMES, type Stalls, stalls } from '../simulator/timing/stalls';
import { onAdapterEvent } from './adapter-events';
import type { SourceEdits } from './source-edits';

/** The least share of the cycles awake for each level of heat. A line stands out from the third. */
const LEVELS = [0, 0.01, 0.05, 0.2];
const HOT = 2;
const STALE = LEVELS.length;

interface LineCost {
  cycles: number;
  instructions: number;
  readonly known: Stalls;
}

export class LineCycles implements vscode.Disposable {
  private readonly text = vscode.window.createTextEditorDecorationType({
    after: { margin: '0 0 0 3ch', fontStyle: 'italic' },
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  private readonly bars = [...LEVELS.keys(), STALE].map(barOf);
  private latest: LineCyclesEvent | undefined;
  private isShown = true;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly edits: SourceEdits) {
    this.listeners = vscode.Disposable.from(
      onAdapterEvent('hartbeat.lineCycles', (event, { configuration }) => {
        if (configuration.isForComparison) return;
        this.latest = event;
        this.render();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => this.render()),
      edits.onDidChange(() => this.latest && this.render()),
      vscode.commands.registerCommand('hartbeat.toggleLineCycles', () => {
        this.isShown = !this.isShown;
        this.render();
      }),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.text, ...this.bars).dispose();
  }

  private render(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const lines = this.latest && this.isShown ? this.decorationsOf(editor.document, this.latest) : [];
      editor.setDecorations(this.text, lines);
      for (const [level, bar] of this.bars.entries()) {
        editor.setDecorations(
          bar,
          lines.flatMap((line) => (line.level === level ? line.range : [])),
        );
      }
    }
  }

  private decorationsOf(
    document: vscode.TextDocument,
    run: LineCyclesEvent,
  ): (vscode.DecorationOptions & { level: number })[] {
    const path = document.uri.fsPath;
    const isStale = this.edits.isEditedSince(path, run.builtAt);
    const awake = run.lines.reduce((rest, line) => rest - line.stalls.sleep, run.cycles);
    return [...this.costsIn(path, run)]
      .filter(([line]) => line <= document.lineCount)
      .map(([line, cost]) => {
        const { end } = document.lineAt(line - 1).range;
        const heat = LEVELS.findLastIndex((least) => cost.cycles - cost.known.sleep >= least * awake);
        const share = percent(cost.cycles, run.cycles);
        const parts = [
          `${counted(cost.cycles, 'cycle')} on ${run.core}`,
          share !== '0.0%' && share,
          isStale && 'stale',
        ];
        const color = new vscode.ThemeColor(
          isStale ? 'disabledForeground' : heat >= HOT ? 'hartbeat.hotLineCycles' : 'hartbeat.lineCycles',
        );
        return {
          level: isStale ? STALE : heat,
          range: new vscode.Range(end, end),
          hoverMessage: hoverOf(cost, run, isStale),
          renderOptions: { after: { contentText: parts.filter(Boolean).join(' · '), color } },
        };
      });
  }

  /** One file can have several spellings in the debug information, and an edit can join two lines. */
  private costsIn(path: string, { lines, builtAt }: LineCyclesEvent): Map<number, LineCost> {
    const key = pathKey(path);
    const costs = new Map<number, LineCost>();
    for (const each of lines) {
      const line = pathKey(each.path) === key ? this.edits.lineNow(path, each.line, builtAt) : undefined;
      if (line === undefined) continue;
      const cost = costs.get(line) ?? { cycles: 0, instructions: 0, known: stalls({}) };
      costs.set(line, cost);
      cost.cycles += each.cycles;
      cost.instructions += each.instructions;
      addStalls(cost.known, each.stalls, 1);
    }
    return costs;
  }
}

/** A picture in the margin itself would keep a click there from setting a breakpoint. */
function barOf(level: number): vscode.TextEditorDecorationType {
  const color = new vscode.ThemeColor(level === STALE ? 'disabledForeground' : `hartbeat.heat${level + 1}`);
  const isHot = level >= HOT && level !== STALE;
  return vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    borderWidth: '0 0 0 3px',
    borderStyle: level === STALE ? 'dotted' : 'solid',
    borderColor: color,
    backgroundColor: isHot ? new vscode.ThemeColor('hartbeat.hotLineBackground') : undefined,
    overviewRulerColor: isHot ? color : undefined,
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });
}

function hoverOf(
  { cycles, instructions, known }: LineCost,
  run: LineCyclesEvent,
  isStale: boolean,
): vscode.MarkdownString {
  const hover = new vscode.MarkdownString();
  if (isStale) hover.appendMarkdown('**Stale:** the file has been edited since the program was built.\n\n');
  const each = instructions > 0 ? `, ${cyclesPerInstruction(cycles, instructions, known)} each` : '';
  hover.appendMarkdown(`**${counted(cycles, 'cycle')}** in ${counted(instructions, 'instruction')}${each}: `);
  hover.appendText(`${percent(cycles, run.cycles)} of the run on core ${run.core}`);
  const reasons = allReasons(cycles, instructions, known);
  const rows = rankedStalls(reasons).map(
    (reason) => `| ${STALL_NAMES[reason]} | ${grouped(reasons[reason])} | ${percent(reasons[reason], cycles)} |\n`,
  );
  return rows.length > 0
    ? hover.appendMarkdown(`\n\n| Stall | Cycles | Share |\n|:--|--:|--:|\n${rows.join('')}`)
    : hover;
}
