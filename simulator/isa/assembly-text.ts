/** Reads the `assembly` text of an instruction into the operands that an assembler and a disassembler share. */

import { parseExpression } from '../coredsl/parse-expression';
import type * as syntax from '../coredsl/syntax';
import { Tokens, tokenize } from '../coredsl/tokens';
import { InputError } from '../support/errors';
import { type Encoding, maskOf } from './encoding';
import { literalsOf, type Slot, type SlotKind, type SyntaxPart, slotOf } from './operands';

/** What the text leaves unsaid. */
export interface OperandRules {
  /** The value of an operand in a word. */
  evaluate(operand: syntax.Expression, word: number): number;
  /** The kind of an operand that is not written with `name()`. */
  kindOf(slot: Slot, isLast: boolean): SlotKind;
  /** For a field that chooses a custom register: what their names start with. */
  prefixOf(field: string): string | undefined;
}

export function readAssemblyText(text: string, encoding: Encoding, rules: OperandRules): SyntaxPart[] {
  const pieces = text.split(/\{(.*?)\}/);
  // Letters directly before an operand are part of it, as in `v{vd}`.
  const prefixAt = (index: number): string | undefined =>
    index < pieces.length - 1 ? /[A-Za-z_]+$/.exec(pieces[index])?.[0] : undefined;
  return pieces.flatMap<SyntaxPart>((piece, index) => {
    if (index % 2 === 0) return literalsOf(piece.slice(0, piece.length - (prefixAt(index)?.length ?? 0)).toLowerCase());
    try {
      return readOperand(piece, prefixAt(index - 1)?.toLowerCase(), index === pieces.length - 2, encoding, rules);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`{${piece}} in the assembly text: ${error.reason}`) : error;
    }
  });
}

function readOperand(
  text: string,
  written: string | undefined,
  isLast: boolean,
  encoding: Encoding,
  rules: OperandRules,
): Slot {
  const [source, format] = text.split(/:(?=#?\d*[xXd]$)/);
  const tokens = new Tokens(tokenize(source, ''));
  const node = parseExpression(tokens);
  if (tokens.current.kind !== 'end') throw tokens.expected('"}"');
  const isName = node.kind === 'call' && (node.name === 'name' || node.name === 'fname') && node.arguments.length === 1;
  const fields = encoding.fields.filter(({ name }) => source.match(/\w+/g)?.includes(name));
  // An operand that several fields go into is a number, whatever each is by itself.
  const name = fields.length > 1 ? 'imm' : (fields.at(0)?.name ?? source);
  const mask = fields.reduce((all, field) => all | maskOf(field), 0);
  const head = { name, kind: 'number' as const, isHex: /x$/i.test(format ?? ''), mask };
  const slot = slotOf(head, (word) => rules.evaluate(isName ? node.arguments[0] : node, word));
  const prefix = written ?? (isName ? rules.prefixOf(name) : undefined);
  const isFloat = isName && node.name === 'fname';
  if (isFloat && !written && prefix === 'f' && slot.least >= 0 && slot.greatest <= 31)
    return { ...slot, kind: 'float' };
  if (prefix !== undefined) return { ...slot, kind: 'named', prefix };
  if (isName && (slot.least < 0 || slot.greatest > 31))
    throw new InputError('this can be outside the registers 0 to 31');
  return { ...slot, kind: isName ? (isFloat ? 'float' : 'register') : rules.kindOf(slot, isLast) };
}
