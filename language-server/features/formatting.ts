/** Lines up labels, commands, operands and comments. It changes nothing but white space, and no line's number. */

import type { FormattingOptions, Range, TextEdit } from 'vscode-languageserver';
import { type Span, textOf } from '../../simulator/assembler/source/text';
import { afterLabels, type Line, spell } from '../../simulator/assembler/source/tokens';
import type { Outline } from '../source/outline';

const COMMAND_WIDTH = 8;
/** Counted from the start of the command. */
const COMMENT_COLUMN = 32;

export function format({ source, lines, comments }: Outline, options: FormattingOptions, range?: Range): TextEdit[] {
  const tabSize = Math.min(Math.max(1, options.tabSize), 16);
  const widthOf = (text: string): number =>
    [...text].reduce((column, each) => (each === '\t' ? column - (column % tabSize) + tabSize : column + 1), 0);
  const padded = (text: string, column: number): string => {
    const width = widthOf(text);
    if (width >= column) return `${text} `;
    const tabs = Math.ceil(column / tabSize) - Math.floor(width / tabSize);
    return text + (options.insertSpaces ? ' '.repeat(column - width) : '\t'.repeat(tabs));
  };
  const tokensOn = new Map<number, Line>();
  const commentOn = new Map<number, Span>();
  /** Lines for the C preprocessor, and those that a comment or a statement runs across. */
  const kept = new Set<number>();
  const keep = (start: number, end: number): void => {
    for (let line = source.lineAt(start); line <= source.lineAt(end); line++) kept.add(line);
  };
  for (const line of lines) {
    const [{ start, text }, { end }] = [line[0], line[line.length - 1]];
    if (text === '#' || source.lineAt(start) !== source.lineAt(end) || line.some(({ kind }) => kind === 'unclosed'))
      keep(start, end);
    tokensOn.set(source.lineAt(start), line);
  }
  for (const comment of comments) {
    const line = source.lineAt(comment.start);
    const isInside = comment.start < (tokensOn.get(line)?.at(-1)?.start ?? 0);
    if (isInside || commentOn.has(line) || source.lineAt(comment.end) !== line) keep(comment.start, comment.end);
    commentOn.set(line, comment);
  }

  const laidOut = (line: number): string => {
    const [tokens, comment] = [tokensOn.get(line), commentOn.get(line)];
    const remark = comment ? textOf(comment).trimEnd() : '';
    if (!tokens) return comment && comment.start > source.lineStarts[line] ? padded('', tabSize) + remark : remark;
    const head = afterLabels(tokens);
    let text = spell(tokens.slice(0, head));
    if (head < tokens.length) text = padded(text, tabSize) + tokens[head].text;
    const operands = tokens.slice(head + 1);
    if (operands.length > 0)
      text = (operands[0].isSpaced ? padded(text, tabSize + COMMAND_WIDTH) : text) + spaced(operands);
    return comment ? padded(text, tabSize + COMMENT_COLUMN) + remark : text;
  };
  const edits: TextEdit[] = [];
  const last = Math.min(range?.end.line ?? Infinity, source.lineStarts.length - 1);
  for (let line = range?.start.line ?? 0; line <= last; line++) {
    const old = source.line(line);
    const newText = kept.has(line) || old.trimEnd().endsWith('\\') ? old : laidOut(line);
    if (newText !== old)
      edits.push({ range: { start: { line, character: 0 }, end: { line, character: old.length } }, newText });
  }
  return edits;
}

/** A space can divide the arguments of a macro, so only those around commas change. */
function spaced(tokens: Line): string {
  let depth = 0;
  const pieces = tokens.map(({ text, isSpaced }, index) => {
    const hasSpace = depth > 0 ? isSpaced : text !== ',' && (isSpaced || tokens[index - 1]?.text === ',');
    depth += Number(text === '(') - Number(text === ')');
    return hasSpace && index > 0 ? ` ${text}` : text;
  });
  return pieces.join('');
}
