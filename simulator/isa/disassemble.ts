/** Writes an instruction in GNU syntax, from the `assembly` text of its description. */

import { wrapAddress } from '../support/address';
import { hex } from '../support/format';
import type { Instruction } from './instruction';
import {
  formatOperands,
  isExactConversion,
  isSlot,
  orderingsOf,
  REGISTER_LISTS,
  ROUNDING_MODES,
  type Slot,
  usualRoundingOf,
} from './operands';
import { ABI_NAMES, FLOAT_NAMES } from './register-names';

export interface Decoded {
  readonly definition: Instruction | undefined;
  readonly word: number;
  readonly size: number;
  readonly address: number;
}

export interface Naming {
  /** By default 32. */
  readonly xlen?: number;
  /** How to write the target of a jump or a branch. */
  target(address: number): string;
  csr(number: number): string | undefined;
}

/** The pseudo-instructions that a reader expects to see. Each stands for exactly one instruction. */
const ALIASES: readonly [RegExp, string][] = [
  [/^addi zero, zero, 0$/, 'nop'],
  [/^c\.addi zero, 0$/, 'c.nop'],
  [/^(c\.s[lr][la]i) (\w+), 0$/, '$0164 $2'],
  [/^addi (\w+), zero, (.+)$/, 'li $1, $2'],
  [/^addi (\w+), (\w+), 0$/, 'mv $1, $2'],
  [/^addiw (\w+), (\w+), 0$/, 'sext.w $1, $2'],
  [/^fsgnj\.([sd]) (\w+), (\w+), \3$/, 'fmv.$1 $2, $3'],
  [/^fsgnjn\.([sd]) (\w+), (\w+), \3$/, 'fneg.$1 $2, $3'],
  [/^fsgnjx\.([sd]) (\w+), (\w+), \3$/, 'fabs.$1 $2, $3'],
  [/^sfence\.vma zero, zero$/, 'sfence.vma'],
  [/^(sfence\.vma \w+), zero$/, '$1'],
  [/^jalr zero, 0\(ra\)$/, 'ret'],
  [/^jalr zero, 0\((\w+)\)$/, 'jr $1'],
  [/^jal zero, /, 'j '],
  [/^(beq|bne) (\w+), zero, /, '$1z $2, '],
  [/^csrrs (\w+), (\w+), zero$/, 'csrr $1, $2'],
  [/^csrr([wsc]i?) zero, /, 'csr$1 '],
];

/** What an assembler has no way to write, such as a reserved field that is set, comes out as data. */
export function disassemble({ definition, word, size, address }: Decoded, naming: Naming, usesAliases = true): string {
  const asData = `.${size === 2 ? '2byte' : 'word'} ${hex(word >>> 0, 2 * size)}`;
  if (!definition) return asData;
  const { syntax, mnemonic, encoding } = definition;
  const slots = syntax.filter(isSlot);
  const written = slots.reduce((bits, { mask }) => bits | (word & mask), encoding.value);
  const [suffix] = orderingsOf(encoding).find(([, bits]) => (written | bits) === (word | 0)) ?? [];
  if (suffix === undefined || slots.some((slot) => slot.kind === 'ordering' && slot.read(word) === 0)) return asData;
  const mode = slots.find(({ kind }) => kind === 'rounding')?.read(word);
  const isUsualMode = mode === usualRoundingOf(mnemonic);
  if (mode !== undefined && !isUsualMode && (!ROUNDING_MODES[mode] || isExactConversion(mnemonic))) return asData;
  const operands = formatOperands(isUsualMode ? syntax.slice(0, -2) : syntax, (slot) =>
    operandText(slot, slot.read(word), address, naming),
  );
  const text = `${mnemonic}${suffix} ${operands}`.trimEnd();
  const alias = usesAliases && ALIASES.find(([pattern]) => pattern.test(text));
  return alias ? text.replace(...alias) : text;
}

function operandText({ kind, isHex, prefix }: Slot, value: number, address: number, naming: Naming): string {
  switch (kind) {
    case 'register':
      return ABI_NAMES[value];
    case 'float':
      return FLOAT_NAMES[value];
    case 'rounding':
      return ROUNDING_MODES[value] ?? String(value);
    case 'named':
      return `${prefix}${value}`;
    case 'target':
      return naming.target(wrapAddress(address + value, naming.xlen ?? 32));
    case 'csr':
      return naming.csr(value) ?? hex(value, 3);
    case 'list':
      return REGISTER_LISTS.get(value) ?? String(value);
    case 'ordering':
      return [...'iorw'].filter((_, bit) => value & (8 >> bit)).join('');
    default:
      return isHex && value >= 0 ? hex(value, 1) : String(value);
  }
}
