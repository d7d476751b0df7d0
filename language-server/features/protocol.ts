/** Puts places and text into the protocol's terms. Text from a file goes through `code` or `plain`, so it stays text. */

import {
  ErrorCodes,
  type Location,
  type MarkupContent,
  type Position,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { SourceText, type Span } from '../../simulator/assembler/source/text';
import type { Workspace } from '../source/workspace';

const LONGEST_QUOTE = 2000;

export function positionOf(source: SourceText, offset: number): Position {
  const line = source.lineAt(offset);
  return { line, character: offset - source.lineStarts[line] };
}

export function rangeOf({ source, start, end }: Span): Range {
  return { start: positionOf(source, start), end: positionOf(source, end) };
}

export function offsetOf(source: SourceText, { line, character }: Position): number {
  const start = source.lineStarts[line];
  return start === undefined ? source.text.length : start + Math.min(character, source.line(line).length);
}

export function locationOf(workspace: Workspace, span: Span): Location {
  return { uri: workspace.uriOf(span.source), range: rangeOf(span) };
}

export function startOfFile(workspace: Workspace, file: string): Location {
  return locationOf(workspace, { source: new SourceText(file, ''), start: 0, end: 0 });
}

export function workspaceEdit(workspace: Workspace, edits: readonly { span: Span; text: string }[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { span, text } of edits) {
    const uri = workspace.uriOf(span.source);
    changes[uri] ??= [];
    changes[uri].push({ range: rangeOf(span), newText: text });
  }
  return { changes };
}

export function refusal(message: string): ResponseError {
  return new ResponseError(ErrorCodes.InvalidRequest, message);
}

export function code(text: string, language = 'riscv'): string {
  const shown = shortened(text);
  const fence = '`'.repeat(Math.max(2, ...(shown.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${shown}\n${fence}`;
}

export function plain(text: string): string {
  return shortened(text)
    .replace(/[\\`*[\]<>&#|~$]|\b_|_\b|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replace(/[ \t]*[\r\n]+[ \t]*/g, '  \n');
}

export function markdown(...paragraphs: (string | undefined | false)[]): MarkupContent {
  return { kind: 'markdown', value: paragraphs.filter(Boolean).join('\n\n') };
}

function shortened(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
