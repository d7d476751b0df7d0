/** Hover: whatever token is under the pointer, explained. */

import type { Hover } from 'vscode-languageserver';
import { DIRECTIVES } from '../../simulator/assembler/directives';
import { evaluate } from '../../simulator/assembler/expression';
import { isRelocationOperator, RELOCATION_OPERATORS } from '../../simulator/assembler/instructions/relocations';
import { Fault } from '../../simulator/assembler/problems';
import { addressOf } from '../../simulator/assembler/section';
import { characterValue, parseInteger } from '../../simulator/assembler/source/literals';
import { placeOf } from '../../simulator/assembler/source/text';
import { afterLabels, type Line, spell, type Token } from '../../simulator/assembler/source/tokens';
import { CSRS } from '../../simulator/isa/csr-names';
import { ABI_NAMES, FLOAT_NAMES, floatRegisterNumber, registerNumber } from '../../simulator/isa/register-names';
import { baseName } from '../../simulator/support/file-name';
import { hex } from '../../simulator/support/format';
import type { Document } from '../source/document';
import { type Definition, outlineOf } from '../source/outline';
import { explainInstruction } from './instruction-help';
import { definitionsFor } from './navigation';
import { code, markdown, plain, rangeOf } from './protocol';
import { ROUNDINGS, roleOf } from './registers';

type Paragraphs = (string | undefined)[];

export function hover(document: Document, offset: number): Hover | undefined {
  const { token, statement } = document.outline.tokenAt(offset) ?? {};
  const paragraphs = token && statement && explain(document, token, statement);
  return paragraphs && { contents: markdown(...paragraphs), range: rangeOf(token) };
}

function explain(document: Document, token: Token, statement: Line): Paragraphs | undefined {
  const { kind, text } = token;
  const index = statement.indexOf(token);
  const numeric = document.outline.numericLabelOf(token);
  if (numeric) return [code(`${numeric.text}:`), `A numeric label, on line ${placeOf(numeric).line}.`];
  if (kind === 'character') return explainNumber(characterValue(token));
  if (kind === 'number') {
    const value = parseInteger(text);
    const isNegated = statement[index - 1]?.text === '-' && (index === 2 || statement[index - 2]?.text === ',');
    return value === undefined ? undefined : explainNumber(isNegated ? -value : value);
  }
  if (kind !== 'word') return undefined;
  if (statement[index - 1]?.text === '%' && isRelocationOperator(text)) {
    return [code(`%${text}(symbol)`), plain(RELOCATION_OPERATORS[text])];
  }
  const register = registerNumber(text);
  if (register !== undefined)
    return [code(`${ABI_NAMES[register]}  # x${register}`), plain(roleOf(ABI_NAMES[register]))];
  const isMacro = document.definitionsOf(text).some(({ role }) => role === 'macro');
  const command = index === afterLabels(statement) && !isMacro ? explainCommand(document, token) : undefined;
  if (command) return command;
  const [definition] = definitionsFor(document, text);
  const csr = CSRS.get(text);
  if (csr && !definition) return [code(`${text}  # CSR ${hex(csr.number, 3)}`), plain(csr.meaning)];
  // A label may have the name of a floating-point register or of a rounding mode, as f1 often does.
  if (definition) return explainSymbol(document, definition);
  const float = floatRegisterNumber(text);
  if (float !== undefined) return [code(`${FLOAT_NAMES[float]}  # f${float}`), plain(roleOf(FLOAT_NAMES[float]))];
  const rounding = ROUNDINGS.get(text);
  return rounding === undefined ? undefined : [code(`${text}  # rounding mode`), plain(rounding)];
}

function explainCommand({ assembly }: Document, token: Token): Paragraphs | undefined {
  const name = token.text.toLowerCase();
  const directive = DIRECTIVES.get(name);
  if (directive) return [code(`${name} ${directive.usage}`.trimEnd()), plain(directive.meaning)];
  const forms = name[0] === '.' ? undefined : assembly.vocabulary.formsOf(name);
  if (!forms) return undefined;
  const isHere = ({ source, start }: Token): boolean => source === token.source && start === token.start;
  const all = assembly.units[0].instructions.filter(({ statement }) => isHere(statement[0]));
  // In a macro or a repeat, a statement is assembled more than once.
  const first = all.slice(0, all.at(0)?.form?.steps.length);
  return explainInstruction(forms, first, assembly);
}

function explainSymbol(document: Document, definition: Definition): Paragraphs {
  const { token, statement, role } = definition;
  const { source } = token;
  const { line } = placeOf(token);
  const head = role === 'function' || role === 'label' ? `${token.text}:` : spell(statement);
  const where = `line ${line}${source === document.source ? '' : ` of ${plain(baseName(source.file))}`}`;
  const scope = outlineOf(source).exports.has(token.text) ? 'A global' : 'A';
  const [place, value] = placeAndValueOf(document, token.text);
  const comment = outlineOf(source).commentOn(definition);
  return [code(head), comment && plain(comment), `${scope} ${role}, on ${where}${place}.`, value];
}

function placeAndValueOf({ assembly, project }: Document, name: string): [place: string, value?: string] {
  const symbol = assembly.units[0].symbols.byName.get(name);
  const { position, value, isRedefinable } = symbol ?? {};
  if (position) {
    // Another build, or other files, would put it elsewhere.
    const isFinal = assembly.program && !assembly.problems.hasErrors && !project.hasOwnBuild;
    return [`, in ${plain(position.section.name)}${isFinal ? ` at \`${hex(addressOf(position))}\`` : ''}`];
  }
  try {
    const changes =
      isRedefinable && symbol?.definedAt && outlineOf(symbol.definedAt.source).definitionsOf(name).length > 1;
    return ['', value === undefined || changes ? undefined : explainNumber(evaluate(value))[0]];
  } catch (error) {
    if (error instanceof Fault) return [''];
    throw error;
  }
}

function explainNumber(value: bigint): string[] {
  const width = value >= -(2n ** 31n) && value < 2n ** 32n ? 32 : 64;
  const [unsigned, signed] = [BigInt.asUintN(width, value), BigInt.asIntN(width, value)];
  const binary = unsigned.toString(2);
  const rows = [
    `decimal  ${signed}${signed === unsigned ? '' : ` or ${unsigned}`}`,
    `hex      ${hex(unsigned, 1)}`,
    `binary   ${binary.padStart(4 * Math.ceil(binary.length / 4), '0').replace(/\B(?=(.{4})+$)/g, ' ')}`,
    ...(value >= 32n && value < 127n ? [`ASCII    '${String.fromCharCode(Number(value))}'`] : []),
  ];
  return [code(rows.join('\n'), 'text')];
}
