/** Shows the errors and warnings of the last build as squiggles, and in the Problems view. */

import * as vscode from 'vscode';
import type { BuildReport } from '../../simulator/project/model';
import type { Place } from '../../simulator/support/errors';
import { textIfAny } from '../../simulator/support/files';
import { statusOf } from '../../simulator/support/folders';
import type { Problem } from '../../simulator/toolchain/problems';
import { onAdapterEvent } from '../support/adapter-events';

export class BuildProblems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('hartbeat-build');
  /** By file: its problems, and when it had been written at the time. */
  private files = new Map<string, { readonly writtenAt: number | undefined; readonly problems: readonly Problem[] }>();
  private readonly listener = onAdapterEvent('hartbeat.problems', (report) => this.show(report));

  dispose(): void {
    vscode.Disposable.from(this.listener, this.collection).dispose();
  }

  private show({ problems, isIncremental, succeeded }: BuildReport): void {
    const earlier = isIncremental ? this.files : [];
    this.files = new Map();
    // A build does not compile a file that is as it was, and so does not repeat its warnings.
    for (const [file, { writtenAt, problems: all }] of earlier) {
      const isKept = writtenAt === statusOf(file)?.mtimeMs && all.every(({ severity }) => severity === 'warning');
      if (isKept) this.files.set(file, { writtenAt, problems: all });
    }
    for (const file of new Set(problems.map((problem) => problem.file)))
      this.files.set(file, {
        writtenAt: statusOf(file)?.mtimeMs,
        problems: problems.filter((each) => each.file === file),
      });
    this.collection.clear();
    for (const [file, { problems: all }] of this.files) {
      const lines = textIfAny(file).split('\n');
      this.collection.set(
        vscode.Uri.file(file),
        all.map((problem) => diagnosticOf(problem, lines)),
      );
    }
    if (succeeded) return;
    const hasErrors = problems.some(({ severity }) => severity === 'error');
    const view = hasErrors ? 'workbench.panel.markers.view' : 'workbench.panel.repl.view';
    void vscode.commands.executeCommand(`${view}.focus`, { preserveFocus: true });
  }
}

function diagnosticOf(problem: Problem, lines: readonly string[]): vscode.Diagnostic {
  const { Error: error, Warning: warning } = vscode.DiagnosticSeverity;
  const range = rangeOf(problem, lines[problem.line - 1] ?? '');
  const diagnostic = new vscode.Diagnostic(range, problem.message, problem.severity === 'error' ? error : warning);
  diagnostic.source = 'build';
  diagnostic.relatedInformation = problem.notes.map(
    (note) =>
      new vscode.DiagnosticRelatedInformation(
        new vscode.Location(vscode.Uri.file(note.file), rangeOf(note, '')),
        note.message,
      ),
  );
  return diagnostic;
}

/** The word at the column, or with none the whole line. */
function rangeOf({ line = 1, column }: Place, text: string): vscode.Range {
  const start = column ? Math.min(column - 1, Math.max(0, text.length - 1)) : Math.max(0, text.search(/\S/));
  const length = column ? (/^\w+/.exec(text.slice(start))?.[0].length ?? 1) : text.trimEnd().length - start;
  const row = Math.max(0, line - 1);
  return new vscode.Range(row, start, row, start + length);
}
