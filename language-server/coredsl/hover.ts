/** Hovers in a description: an instruction's bits, syntax and cycles, a declaration, or what an attribute means. */

import type { Hover } from 'vscode-languageserver';
import type { CustomInstruction } from '../../simulator/isa/custom/instruction';
import { formatOperands } from '../../simulator/isa/operands';
import { counted, hex } from '../../simulator/support/format';
import { describedAs, encodingTable } from '../features/instruction-help';
import { code, markdown, plain, rangeOf } from '../features/protocol';
import { ATTRIBUTES } from './completion';
import type { DescriptionDocument } from './document';

export function descriptionHover(document: DescriptionDocument, offset: number): Hover | undefined {
  const { source, extended } = document;
  const found = document.symbolAt(offset);
  const line = source.lineAt(offset);
  const [before, after] = [source.text.slice(source.lineStarts[line], offset), source.text.slice(offset, offset + 40)];
  const attribute = /\[\[\s*(\w*)$/.exec(before)?.[1].concat(/^\w*/.exec(after)?.[0] ?? '');
  if (attribute && Object.hasOwn(ATTRIBUTES, attribute)) return { contents: markdown(plain(ATTRIBUTES[attribute])) };

  const isEncoding = /^\s*encoding\b/.test(source.line(line));
  const instruction = extended.custom.findLast(({ place }) =>
    isEncoding ? document.holds(place) && (place.line ?? 0) <= line + 1 : place === found?.symbol.place,
  );
  if (instruction)
    return { contents: markdown(...explain(instruction, document)), range: found && rangeOf(found.span) };
  if (!found) return undefined;
  const csr = extended.set.customCsrs.find(
    ({ file }) => file.name === found.symbol.name && found.symbol.role === 'register',
  );
  const note = csr && `CSR \`${hex(csr.number, 3)}\`${csr.isReadOnly ? ', which CSR instructions can only read' : ''}.`;
  return { contents: markdown(code(found.symbol.detail, 'coredsl'), note), range: rangeOf(found.span) };
}

function explain(instruction: CustomInstruction, { extended }: DescriptionDocument): (string | false)[] {
  const { mnemonic, syntax, encoding, cost, isOpenEnded } = instruction;
  const { cycles, interval, varies } = cost;
  const time = varies ? 'Its cycles depend on its operands.' : `It takes ${counted(cycles, 'cycle')}`;
  const pipeline = varies ? '' : interval === undefined ? '.' : `, and another can start after ${interval}.`;
  return [
    code(`${mnemonic} ${formatOperands(syntax, ({ name }) => name)}`),
    plain(describedAs(instruction, extended.set).meaning),
    encodingTable(instruction, undefined),
    `It matches \`${hex(encoding.value >>> 0, 2 * encoding.size)}\` under the mask \`${hex(encoding.mask >>> 0, 2 * encoding.size)}\`. ${time}${pipeline}`,
    isOpenEnded && 'Its loops cannot be unrolled, so it is interpreted a statement at a time.',
  ];
}
