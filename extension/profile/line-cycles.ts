/** Shows the cycles that each source line has cost, in a column before the text, with a bar of heat at its edge. */

import * as vscode from 'vscode';
import type { LineCyclesEvent } from '../../debug-adapter/events';
import { cyclesPerInstruction, describeStale } from '../../simulator/profile/words';
import { counted, grouped, percent } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { addStalls, allReasons, rankedStalls, STALL_NAMES, type Stalls, stalls } from '../../simulator/timing/stalls';
import { onAdapterEvent } from '../support/adapter-events';
import { FIGURE_WIDTH, figureOf, HEAT_LEVELS, HOT, heatOf } from './line-figures';
import type { SourceEdits } from './source-edits';
import type { Run, Staleness } from './staleness';

const STALE = HEAT_LEVELS;
/** For the lines that have no figure, which keep their place in the column. */
const BLANK = HEAT_LEVELS + 1;
/** In a longer file, only the lines this near to those in view have the column. */
const NEAR = 2000;
/** Plain spaces would be collapsed. */
const SPACE = '\u00a0';

interface LineCost {
  cycles: number;
  instructions: number;
  readonly known: Stalls;
}

export class LineCycles implements vscode.Disposable {
  private readonly columns = Array.from({ length: BLANK + 1 }, (_, level) => columnOf(level));
  private readonly hot = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('hartbeat.hotLineBackground'),
  });
  private latest: { readonly event: LineCyclesEvent; readonly run: Run | undefined } | undefined;
  private isShown = true;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly edits: SourceEdits,
    private readonly staleness: Staleness,
  ) {
    this.listeners = vscode.Disposable.from(
      onAdapterEvent('hartbeat.lineCycles', (event, session) => {
        if (session.configuration.isForComparison) return;
        this.latest = { event, run: staleness.runOf(session) };
        this.render();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => this.render()),
      vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
        if (this.latest && textEditor.document.lineCount > NEAR) this.render();
      }),
      staleness.onDidChange(() => this.latest && this.render()),
      vscode.commands.registerCommand('hartbeat.toggleLineCycles', () => {
        this.isShown = !this.isShown;
        this.render();
      }),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.hot, ...this.columns).dispose();
  }

  private render(): void {
    const { event, run } = (this.isShown && this.latest) || {};
    const changed = run ? this.staleness.changedFiles(run) : [];
    for (const editor of vscode.window.visibleTextEditors) {
      const byLevel = event ? this.decorationsOf(editor, event, changed) : [];
      for (const [level, column] of this.columns.entries()) editor.setDecorations(column, byLevel[level] ?? []);
      editor.setDecorations(
        this.hot,
        byLevel.slice(HOT, STALE).flatMap((lines) => lines.map(({ range }) => range)),
      );
    }
  }

  /** By level. `changed` are the files that make the figures stale. */
  private decorationsOf(
    { document, visibleRanges }: vscode.TextEditor,
    event: LineCyclesEvent,
    changed: readonly string[],
  ): vscode.DecorationOptions[][] {
    const path = document.uri.fsPath;
    // Where the lines have gone is not known for a file that has changed while it was closed.
    const isLost =
      changed.some((each) => pathKey(each) === pathKey(path)) && !this.edits.isEditedSince(path, event.builtAt);
    const costs = isLost ? new Map<number, LineCost>() : this.costsIn(path, event);
    if (costs.size === 0) return [];
    const awake = event.cycles - event.asleep;
    const mean = event.lines.reduce((sum, line) => sum + line.cycles - line.stalls.sleep, 0) / event.lines.length;
    const byLevel = this.columns.map((): vscode.DecorationOptions[] => []);
    const top = visibleRanges.at(0)?.start.line ?? 0;
    for (let line = Math.max(0, top - NEAR); line < Math.min(document.lineCount, top + NEAR); line++) {
      const range = new vscode.Range(line, 0, line, 0);
      const cost = costs.get(line + 1);
      if (!cost) {
        byLevel[BLANK].push({ range });
        continue;
      }
      const contentText = figureOf(cost.cycles, cost.known.sleep, awake).replaceAll(' ', SPACE) + SPACE;
      byLevel[changed.length > 0 ? STALE : heatOf(cost.cycles - cost.known.sleep, awake, mean)].push({
        range,
        hoverMessage: hoverOf(cost, event, changed),
        renderOptions: { before: { contentText } },
      });
    }
    return byLevel;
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
function columnOf(level: number): vscode.TextEditorDecorationType {
  const isHot = level >= HOT && level < STALE;
  const bar = new vscode.ThemeColor(
    level < STALE ? `hartbeat.heat${level + 1}` : level === STALE ? 'disabledForeground' : 'editor.background',
  );
  const text = level === STALE ? 'disabledForeground' : isHot ? 'hartbeat.hotLineCycles' : 'hartbeat.lineCycles';
  return vscode.window.createTextEditorDecorationType({
    before: {
      ...(level === BLANK && { contentText: SPACE }),
      width: `${FIGURE_WIDTH + 1}ch`,
      height: '100%',
      margin: '0 1.5ch 0 0',
      color: new vscode.ThemeColor(text),
      // It covers the guides of indentation, which do not move with the text.
      backgroundColor: new vscode.ThemeColor('editor.background'),
      fontStyle: level === STALE ? 'italic' : 'normal',
      fontWeight: isHot ? 'bold' : 'normal',
      // The API has no setting for a border on one side.
      border: `3px ${level === STALE ? 'dotted' : 'solid'}; border-width: 0 3px 0 0`,
      borderColor: bar,
    },
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    overviewRulerColor: isHot ? bar : undefined,
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });
}

function hoverOf(
  { cycles, instructions, known }: LineCost,
  run: LineCyclesEvent,
  changed: readonly string[],
): vscode.MarkdownString {
  const hover = new vscode.MarkdownString();
  if (changed.length > 0) hover.appendText(describeStale(changed)).appendMarkdown('\n\n');
  const each = instructions > 0 ? `, ${cyclesPerInstruction(cycles, instructions, known)} each` : '';
  hover.appendMarkdown(`**${counted(cycles, 'cycle')}** in ${counted(instructions, 'instruction')}${each}: `);
  const share = percent(cycles - known.sleep, run.cycles - run.asleep);
  hover.appendText(`${share} of the ${run.asleep > 0 ? 'time awake' : 'run'} on core ${run.core}`);
  const reasons = allReasons(cycles, instructions, known);
  const rows = rankedStalls(reasons).map(
    (reason) => `| ${STALL_NAMES[reason]} | ${grouped(reasons[reason])} | ${percent(reasons[reason], cycles)} |\n`,
  );
  return rows.length > 0
    ? hover.appendMarkdown(`\n\n| Stall | Cycles | Share |\n|:--|--:|--:|\n${rows.join('')}`)
    : hover;
}
