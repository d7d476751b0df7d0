/** The problems of a document as diagnostics, and their fixes as code actions. */

import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type Range,
} from 'vscode-languageserver';
import type { Note, Problem } from '../../simulator/assembler/problems';
import type { SourceText, Span } from '../../simulator/assembler/source/text';
import type { Document } from '../source/document';
import { locationOf, offsetOf, rangeOf, workspaceEdit } from './protocol';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
};

export function diagnosticsOf(document: Document): Diagnostic[] {
  return document.problems.map((problem) => diagnosticOf(document, problem));
}

export function quickFixes(document: Document, range: Range): CodeAction[] {
  const { source, workspace } = document;
  const [start, end] = [offsetOf(source, range.start), offsetOf(source, range.end)];
  return document.problems.flatMap((problem) => {
    const span = shownAt(document, problem);
    if (span.start > end || span.end < start) return [];
    return (problem.fixes ?? []).map((fix, index) => ({
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(document, problem)],
      isPreferred: index === 0 && !fix.isGuess && problem.code !== 'flow',
      edit: workspaceEdit(workspace, [fix]),
    }));
  });
}

function diagnosticOf(document: Document, problem: Problem): Diagnostic {
  const { severity, message, code, span, notes = [] } = problem;
  const related: readonly Note[] =
    span.source === document.source ? notes : [{ span, message: 'it is here' }, ...notes];
  return {
    range: rangeOf(shownAt(document, problem)),
    severity: SEVERITIES[severity],
    source: 'hartbeat',
    code: code === 'flow' ? code : undefined,
    message,
    relatedInformation: related.map((note) => ({
      location: locationOf(document.workspace, note.span),
      message: note.message,
    })),
  };
}

/** A problem in another file is shown where this one uses the macro, or includes that file. */
function shownAt({ source, assembly }: Document, { span, notes = [] }: Problem): Span {
  const own = [span, ...notes.map((note) => note.span)].find((each) => each.source === source);
  if (own) return own;
  const seen = new Set<SourceText>();
  for (let inner: Span | undefined = span; inner && !seen.has(inner.source); ) {
    if (inner.source === source) return inner;
    const included: SourceText = inner.source;
    seen.add(included);
    inner = assembly.files.inclusions.find((each) => each.source === included)?.span;
  }
  return { source, start: 0, end: 0 };
}
