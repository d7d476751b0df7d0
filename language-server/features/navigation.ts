/** Definition, references and rename. A name is followed into the files that include or export it. */

import { resolve } from 'node:path';
import type { Location, Range, WorkspaceEdit } from 'vscode-languageserver';
import { offsetAt, SourceText, type Span } from '../../simulator/assembler/source/text';
import { lex, type Token } from '../../simulator/assembler/source/tokens';
import { CustomInstruction } from '../../simulator/isa/custom/instruction';
import { registerNumber } from '../../simulator/isa/register-names';
import { baseName } from '../../simulator/support/file-name';
import type { Document } from '../source/document';
import { type Definition, type Outline, outlineOf } from '../source/outline';
import { isAssembly, mentions } from '../source/project';
import { locationOf, rangeOf, refusal, startOfFile, workspaceEdit } from './protocol';

/** Those in this file and what it includes, or else those that other assembly files share with it. */
export function definitionsFor(document: Document, name: string): Definition[] {
  const own = document.definitionsOf(name);
  return own.length > 0 ? own : outlinesSharing(document, name).flatMap((outline) => outline.definitionsOf(name));
}

export function definition(document: Document, offset: number): Location[] {
  const { outline, workspace, assembly, project, source } = document;
  const included = outline.includes.find(({ span }) => span.start <= offset && offset <= span.end);
  const file = included && assembly.files.locate(included.name, source.file);
  if (file) return [startOfFile(workspace, file)];
  const token = outline.tokenAt(offset)?.token;
  const numeric = token && outline.numericLabelOf(token);
  if (numeric) return [locationOf(workspace, numeric)];
  if (token?.kind !== 'word' || registerNumber(token.text) !== undefined) return [];
  const spans: Span[] = definitionsFor(document, token.text).map((each) => each.token);
  if (spans.length === 0) spans.push(...describedAt(document, token.text.toLowerCase()));
  if (spans.length === 0 && !assembly.vocabulary.formsOf(token.text))
    spans.push(...foreignDefinitions(project.others(), token.text));
  return spans.map((span) => locationOf(workspace, span));
}

/** Where a description has a custom instruction. */
function describedAt({ assembly, workspace }: Document, mnemonic: string): Span[] {
  return (assembly.vocabulary.formsOf(mnemonic) ?? []).flatMap(({ pseudo, steps: [{ encoder }] }) => {
    const { definition } = encoder;
    const source =
      !pseudo && definition instanceof CustomInstruction && workspace.source(resolve(definition.place.file));
    if (!source) return [];
    const start = offsetAt(source, definition.place);
    return { source, start, end: start + definition.name.length };
  });
}

export function references(document: Document, offset: number, includeDeclaration: boolean): Location[] {
  const tokens = occurrencesAt(document, offset);
  const isDeclaration = (token: Token): boolean =>
    /^\d+$/.test(token.text) ||
    outlineOf(token.source)
      .definitionsOf(token.text)
      .some((each) => each.token === token);
  return tokens
    .filter((token) => includeDeclaration || !isDeclaration(token))
    .map((token) => locationOf(document.workspace, token));
}

export function prepareRename(document: Document, offset: number): Range {
  const token = document.outline.tokenAt(offset)?.token;
  if (token?.kind !== 'word' || definitionsFor(document, token.text).length === 0) {
    throw refusal('Only a symbol or a macro that is defined in assembly can be renamed.');
  }
  const { text } = token;
  const outlines = outlinesSharing(document, text);
  const isShared = outlines.some(
    (each) => each.exports.has(text) || (!isAssembly(each.source) && each.definitionsOf(text).length > 0),
  );
  const isUser = (other: SourceText): boolean =>
    !isAssembly(other) && mentions(other, text) >= 0 && !outlines.some(({ source }) => source.file === other.file);
  const user = isShared ? document.project.others().find(isUser) : undefined;
  if (user) throw refusal(`${baseName(user.file)} uses ${text} too, and only assembly can be renamed here.`);
  return rangeOf(token);
}

export function rename(document: Document, offset: number, newName: string): WorkspaceEdit {
  prepareRename(document, offset);
  const tokens = occurrencesAt(document, offset);
  const [[word] = []] = lex(new SourceText('', newName), 'none').lines;
  if (word?.kind !== 'word' || word.text !== newName || newName === '.')
    throw refusal('A name has letters, digits, _ . and $, and starts with no digit.');
  if (registerNumber(newName) !== undefined) throw refusal(`${newName} is a register.`);
  const isTaken = tokens.some(
    ({ source, text }) => text !== newName && outlineOf(source).definitionsOf(newName).length > 0,
  );
  if (isTaken) throw refusal(`${newName} is already defined.`);
  const edits = tokens.map((span) => ({ span, text: newName }));
  return workspaceEdit(document.workspace, edits);
}

function occurrencesAt(document: Document, offset: number): Token[] {
  const { outline } = document;
  const token = outline.tokenAt(offset)?.token;
  const numeric = token && outline.numericLabelOf(token);
  if (numeric) return outline.usesOfNumeric(numeric);
  if (token?.kind !== 'word') return [];
  const outlines = outlinesSharing(document, token.text);
  const definitions = outlines.flatMap((each) => each.definitionsOf(token.text));
  // A label may have the name of an instruction.
  const isLabel = definitions.length > 0 && definitions.every(({ role }) => role !== 'macro' && role !== 'constant');
  return outlines.flatMap((each) =>
    (each.occurrences.get(token.text) ?? []).filter((use) => !isLabel || !each.commands.has(use)),
  );
}

/** The files in which a name means what it means here. */
function outlinesSharing(document: Document, name: string): Outline[] {
  const { scope, project } = document;
  const defines = (outline: Outline): boolean => outline.definitionsOf(name).length > 0;
  const isOwn = scope.some(defines);
  const isGlobal = !isOwn || scope.some(({ exports }) => exports.has(name));
  const homes = scope
    .filter((outline) => outline === scope[0] || defines(outline))
    .map(({ source }) => baseName(source.file));
  const others = project
    .others()
    .filter(
      (other) =>
        isAssembly(other) && other.text.includes(name) && !scope.some(({ source }) => source.file === other.file),
    )
    .map(outlineOf);
  const includesHome = ({ includes }: Outline): boolean => includes.some((each) => homes.includes(baseName(each.name)));
  // Another definition belongs to another program, unless this file has none and needs it.
  const provider = isOwn ? undefined : others.find((other) => defines(other) && other.exports.has(name));
  const isUser = (other: Outline): boolean => isGlobal && (isOwn || provider !== undefined) && !defines(other);
  return [...scope, ...others.filter((other) => other === provider || includesHome(other) || isUser(other))];
}

/** What looks like the definition in C or in a linker script. */
function foreignDefinitions(sources: readonly SourceText[], name: string): Span[] {
  return sources.flatMap((source) => {
    if (isAssembly(source) || !source.text.includes(name)) return [];
    const start = /\.(lds?|x)$/.test(source.file)
      ? mentions(source, name, '', '"?\\s*=')
      : mentions(source, name, '^#[ \\t]*define[ \\t]+|^(?!extern)\\w[^\\n(=;]{0,200}[ *]', '(?!\\([^{};]{0,500}\\);)');
    return start < 0 ? [] : { source, start, end: start + name.length };
  });
}
