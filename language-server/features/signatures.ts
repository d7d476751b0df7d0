/** Signature help: the operands of the instruction, directive or macro that is being typed. */

import type { SignatureHelp, SignatureInformation } from 'vscode-languageserver';
import { DIRECTIVES } from '../../simulator/assembler/directives';
import { type Form, syntaxOf } from '../../simulator/assembler/instructions/vocabulary';
import type { Line } from '../../simulator/assembler/source/tokens';
import { isSlot } from '../../simulator/isa/operands';
import type { Document } from '../source/document';
import { meaningOf } from './instruction-help';
import { registerKindOf } from './registers';
import { operandIndex, typingAt } from './typing';

export function signatureHelp(document: Document, offset: number): SignatureHelp | undefined {
  const { command, operands = [] } = typingAt(document, offset) ?? {};
  if (command === undefined) return undefined;
  const name = command.toLowerCase();
  const macros = document.definitionsOf(command).filter(({ parameters }) => parameters);
  const directive = DIRECTIVES.get(name);
  const { vocabulary } = document.assembly;
  const all = name[0] === '.' || macros.length > 0 ? [] : (vocabulary.formsOf(name) ?? []);
  const forms = all.filter((form, index) => all.findIndex((other) => syntaxOf(other) === syntaxOf(form)) === index);
  const signatures = [
    ...macros.map(({ parameters = [] }) => signature(`${command} ${parameters.join(', ')}`)),
    ...(directive ? [signature(`${name} ${directive.usage}`, directive.meaning)] : []),
    ...forms.map((form) => signature(syntaxOf(form), meaningOf(form, vocabulary.isa))),
  ];
  if (signatures.every(({ parameters }) => !parameters?.length)) return undefined;
  const index = operandIndex(operands, forms.length === 0);
  const activeSignature = Math.max(
    0,
    forms.findIndex((form) => fits(form, operands, index)),
  );
  const count = signatures[activeSignature].parameters?.length ?? 0;
  const repeats = directive?.usage.endsWith('...');
  return { signatures, activeSignature, activeParameter: repeats ? Math.min(index, count - 1) : index };
}

function signature(text: string, documentation?: string): SignatureInformation {
  const label = text.trimEnd();
  const words = [...label.matchAll(/[^\s,()[\]]+/g)].slice(1).filter(([word]) => word !== '...');
  return {
    label,
    documentation,
    parameters: words.map(({ index, 0: word }) => ({ label: [index, index + word.length] })),
  };
}

/** It has enough operands, and registers where some have been typed. */
function fits({ parts }: Form, operands: Line, index: number): boolean {
  const slots = parts.filter(isSlot);
  const firsts = operands.filter((_, position) => position === 0 || operands[position - 1].text === ',');
  const agrees = firsts.slice(0, index).every(({ text }, position) => {
    const kind = slots[position]?.kind;
    return kind === 'register' || kind === 'float'
      ? registerKindOf(text) === kind
      : registerKindOf(text) !== 'register';
  });
  return slots.length > index && agrees;
}
