/** Puts places and text into the protocol's terms. Text from a file goes through `code` or `plain`, so it stays text. */

import type { Location, MarkupContent, Position, Range } from 'vscode-languageserver';
import type { SourceText, Span } from '../../simulator/assembler/source/text';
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
