/** Colours for the words whose meaning a grammar cannot know. */

import type { SemanticTokens, SemanticTokensLegend } from 'vscode-languageserver';
import { afterLabels, type Token } from '../../simulator/assembler/source/tokens';
import { CSRS } from '../../simulator/isa/csr-names';
import type { Document } from '../source/document';
import { type Definition, statementsIn } from '../source/outline';
import { positionOf } from './protocol';
import { ROUNDINGS, registerKindOf } from './registers';

export const LEGEND = {
  tokenTypes: ['keyword', 'register', 'function', 'variable', 'macro', 'parameter'],
  tokenModifiers: ['declaration', 'readonly'],
} satisfies SemanticTokensLegend;

const TYPES = { function: 'function', label: 'function', variable: 'variable', constant: 'variable', macro: 'macro' };

export function semanticTokens(document: Document): SemanticTokens {
  const { source, outline, assembly } = document;
  const known = new Map<string, Definition | undefined>();
  const definitionOf = (name: string): Definition | undefined => {
    if (!known.has(name)) known.set(name, document.definitionsOf(name).at(0));
    return known.get(name);
  };
  const classify = (token: Token, isCommand: boolean): [type: string, modifiers: number] | undefined => {
    const { kind, text } = token;
    if (kind !== 'word') return kind === 'parameter' ? ['parameter', 0] : undefined;
    const definition = definitionOf(text);
    const isInstruction = isCommand && text[0] !== '.' && assembly.vocabulary.formsOf(text.toLowerCase());
    if (isInstruction && definition?.role !== 'macro') return ['keyword', 0];
    if (definition)
      return [TYPES[definition.role], Number(definition.token === token) + 2 * Number(definition.role === 'constant')];
    if (ROUNDINGS.has(text)) return ['keyword', 0];
    return registerKindOf(text) || CSRS.has(text) ? ['register', 0] : undefined;
  };
  const data: number[] = [];
  let last = { line: 0, character: 0 };
  for (const statement of outline.lines.flatMap(statementsIn)) {
    const head = afterLabels(statement);
    for (const [index, token] of statement.entries()) {
      const [type, modifiers = 0] = classify(token, index === head) ?? [];
      if (!type) continue;
      const { line, character } = positionOf(source, token.start);
      const column = character - (line === last.line ? last.character : 0);
      data.push(line - last.line, column, token.end - token.start, LEGEND.tokenTypes.indexOf(type), modifiers);
      last = { line, character };
    }
  }
  return { data };
}
