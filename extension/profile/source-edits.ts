/** Remembers when files were edited, so that figures from an older build are marked stale and stay on their lines. */

import * as vscode from 'vscode';
import type { ProgramEvent } from '../../debug-adapter/build-protocol';
import { statusOf } from '../../simulator/support/folders';
import { pathKey } from '../../simulator/support/paths';
import { onAdapterEvent } from '../support/adapter-events';
import { lineAfter, type Shift } from './line-shifts';

const MOST_SHIFTS = 10_000;

interface Edited {
  readonly editedAt: number;
  /** The shifts tell where its lines have gone since this time, and not before. */
  readonly followedSince: number;
  readonly shifts: (Shift & { at: number })[];
}

export class SourceEdits implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly files = new Map<string, Edited>();
  private readonly listener = vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument((event) => this.note(event)),
    onAdapterEvent('hartbeat.program', (event) => this.noteOutdated(event)),
  );

  dispose(): void {
    this.listener.dispose();
    this.changed.dispose();
  }

  isEditedSince(path: string, time: number): boolean {
    return (this.files.get(pathKey(path))?.editedAt ?? 0) > time;
  }

  /** Where what was on `line` at `time` is now, if that is known. Lines count from 1. */
  lineNow(path: string, line: number, time: number): number | undefined {
    const file = this.files.get(pathKey(path));
    if (file && file.followedSince > time) return undefined;
    const shifts = file?.shifts.filter(({ at }) => at > time) ?? [];
    const now = lineAfter(shifts, line - 1);
    return now === undefined ? undefined : now + 1;
  }

  /** These may have been edited before this window was opened, or by another program. */
  private noteOutdated({ outdated, builtAt }: ProgramEvent): void {
    for (const path of outdated.filter((each) => !this.isEditedSince(each, builtAt))) {
      const at = Math.max(statusOf(path)?.mtimeMs ?? 0, builtAt + 1);
      this.files.set(pathKey(path), { editedAt: at, followedSince: at, shifts: [] });
    }
    if (outdated.length > 0) this.changed.fire();
  }

  private note({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.length === 0 || document.uri.scheme !== 'file') return;
    const key = pathKey(document.uri.fsPath);
    const at = Date.now();
    // A document that is not dirty has been read again from the disk, and the change itself says how that differs.
    const unseen = { followedSince: document.isDirty ? (statusOf(document.uri.fsPath)?.mtimeMs ?? 0) : 0, shifts: [] };
    const { followedSince, shifts }: Omit<Edited, 'editedAt'> = this.files.get(key) ?? unseen;
    for (const { range, text } of contentChanges) {
      const { start, end } = range;
      const added = text.split('\n').length - 1;
      if (added === 0 && range.isSingleLine) continue;
      const edges = { startsAtLineStart: start.character === 0, endsAtLineStart: end.character === 0 };
      shifts.push({ at, first: start.line, last: end.line, added, ...edges });
    }
    this.files.set(key, { editedAt: at, followedSince, shifts: shifts.slice(-MOST_SHIFTS) });
    this.changed.fire();
  }
}
