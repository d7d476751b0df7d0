/** Completion in a description. It works from the text, which is seldom whole while it is typed. */

import { type CompletionItem, InsertTextFormat, CompletionItemKind as Kind } from 'vscode-languageserver';
import { freeEncoding } from '../../simulator/isa/custom/opcode-space';
import type { DescriptionDocument } from './document';
import type { SymbolRole } from './symbols';

export const KEYWORDS =
  `InstructionSet Core extends provides combines import architectural_state functions instructions encoding
  assembly behavior register extern const signed unsigned bool char short int long void if else for while do switch case default
  break continue return true false sizeof bitsizeof`.split(/\s+/);

export const ATTRIBUTES: Readonly<Record<string, string>> = {
  cycles: 'The cycles that it takes: a number, or an expression of its operands. The default is 1.',
  pipelined:
    'The core goes on while it works, and waits only for its result. A value is the cycles until another can start.',
  exclude: 'Words that are not this instruction, as in rd == 0.',
  enable: 'Whether the instruction exists.',
  csr: 'The number by which CSR instructions reach this register. The elements of an array take one each.',
  read_only: 'CSR instructions cannot write this register. Behaviours can.',
};

const KINDS: Partial<Record<SymbolRole, Kind>> = {
  function: Kind.Function,
  register: Kind.Variable,
  parameter: Kind.Constant,
};
const BASES = ['RV32I', 'RISCVBase', 'RV32M', 'RV32IC', 'Zicsr'];
const DECLARED =
  /\b(?:(?:un)?signed\s*(?:<[^>]*>)?|bool|char|short|int|long|void)\s*&?\s*([A-Za-z_]\w*)|\b([A-Za-z_]\w*)\[\d+:\d+\]\s*::/g;

export function completeDescription(document: DescriptionDocument, offset: number): CompletionItem[] {
  const { text } = document.source;
  const before = text.slice(0, offset);
  if (/(\/\/[^\n]*|^[^"\n]*"[^"\n]*)$/.test(before.slice(before.lastIndexOf('\n') + 1))) return [];
  if (/\[\[\s*\w*$/.test(before.slice(-40))) {
    return Object.entries(ATTRIBUTES).map(([label, documentation]) => ({ label, kind: Kind.Property, documentation }));
  }
  const { all } = document.symbols;
  if (/\b(extends|provides|combines)\s+[\w\s,]*$/.test(before.slice(-200))) {
    const sets = all.filter(({ role, place }) => role === 'set' && document.spanOf(place)).map(({ name }) => name);
    return [...new Set([...BASES, ...sets])].map((label) => ({ label, kind: Kind.Module }));
  }
  // What is declared before the instructions, and in the one that the cursor is in.
  const [start, own] = [text.search(/\binstructions\b|$/), Math.max(0, before.lastIndexOf('encoding'))];
  const written = [...(text.slice(0, start) + before.slice(own)).matchAll(DECLARED)].map(
    ([, name, field]) => name ?? field,
  );
  const items: CompletionItem[] = [
    ...written.map((label) => ({ label, kind: Kind.Variable })),
    ...all.flatMap(({ name, role, detail, owner }) =>
      !owner && KINDS[role] ? { label: name, kind: KINDS[role], detail } : [],
    ),
    ...KEYWORDS.map((label) => ({ label, kind: Kind.Keyword })),
  ];
  return [...snippets(document, text.trim().length < 20), ...new Map(items.map((item) => [item.label, item])).values()];
}

/** Each has an encoding that no instruction of the project has yet. */
function snippets({ usable, extended }: DescriptionDocument, isEmpty: boolean): CompletionItem[] {
  const taken = [...usable.instructions, ...extended.custom].map(({ encoding }) => encoding);
  const bits = (value: number, width: number): string => `${width}'b${value.toString(2).padStart(width, '0')}`;
  const stop = (number: number, text: string): string => `\${${number}:${text}}`;
  return [false, true].flatMap((hasImmediate) => {
    const free = freeEncoding(taken, hasImmediate);
    if (!free) return [];
    const upper = hasImmediate ? 'imm[11:0]' : `${bits(free.funct7, 7)} :: rs2[4:0]`;
    const instruction = [
      `${stop(1, 'NAME')} [[cycles=${stop(2, '1')}]] {`,
      `\tencoding: ${upper} :: rs1[4:0] :: ${bits(free.funct3, 3)} :: rd[4:0] :: ${bits(free.opcode, 7)};`,
      `\tassembly: "{name(rd)}, {name(rs1)}, ${hasImmediate ? '{imm}' : '{name(rs2)}'}";`,
      `\tbehavior: X[rd] = (unsigned<XLEN>)(${stop(3, `X[rs1] + ${hasImmediate ? '(signed)imm' : 'X[rs2]'}`)});`,
      '}',
    ];
    const whole = [
      'InstructionSet XCustom extends RV32I {',
      '\tinstructions {',
      ...instruction.map((line) => `\t\t${line}`),
      '\t}',
      '}',
    ];
    return {
      label: hasImmediate ? 'instruction with an immediate' : 'instruction',
      kind: Kind.Snippet,
      detail: 'A new instruction, with an encoding that is free',
      insertText: (isEmpty ? whole : instruction).join('\n'),
      insertTextFormat: InsertTextFormat.Snippet,
    };
  });
}
