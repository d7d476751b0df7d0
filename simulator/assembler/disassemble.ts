/** Writes an instruction in GNU syntax, from the `assembly` text of its description. */

import type { Predecoded } from '../engine/predecoded';
import { hex } from '../support/format';

export interface Naming {
  /** How to write the target of a jump or a branch. */
  target(address: number): string;
  csr(number: number): string | undefined;
}

/** The pseudo-instructions that a reader expects to see. Each stands for exactly one instruction. */
const ALIASES: readonly [RegExp, string][] = [
  [/^addi zero, zero, 0$/, 'nop'],
  [/^c\.addi zero, 0$/, 'c.nop'],
  [/^addi (\w+), zero, (.+)$/, 'li $1, $2'],
  [/^addi (\w+), (\w+), 0$/, 'mv $1, $2'],
  [/^jalr zero, 0\(ra\)$/, 'ret'],
  [/^jalr zero, 0\((\w+)\)$/, 'jr $1'],
  [/^jal zero, /, 'j '],
  [/^(beq|bne) (\w+), zero, /, '$1z $2, '],
  [/^csrrs (\w+), (\w+), zero$/, 'csrr $1, $2'],
  [/^csrr([wsc]i?) zero, /, 'csr$1 '],
];

export function disassemble({ definition, word, size, address }: Predecoded, naming: Naming): string {
  const asData = `.${size === 2 ? '2byte' : 'word'} ${hex(word >>> 0, 2 * size)}`;
  if (!definition) return asData;
  const field = (name: string): number =>
    definition.fieldsOf(word)[definition.encoding.fields.findIndex((each) => each.name === name)] ?? 0;
  let { mnemonic } = definition;
  const operands = definition.operandsOf(word);
  if (definition.class === 'branch' || definition.class === 'jump') {
    operands.push(naming.target((address + Number(operands.pop())) >>> 0));
  }
  if (definition.class === 'csr') operands[1] = naming.csr(field('csr')) ?? hex(field('csr'), 3);
  if (definition.class === 'atomic' && (field('aq') || field('rl')))
    mnemonic += `.${field('aq') ? 'aq' : ''}${field('rl') ? 'rl' : ''}`;
  if (definition.class === 'fence') {
    // An assembler has no way to write the reserved fields, or an empty set.
    if (['fm', 'imm', 'rs1', 'rd'].some(field) || operands.includes('0')) return asData;
    operands.forEach((set, index) => {
      operands[index] = [...'iorw'].filter((_, bit) => Number(set) & (8 >> bit)).join('');
    });
  }
  const text = `${mnemonic} ${operands.join(', ')}`.trimEnd();
  const alias = ALIASES.find(([pattern]) => pattern.test(text));
  return alias ? text.replace(...alias) : text;
}
