/** Completion: commands at the start of a statement, and after one whatever its next operand can be. */

import { dirname, resolve } from 'node:path';
import { type CompletionItem, CompletionItemKind as Kind } from 'vscode-languageserver';
import { DIRECTIVES } from '../../simulator/assembler/directives';
import { OPTION_NAMES } from '../../simulator/assembler/directives/options';
import { RELOCATION_OPERATORS } from '../../simulator/assembler/instructions/relocations';
import { syntaxOf } from '../../simulator/assembler/instructions/vocabulary';
import { CSRS } from '../../simulator/isa/csr-names';
import { isSlot, type Slot } from '../../simulator/isa/operands';
import { ABI_NAMES, FLOAT_NAMES } from '../../simulator/isa/register-names';
import type { Document } from '../source/document';
import { type Definition, outlineOf, type Role } from '../source/outline';
import { isAssembly } from '../source/project';
import { meaningOf } from './instruction-help';
import { rangeOf } from './protocol';
import { ROUNDINGS, roleOf } from './registers';
import { operandIndex, type Typing, typingAt } from './typing';

const KINDS: Record<Role, Kind> = {
  function: Kind.Function,
  label: Kind.Reference,
  variable: Kind.Variable,
  constant: Kind.Constant,
  macro: Kind.Method,
};
const SECTIONS = ['.text', '.data', '.rodata', '.bss'];
/** The exports of this many of the nearest assembly files are offered. */
const MOST_NEIGHBOURS = 50;

export function complete(document: Document, offset: number): CompletionItem[] {
  const typing = typingAt(document, offset);
  if (!typing) return [];
  const typed = typing.string?.split('/').at(-1) ?? typing.word;
  const range = rangeOf({ source: document.source, start: offset - typed.length, end: offset });
  const unique = new Map(
    itemsFor(document, typing)
      .reverse()
      .map((item) => [item.label, item]),
  );
  return [...unique.values()].reverse().map((item) => ({ ...item, textEdit: { range, newText: item.label } }));
}

function itemsFor(document: Document, { command, operands, word, string }: Typing): CompletionItem[] {
  const name = command?.toLowerCase();
  if (string !== undefined) return /^[.#]inc/.test(name ?? '') ? files(document, string) : [];
  if (/^\d/.test(word)) return [];
  if (name === undefined) return commands(document);
  if (operands.at(-1)?.text === '%') {
    return Object.entries(RELOCATION_OPERATORS).map(([label, documentation]) => ({
      label,
      kind: Kind.Operator,
      documentation,
    }));
  }
  const words = name === '.option' ? OPTION_NAMES : /^\.(push)?section$/.test(name) ? SECTIONS : undefined;
  if (words) return operands.length > 0 ? [] : words.map((label) => ({ label, kind: Kind.EnumMember }));
  if (DIRECTIVES.has(name) && name !== '.insn' && !name.startsWith('.cfi')) return symbols(document);
  const index = operandIndex(operands);
  const slots = document.assembly.vocabulary.formsOf(name)?.map(({ parts }) => parts.filter(isSlot).at(index));
  const kinds = new Set(slots?.map((slot) => slot?.kind) ?? ['register', 'number']);
  return [
    ...(kinds.has('register') ? registers(ABI_NAMES, 'x', word.startsWith('x')) : []),
    ...(kinds.has('float') ? registers(FLOAT_NAMES, 'f', /^f\d/.test(word)) : []),
    ...(kinds.has('rounding')
      ? [...ROUNDINGS].map(([label, documentation]) => ({ label, kind: Kind.EnumMember, documentation }))
      : []),
    ...(kinds.has('csr') ? csrs(document) : []),
    ...(slots ?? []).flatMap(customRegisters),
    ...(kinds.has('number') || kinds.has('target') ? symbols(document) : symbols(document, 'constant')),
  ];
}

function commands(document: Document): CompletionItem[] {
  const { vocabulary } = document.assembly;
  const instructions = vocabulary.mnemonics.map((label) => {
    const [form] = vocabulary.formsOf(label) ?? [];
    return { label, kind: Kind.Keyword, detail: syntaxOf(form), documentation: meaningOf(form, vocabulary.isa) };
  });
  const directives = [...DIRECTIVES].map(([label, { usage, meaning }]) => ({
    label,
    kind: Kind.Property,
    detail: `${label} ${usage}`,
    documentation: meaning,
  }));
  return [...symbols(document, 'macro'), ...instructions, ...directives];
}

function registers(names: readonly string[], prefix: string, hasNumbered: boolean): CompletionItem[] {
  return names.flatMap((name, number) => {
    const item = { label: name, kind: Kind.Field, detail: prefix + number, documentation: roleOf(name) };
    return hasNumbered ? [item, { ...item, label: prefix + number, detail: name }] : item;
  });
}

function csrs({ assembly }: Document): CompletionItem[] {
  const custom = assembly.vocabulary.isa.customCsrs.map(({ name }) => ({ name, meaning: 'A custom CSR.' }));
  return [...custom, ...CSRS.values()].map(({ name, meaning }) => ({
    label: name,
    kind: Kind.Field,
    documentation: meaning,
  }));
}

function customRegisters(slot: Partial<Slot> | undefined): CompletionItem[] {
  const { prefix, least = 0, greatest = 0 } = slot ?? {};
  const length = prefix ? Math.min(greatest - least + 1, 64) : 0;
  return Array.from({ length }, (_, index) => ({ label: `${prefix}${least + index}`, kind: Kind.Field }));
}

/** By default, all that can stand in an expression. */
function symbols({ scope, project }: Document, only?: Role): CompletionItem[] {
  const neighbours = only ? [] : project.others().filter(isAssembly).slice(0, MOST_NEIGHBOURS).map(outlineOf);
  const exported = neighbours.flatMap(({ definitions, exports }) =>
    definitions.filter(({ token }) => exports.has(token.text)),
  );
  const fits = ({ role, statement }: Definition): boolean =>
    only ? role === only : role !== 'macro' || statement[0].text === '#';
  return [...scope.flatMap(({ definitions }) => definitions), ...exported]
    .filter(fits)
    .map(({ token, role, parameters }) => ({
      label: token.text,
      kind: KINDS[role],
      detail: parameters?.join(', ') ?? role,
    }));
}

function files({ source, workspace }: Document, typed: string): CompletionItem[] {
  const folder = resolve(dirname(source.file), typed.slice(0, typed.lastIndexOf('/') + 1));
  return workspace
    .entriesOf(folder)
    .map((entry) => ({ label: entry.name, kind: entry.isDirectory() ? Kind.Folder : Kind.File }));
}
