/** The problems of a description, and the casts and spellings that mend them. */

import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type Range,
  type TextEdit,
} from 'vscode-languageserver';
import type { Span } from '../../simulator/assembler/source/text';
import { SPANS } from '../../simulator/coredsl/parse-expression';
import type { DescriptionProblem } from '../../simulator/isa/custom/extend';
import { formatPlace } from '../../simulator/support/errors';
import { baseName } from '../../simulator/support/file-name';
import { locationOf, offsetOf, rangeOf } from '../features/protocol';
import type { DescriptionDocument } from './document';

export function descriptionDiagnostics(document: DescriptionDocument): Diagnostic[] {
  // Another file's errors stop this one from working too, and its warnings do not.
  const problems = document.problems.filter(({ severity, place }) => severity === 'error' || document.holds(place));
  const firstError = problems.find(({ severity }) => severity === 'error');
  return problems.map((problem) => {
    const diagnostic = diagnosticOf(document, problem);
    if (problem !== firstError || !document.isLastGood) return diagnostic;
    return {
      ...diagnostic,
      message: `${diagnostic.message}\nUntil this is mended, assembly is checked against the last version that had no error.`,
    };
  });
}

export function descriptionFixes(document: DescriptionDocument, range: Range): CodeAction[] {
  const { source, workspace } = document;
  const [start, end] = [offsetOf(source, range.start), offsetOf(source, range.end)];
  return document.problems.flatMap((problem) => {
    const span = shownAt(document, problem);
    const fix =
      document.holds(problem.place) && span.start <= end && span.end >= start ? fixOf(document, problem) : undefined;
    if (!fix) return [];
    const edit = { changes: { [workspace.uriOf(source)]: fix.edits } };
    return {
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(document, problem)],
      isPreferred: true,
      edit,
    };
  });
}

function fixOf(
  document: DescriptionDocument,
  problem: DescriptionProblem,
): { title: string; edits: TextEdit[] } | undefined {
  const { cast, reason } = problem;
  const range = rangeOf(shownAt(document, problem));
  const meant = /^"\w+" is not declared; did you mean "(\w+)"/.exec(reason)?.[1];
  if (meant) return { title: `Change to ${meant}`, edits: [{ range, newText: meant }] };
  if (!cast || !SPANS.has(cast.of)) return undefined;
  const { start, end } = shownAt(document, problem);
  const text = document.source.text.slice(start, end);
  const bindsLoosely = ['binary', 'conditional', 'assignment'].includes(cast.of.kind);
  return {
    title: `Cast to ${cast.to}`,
    edits: [{ range, newText: `(${cast.to})${bindsLoosely ? `(${text})` : text}` }],
  };
}

function diagnosticOf(document: DescriptionDocument, problem: DescriptionProblem): Diagnostic {
  const { severity, reason, place } = problem;
  const elsewhere = document.holds(place) ? undefined : document.spanOf(place);
  return {
    range: rangeOf(shownAt(document, problem)),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: 'hartbeat',
    message: document.holds(place) ? reason : `${formatPlace({ ...place, file: baseName(place.file) })}: ${reason}`,
    relatedInformation: elsewhere && [{ location: locationOf(document.workspace, elsewhere), message: 'it is here' }],
  };
}

/** A value that is narrowed is marked whole. */
function shownAt(document: DescriptionDocument, { place, cast }: DescriptionProblem): Span {
  const [first, last] = (cast && SPANS.get(cast.of)) ?? [place, place];
  return (
    (document.holds(first) ? document.spanOf(first, last) : undefined) ?? { source: document.source, start: 0, end: 0 }
  );
}
