/** Remembers when files were edited, so that figures from an older build are marked stale and stay on their lines. */

import * as vscode from 'vscode';
import { pathKey } from '../simulator/support/paths';
import { lineAfter, type Shift } from './line-shifts';

const MOST_SHIFTS = 10_000;

export class SourceEdits implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly files = new Map<string, { editedAt: number; shifts: (Shift & { at: number })[] }>();
  private readonly listener = vscode.workspace.onDidChangeTextDocument((event) => this.note(event));

  dispose(): void {
    this.listener.dispose();
    this.changed.dispose();
  }

  isEditedSince(path: string, time: number): boolean {
    return (this.files.get(pathKey(path))?.editedAt ?? 0) > time;
  }

  /** Where what was on `line` at `time` is now. Lines count from 1. */
  lineNow(path: string, line: number, time: number): number | undefined {
    const shifts = this.files.get(pathKey(path))?.shifts.filter(({ at }) => at > time) ?? [];
    const now = lineAfter(shifts, line - 1);
    return now === undefined ? undefined : now + 1;
  }

  private note({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.length === 0 || document.uri.scheme !== 'file') return;
    const key = pathKey(document.uri.fsPath);
    const at = Date.now();
    const shifts = this.files.get(key)?.shifts ?? [];
    for (const { range, text } of contentChanges) {
      const { start, end } = range;
      const added = text.split('\n').length - 1;
      if (added === 0 && range.isSingleLine) continue;
      const edges = { startsAtLineStart: start.character === 0, endsAtLineStart: end.character === 0 };
      shifts.push({ at, first: start.line, last: end.line, added, ...edges });
    }
    this.files.set(key, { editedAt: at, shifts: shifts.slice(-MOST_SHIFTS) });
    this.changed.fire();
  }
}
