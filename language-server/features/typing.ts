/** Where in a half-typed statement the cursor is, from the text before it on its line. */

import { SourceText } from '../../simulator/assembler/source/text';
import { afterLabels, type Line, lex, type Token } from '../../simulator/assembler/source/tokens';
import type { Document } from '../source/document';

export interface Typing {
  /** The instruction, directive or macro, once that is finished. */
  readonly command: string | undefined;
  /** The tokens between the command and the word at the cursor. */
  readonly operands: Line;
  /** The part of a word that is before the cursor. */
  readonly word: string;
  /** The part of a string that is before the cursor, if that is inside one. */
  readonly string: string | undefined;
}

/** It is absent in a comment. */
export function typingAt({ source, outline }: Document, offset: number): Typing | undefined {
  const isAround = ({ start, end }: { start: number; end: number }): boolean =>
    start < offset && (offset < end || (offset === end && !source.text.startsWith('*/', end - 2)));
  if (outline.comments.some(isAround)) return undefined;
  const text = source.text.slice(source.lineStarts[source.lineAt(offset)], offset);
  const [line = []] = lex(new SourceText('', text), 'all').lines;
  const tokens = line.slice(line.findLastIndex((token) => token.text === ';') + 1);
  const last: Token | undefined = tokens.at(-1);
  const isInToken = last?.end === text.length && ['word', 'number', 'unclosed'].includes(last.kind);
  const finished = isInToken ? tokens.slice(0, -1) : tokens;
  const isForC = finished[0]?.text === '#';
  const head = isForC ? 1 : afterLabels(finished);
  return {
    command: finished[head] && (isForC ? '#' : '') + finished[head].text,
    operands: finished.slice(head + 1),
    word: isInToken && last.kind !== 'unclosed' ? last.text : '',
    string: last?.kind === 'unclosed' ? last.text.slice(1) : undefined,
  };
}

/** The index of the operand that comes next. An address such as `4(sp)` counts as two, as it does in a form. */
export function operandIndex(operands: Line, isMacro = false): number {
  let index = 0;
  let depth = 0;
  for (const [position, { text }] of operands.entries()) {
    const isBase =
      text === '(' && !isMacro && operands[position - 2]?.text !== '%' && operands[position - 1]?.text !== '(';
    if (isBase && depth === 0 && position > 0 && !/^[-+*/|&<>~]/.test(operands[position - 1].text)) index++;
    if (text === ',' && depth <= Number(isMacro && operands[0].text === '(')) index++;
    depth += Number(text === '(') - Number(text === ')');
  }
  return index;
}
