/** `.reloc`, and the relocation types of a program that is linked statically (psABI, "Relocations"). */

import type { Relocation } from '../instructions/encoder';
import { parseExpression } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { spanOf } from '../source/tokens';
import type { RelocationType } from '../unit';
import { type Directive, directive, type Run } from './directive';

const operand = (mnemonic: string, relocation?: Relocation): RelocationType => ({
  kind: 'operand',
  fields: [[mnemonic, relocation]],
});

const CALL: RelocationType = {
  kind: 'operand',
  fields: [
    ['auipc', 'pcrel_hi'],
    ['jalr', 'pair_lo'],
  ],
};

type Row = readonly [name: string, RelocationType];

/** By their names after `R_RISCV_`. */
const TYPES = new Map<string, RelocationType>([
  // These are hints for a linker that relaxes or drops sections.
  ...['NONE', 'RELAX', 'TPREL_ADD', 'GNU_VTINHERIT', 'GNU_VTENTRY'].map((name): Row => [name, { kind: 'none' }]),
  ...[32, 64].map((bits): Row => [`${bits}`, { kind: 'set', bits }]),
  ...[6, 8, 16, 32].map((bits): Row => [`SET${bits}`, { kind: 'set', bits }]),
  ...[8, 16, 32, 64].map((bits): Row => [`ADD${bits}`, { kind: 'add', bits }]),
  ...[6, 8, 16, 32, 64].map((bits): Row => [`SUB${bits}`, { kind: 'subtract', bits }]),
  ...['32_PCREL', 'PLT32'].map((name): Row => [name, { kind: 'distance', bits: 32 }]),
  ...(['', 'pcrel_', 'tprel_'] as const).flatMap((prefix): Row[] => [
    [`${prefix.toUpperCase()}HI20`, operand('lui', `${prefix}hi`)],
    [`${prefix.toUpperCase()}LO12_I`, operand('addi', `${prefix}lo`)],
    [`${prefix.toUpperCase()}LO12_S`, operand('sw', `${prefix}lo`)],
  ]),
  ['BRANCH', operand('beq')],
  ['JAL', operand('jal')],
  ['RVC_BRANCH', operand('c.beqz')],
  ['RVC_JUMP', operand('c.j')],
  ['CALL', CALL],
  ['CALL_PLT', CALL],
]);

const relocation: Run = (context, cursor) => {
  const { section, reader } = context;
  const place = parseExpression(context, cursor);
  cursor.expect(',');
  const name = cursor.name('a relocation type, such as R_RISCV_32');
  const type = TYPES.get(/^(?:R_RISCV_|BFD_RELOC_(?=NONE$|32$|64$))(.+)/.exec(name.text.toUpperCase())?.[1] ?? '');
  if (!type)
    throw new Fault(`the relocation type ${quoted(name.text)} is not supported`, spanOf(name), { code: 'extension' });
  const first = cursor.accept(',') ? cursor.current : undefined;
  const value = first ? parseExpression(context, cursor) : 0n;
  const target = { value, relocation: undefined, first: first ?? name, last: cursor.previous };
  context.unit.relocations.push({ place, section, type, target, statement: cursor.tokens, site: reader.site });
};

export const RELOCATION_DIRECTIVES: readonly Directive[] = [
  directive(
    '.reloc',
    'place, type[, value]',
    'Has the linker put a value in the bytes at a place, as in ".reloc ., R_RISCV_32, symbol".',
    relocation,
  ),
];
