/** A file's structure: its symbols as a tree, the symbols of the workspace, and what can be folded. */

import { join } from 'node:path';
import {
  type DocumentSymbol,
  type FoldingRange,
  FoldingRangeKind,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';
import { textOf } from '../../simulator/assembler/source/text';
import { afterLabels } from '../../simulator/assembler/source/tokens';
import { type Definition, type Outline, outlineOf, type Role, statementsIn } from '../source/outline';
import { isAssembly } from '../source/project';
import type { Workspace } from '../source/workspace';
import { locationOf, rangeOf } from './protocol';

const KINDS: Record<Role, SymbolKind> = {
  function: SymbolKind.Function,
  label: SymbolKind.Key,
  variable: SymbolKind.Variable,
  constant: SymbolKind.Constant,
  macro: SymbolKind.Method,
};
const MOST_FOUND = 1000;
const OPENS = /^(\.(rept|irpc?|if[a-z]*)|#if(n?def)?)$/;
const DIVIDES = /^(\.else(if)?|#el(se|if))$/;
const CLOSES = /^(\.endr|[.#]endif)$/;

const isListed = ({ token }: Definition): boolean => !token.text.startsWith('.L');

export function documentSymbols({ definitions, source }: Outline): DocumentSymbol[] {
  const symbols = new Map<Definition | undefined, DocumentSymbol>();
  const top: DocumentSymbol[] = [];
  for (const definition of definitions.filter(isListed)) {
    const { token, role, statement, end, parent, parameters } = definition;
    const range = rangeOf({ source, start: statement[0].start, end });
    const symbol = {
      name: token.text,
      detail: parameters?.join(', '),
      kind: KINDS[role],
      range,
      selectionRange: rangeOf(token),
      children: [],
    };
    symbols.set(definition, symbol);
    (symbols.get(parent)?.children ?? top).push(symbol);
  }
  return top;
}

/** Those that have the letters of the query in order. */
export function workspaceSymbols(workspace: Workspace, query: string): SymbolInformation[] {
  const files = workspace.folders.flatMap((folder) => workspace.filesAround(join(folder, 'any'), folder));
  const saved = files.flatMap((file) => (isAssembly({ file }) ? (workspace.source(file) ?? []) : []));
  const letters = [...query.toLowerCase()];
  const matches = ({ token }: Definition): boolean => {
    const name = token.text.toLowerCase();
    let from = 0;
    for (const letter of letters) {
      from = name.indexOf(letter, from) + 1;
      if (from === 0) return false;
    }
    return true;
  };
  return [...new Set([...workspace.openSources, ...saved])]
    .flatMap((source) => outlineOf(source).definitions.filter((each) => isListed(each) && matches(each)))
    .slice(0, MOST_FOUND)
    .map(({ token, role, parent }) => ({
      name: token.text,
      kind: KINDS[role],
      containerName: parent?.token.text,
      location: locationOf(workspace, token),
    }));
}

export function foldingRanges(outline: Outline): FoldingRange[] {
  const { source, definitions } = outline;
  const owned = definitions.map(({ token, end }) => ({
    startLine: source.lineAt(token.start),
    endLine: source.lineAt(end),
  }));
  return [...owned, ...blocks(outline), ...commentFolds(outline)].filter(
    ({ startLine, endLine }) => endLine > startLine,
  );
}

function blocks({ source, lines }: Outline): FoldingRange[] {
  const ranges: FoldingRange[] = [];
  const open: number[] = [];
  for (const statement of lines.flatMap(statementsIn)) {
    const head = statement[afterLabels(statement)]?.text.toLowerCase();
    const name = head === '#' ? `#${statement[1]?.text}` : head;
    const line = source.lineAt(statement[0].start);
    const startLine = CLOSES.test(name) || DIVIDES.test(name) ? open.pop() : undefined;
    if (startLine !== undefined) ranges.push({ startLine, endLine: line - 1 });
    if (OPENS.test(name) || DIVIDES.test(name)) open.push(line);
  }
  return ranges;
}

function commentFolds({ source, comments }: Outline): FoldingRange[] {
  const runs: FoldingRange[] = [];
  const regions: FoldingRange[] = [];
  const open: number[] = [];
  for (const comment of comments) {
    const [startLine, endLine] = [source.lineAt(comment.start), source.lineAt(comment.end)];
    if (source.text.slice(source.lineStarts[startLine], comment.start).trim() !== '') continue;
    const marker = /^(?:#|\/\/)\s*#?((?:end)?region)\b/.exec(textOf(comment))?.[1];
    const last = runs.at(-1);
    if (marker === 'region') open.push(startLine);
    else if (marker) regions.push({ startLine: open.pop() ?? endLine, endLine, kind: FoldingRangeKind.Region });
    else if (last?.endLine === startLine - 1) last.endLine = endLine;
    else runs.push({ startLine, endLine, kind: FoldingRangeKind.Comment });
  }
  return [...runs, ...regions];
}
