/** Definition, references, rename and the outline of a description. */

import { dirname, resolve } from 'node:path';
import { type DocumentSymbol, type Location, type Range, SymbolKind, type WorkspaceEdit } from 'vscode-languageserver';
import type { Span } from '../../simulator/assembler/source/text';
import { locationOf, rangeOf, refusal, startOfFile, workspaceEdit } from '../features/protocol';
import { outlineOf } from '../source/outline';
import { isAssembly, Project } from '../source/project';
import { KEYWORDS } from './completion';
import type { DescriptionDocument } from './document';
import type { DescriptionSymbol, SymbolRole } from './symbols';

const KINDS: Record<SymbolRole, SymbolKind> = {
  set: SymbolKind.Namespace,
  instruction: SymbolKind.Method,
  field: SymbolKind.Field,
  function: SymbolKind.Function,
  register: SymbolKind.Variable,
  parameter: SymbolKind.Constant,
  variable: SymbolKind.Variable,
};

export function descriptionDefinition(document: DescriptionDocument, offset: number): Location[] {
  const { source, workspace, extended } = document;
  const path = /^\s*import\s*"([^"]*)"/.exec(source.line(source.lineAt(offset)))?.[1];
  const file = path && resolve(dirname(source.file), path);
  if (file && extended.files.has(file)) return [startOfFile(workspace, file)];
  const place = document.symbolAt(offset)?.symbol.place;
  const span = place && document.spanOf(place);
  return span ? [locationOf(workspace, span)] : [];
}

export function descriptionReferences(
  document: DescriptionDocument,
  offset: number,
  includeDeclaration: boolean,
): Location[] {
  const symbol = document.symbolAt(offset)?.symbol;
  const spans = symbol ? occurrencesOf(document, symbol, includeDeclaration) : [];
  return spans.map(({ span }) => locationOf(document.workspace, span));
}

export function prepareDescriptionRename(document: DescriptionDocument, offset: number): Range {
  const found = document.symbolAt(offset);
  if (!found || !document.spanOf(found.symbol.place))
    throw refusal('Only a name that a description declares can be renamed.');
  return rangeOf(found.span);
}

export function renameInDescription(document: DescriptionDocument, offset: number, newName: string): WorkspaceEdit {
  prepareDescriptionRename(document, offset);
  const symbol = document.symbolAt(offset)?.symbol as DescriptionSymbol;
  if (!/^[A-Za-z_]\w*$/.test(newName) || KEYWORDS.includes(newName))
    throw refusal('A name has letters, digits and _, and is no keyword.');
  const shares = ({ owner, role }: DescriptionSymbol): boolean =>
    (!owner || !symbol.owner || owner === symbol.owner) && (role === 'instruction') === (symbol.role === 'instruction');
  if (document.symbols.all.some((other) => other !== symbol && other.name === newName && shares(other))) {
    throw refusal(`${newName} is already declared.`);
  }
  const edits = occurrencesOf(document, symbol, true).map(({ span, isMnemonic }) => ({
    span,
    text: isMnemonic ? newName.toLowerCase() : newName,
  }));
  return workspaceEdit(document.workspace, edits);
}

export function descriptionSymbols(document: DescriptionDocument): DocumentSymbol[] {
  return document.symbols.all.flatMap(({ name, role, place, owner }) => {
    const span = !owner && document.holds(place) ? document.spanOf(place) : undefined;
    return span ? { name, kind: KINDS[role], range: rangeOf(span), selectionRange: rangeOf(span) } : [];
  });
}

/** A field is also in the assembly text, and an instruction whose name is its mnemonic is in the project's assembly. */
function occurrencesOf(
  document: DescriptionDocument,
  symbol: DescriptionSymbol,
  includeDeclaration: boolean,
): { span: Span; isMnemonic?: boolean }[] {
  const own = symbol.uses.slice(includeDeclaration ? 0 : 1).flatMap((place) => document.spanOf(place) ?? []);
  const spans = [...own, ...(symbol.role === 'field' ? inAssemblyText(document, symbol) : [])];
  const instruction =
    symbol.role === 'instruction' ? document.extended.custom.find(({ place }) => place === symbol.place) : undefined;
  const files =
    instruction?.mnemonic === symbol.name.toLowerCase()
      ? new Project(document.source.file, document.workspace).others()
      : [];
  const commands = files.filter(isAssembly).flatMap((file) => [...outlineOf(file).commands]);
  return [
    ...new Map(spans.map((span) => [`${span.start} ${span.source.file}`, { span }])).values(),
    ...commands
      .filter(({ text }) => instruction?.spellings.includes(text.toLowerCase()))
      .map((span) => ({ span, isMnemonic: true })),
  ];
}

function inAssemblyText(document: DescriptionDocument, { name, owner }: DescriptionSymbol): Span[] {
  const head = owner && document.spanOf(owner.place);
  if (!head) return [];
  const { source, start } = head;
  const clauses = source.text.slice(start).split(/\bbehaviou?r\s*:/, 1)[0];
  return [...clauses.matchAll(/"[^"\n]*"/g)].flatMap((string) =>
    Array.from(string[0].matchAll(new RegExp(`(?<=\\{[^}]*)\\b${name}\\b(?!\\()`, 'g')), ({ index }) => {
      const at = start + string.index + index;
      return { source, start: at, end: at + name.length };
    }),
  );
}
