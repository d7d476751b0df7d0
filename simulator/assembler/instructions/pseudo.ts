/**
 * The pseudo-instructions of GNU as, RARS and Venus. In a row's syntax, a name that starts with `r` is a register,
 * `label` and `symbol` are addresses, and the others are numbers. The first row that fits is taken.
 */

import { lowerPart, normalised, type Operand } from './encoder';

/** What a row asks of its last operand that is no register, or else of its last, and of the options. */
export type Condition = (
  value: Operand,
  options: { isPositionIndependent: boolean },
  operands: readonly Operand[],
) => boolean;

export interface Pseudo {
  readonly syntax: string;
  /** Instructions, divided by `;`. */
  readonly expansion: string;
  readonly meaning: string;
  readonly when?: Condition;
  /** Each of several instructions is compressed as if it had been written out. */
  readonly compressesParts?: boolean;
}

const constantThat =
  (holds: (value: bigint) => boolean): Condition =>
  ({ value, relocation }) =>
    typeof value === 'bigint' && !relocation && holds(value);

const isConstant = constantThat(() => true);
const isSmall = constantThat((value) => normalised(BigInt.asUintN(32, value)) === lowerPart(value));
const isUpper: Condition = (value, options, operands) =>
  operands[0].value !== 0 && constantThat((constant) => lowerPart(constant) === 0)(value, options, operands);
const hasZeroLast: Condition = ({ value }) => value === 0;
const isRelocated: Condition = ({ relocation }) => relocation !== undefined;
const isPositionIndependent: Condition = (_, options) => options.isPositionIndependent;

function row(syntax: string, expansion: string, meaning: string, when?: Condition, compressesParts?: boolean): Pseudo {
  return { syntax, expansion, meaning, when, compressesParts };
}

function loadConstant(mnemonic: string, name: string, meaning: string, whenLarge?: Condition): Pseudo[] {
  const syntax = `${mnemonic} rd, ${name}`;
  return [
    row(syntax, `addi rd, zero, %lo(${name})`, meaning, isSmall, mnemonic !== 'li'),
    row(syntax, `lui rd, %hi(${name})`, meaning, isUpper, true),
    row(syntax, `lui rd, %hi(${name}); addi rd, rd, %lo(${name})`, meaning, whenLarge, true),
  ];
}

function access(mnemonic: string, data: string, base: string): Pseudo[] {
  const syntax = `${mnemonic} ${data}, symbol${base === data ? '' : `, ${base}`}`;
  const meaning =
    base === data ? 'Loads from an address.' : `Stores to an address, with ${base} as a scratch register.`;
  return [
    row(syntax, `${mnemonic} ${data}, symbol(zero)`, meaning, isSmall),
    row(syntax, `lui ${base}, %hi(symbol); ${mnemonic} ${data}, %lo(symbol)(${base})`, meaning, isConstant),
    row(syntax, `auipc ${base}, %pcrel_hi(symbol); ${mnemonic} ${data}, %pair_lo(symbol)(${base})`, meaning),
  ];
}

const LOAD_ADDRESS = 'Loads the address of a symbol.';
const ADDRESS = 'auipc rd, %pcrel_hi(symbol); addi rd, rd, %pair_lo(symbol)';
const FROM_TABLE = 'auipc rd, %got_pcrel_hi(symbol); lw rd, %pair_lo(symbol)(rd)';
const farJump = (link: string, scratch: string): string =>
  `auipc ${scratch}, %pcrel_hi(symbol); jalr ${link}, %pair_lo(symbol)(${scratch})`;

const WITH_IMMEDIATE = {
  add: 'addi',
  and: 'andi',
  or: 'ori',
  xor: 'xori',
  sll: 'slli',
  srl: 'srli',
  sra: 'srai',
  slt: 'slti',
  sltu: 'sltiu',
  ror: 'rori',
  bclr: 'bclri',
  bext: 'bexti',
  binv: 'binvi',
  bset: 'bseti',
};
const CSR_VERBS = { w: 'Writes', s: 'Sets bits of', c: 'Clears bits of' };

export const PSEUDO_INSTRUCTIONS: readonly Pseudo[] = [
  row('nop', 'addi zero, zero, 0', 'Does nothing.'),
  row('li rd, imm', 'addi rd, zero, imm', 'Loads a constant.', isRelocated),
  ...loadConstant('li', 'imm', 'Loads a constant.'),
  ...loadConstant('la', 'symbol', LOAD_ADDRESS, isConstant),
  row('la rd, symbol', FROM_TABLE, LOAD_ADDRESS, isPositionIndependent),
  row('la rd, symbol', ADDRESS, LOAD_ADDRESS),
  ...loadConstant('lla', 'symbol', LOAD_ADDRESS, isConstant),
  row('lla rd, symbol', ADDRESS, LOAD_ADDRESS),
  row('lga rd, symbol', FROM_TABLE, 'Loads the address of a symbol from the global offset table.'),
  row('la.tls.ie rd, symbol', FROM_TABLE.replace('got', 'tls_ie'), "Loads a thread-local symbol's offset from tp."),
  row('la.tls.gd rd, symbol', ADDRESS.replace('%', '%tls_gd_'), 'Loads the argument of __tls_get_addr for a symbol.'),
  row('mv rd, rs', 'addi rd, rs, 0', 'Copies a register.'),
  row('move rd, rs', 'addi rd, rs, 0', 'Copies a register.'),
  row('not rd, rs', 'xori rd, rs, -1', 'Flips every bit.'),
  row('neg rd, rs', 'sub rd, zero, rs', 'Negates.'),
  row('zext.b rd, rs', 'andi rd, rs, 255', 'Keeps the low byte.'),
  row('zext.h rd, rs', 'slli rd, rs, 16; srli rd, rd, 16', 'Keeps the low 16 bits.', undefined, true),
  row('sext.b rd, rs', 'slli rd, rs, 24; srai rd, rd, 24', 'Extends the sign of the low byte.', undefined, true),
  row('sext.h rd, rs', 'slli rd, rs, 16; srai rd, rd, 16', 'Extends the sign of the low 16 bits.', undefined, true),
  row('pack rd, rs1, rs2', 'zext.h rd, rs1', 'With zero as rs2, it is zext.h.', hasZeroLast),
  ...Object.entries(WITH_IMMEDIATE).map(([name, real]) =>
    row(`${name} rd, rs1, imm`, `${real} rd, rs1, imm`, `The same as ${real}.`),
  ),
  row('add rd, rs1, rs2, tprel', 'add rd, rs1, rs2', 'Adds tp, with a note for a linker that relaxes.', isRelocated),

  row('seqz rd, rs', 'sltiu rd, rs, 1', 'Sets rd to 1 if rs is zero, and otherwise to 0.'),
  row('snez rd, rs', 'sltu rd, zero, rs', 'Sets rd to 1 if rs is not zero, and otherwise to 0.'),
  row('sltz rd, rs', 'slt rd, rs, zero', 'Sets rd to 1 if rs is negative, and otherwise to 0.'),
  row('sgtz rd, rs', 'slt rd, zero, rs', 'Sets rd to 1 if rs is above zero, and otherwise to 0.'),
  row('seq rd, rs1, rs2', 'sub rd, rs1, rs2; sltiu rd, rd, 1', 'Sets rd to 1 if the two are equal. It is from Venus.'),
  row('sne rd, rs1, rs2', 'sub rd, rs1, rs2; sltu rd, zero, rd', 'Sets rd to 1 if the two differ. It is from Venus.'),
  ...['', 'u'].flatMap((u) => {
    const as = `as ${u ? 'unsigned' : 'signed'} numbers`;
    return [
      row(`sgt${u} rd, rs1, rs2`, `slt${u} rd, rs2, rs1`, `Sets rd to 1 if rs1 is greater than rs2, ${as}.`),
      row(
        `sge${u} rd, rs1, rs2`,
        `slt${u} rd, rs1, rs2; xori rd, rd, 1`,
        `Sets rd to 1 if rs1 is at least rs2, ${as}. It is from Venus.`,
      ),
      row(
        `sle${u} rd, rs1, rs2`,
        `slt${u} rd, rs2, rs1; xori rd, rd, 1`,
        `Sets rd to 1 if rs1 is at most rs2, ${as}. It is from Venus.`,
      ),
      row(`bgt${u} rs1, rs2, label`, `blt${u} rs2, rs1, label`, `Branches if rs1 is greater than rs2, ${as}.`),
      row(`ble${u} rs1, rs2, label`, `bge${u} rs2, rs1, label`, `Branches if rs1 is less than or equal to rs2, ${as}.`),
    ];
  }),
  row('beqz rs, label', 'beq rs, zero, label', 'Branches if rs is zero.'),
  row('bnez rs, label', 'bne rs, zero, label', 'Branches if rs is not zero.'),
  row('bltz rs, label', 'blt rs, zero, label', 'Branches if rs is negative.'),
  row('bgez rs, label', 'bge rs, zero, label', 'Branches if rs is zero or above.'),
  row('blez rs, label', 'bge zero, rs, label', 'Branches if rs is zero or below.'),
  row('bgtz rs, label', 'blt zero, rs, label', 'Branches if rs is above zero.'),

  row('j label', 'jal zero, label', 'Jumps.'),
  row('b label', 'jal zero, label', 'Jumps. It is from RARS.'),
  row('jal label', 'jal ra, label', 'Calls a function within 1 MiB.'),
  row('jr rs', 'jalr zero, 0(rs)', 'Jumps to the address in rs.'),
  row('jr offset(rs)', 'jalr zero, offset(rs)', 'Jumps to rs plus an offset.'),
  row('jr rs, offset', 'jalr zero, offset(rs)', 'Jumps to rs plus an offset.'),
  row('jalr rs', 'jalr ra, 0(rs)', 'Calls the function whose address is in rs.'),
  row('jalr offset(rs)', 'jalr ra, offset(rs)', 'Calls rs plus an offset.'),
  row('jalr rs, offset', 'jalr ra, offset(rs)', 'Calls rs plus an offset.'),
  row('jalr rd, rs', 'jalr rd, 0(rs)', 'Jumps to rs, and leaves the return address in rd.'),
  row('jalr rd, rs, offset', 'jalr rd, offset(rs)', 'Jumps to rs plus an offset, and leaves the return address in rd.'),
  row('ret', 'jalr zero, 0(ra)', 'Returns from a function.'),
  row('call symbol', farJump('ra', 'ra'), 'Calls a function at any address.'),
  row('call rd, symbol', farJump('rd', 't1'), 'Calls a function, with the return address in rd. It changes t1.'),
  row('tail symbol', farJump('zero', 't1'), "Jumps to a function, which returns to this one's caller. It changes t1."),
  row('jump symbol, rt', farJump('zero', 'rt'), 'Jumps to any address, with rt as a scratch register.'),

  ...['lb', 'lbu', 'lh', 'lhu', 'lw'].flatMap((mnemonic) => access(mnemonic, 'rd', 'rd')),
  ...['sb', 'sh', 'sw'].flatMap((mnemonic) => access(mnemonic, 'rs', 'rt')),

  row('csrr rd, csr', 'csrrs rd, csr, zero', 'Reads a CSR.'),
  ...Object.entries(CSR_VERBS).flatMap(([letter, verb]) => [
    row(`csr${letter} csr, rs`, `csrr${letter} zero, csr, rs`, `${verb} a CSR.`),
    row(`csr${letter} rs, csr`, `csrr${letter} zero, csr, rs`, `${verb} a CSR. This order is that of RARS.`),
    row(`csr${letter} csr, uimm`, `csrr${letter}i zero, csr, uimm`, `${verb} a CSR, from a 5-bit immediate.`),
    row(`csr${letter}i csr, uimm`, `csrr${letter}i zero, csr, uimm`, `${verb} a CSR, from a 5-bit immediate.`),
    row(`csrr${letter} rd, csr, uimm`, `csrr${letter}i rd, csr, uimm`, `The same as csrr${letter}i.`),
  ]),
  ...['cycle', 'time', 'instret'].flatMap((counter) => [
    row(`rd${counter} rd`, `csrrs rd, ${counter}, zero`, `Reads the low half of the ${counter} counter.`),
    row(`rd${counter}h rd`, `csrrs rd, ${counter}h, zero`, `Reads the high half of the ${counter} counter.`),
  ]),

  row('fence', 'fence iorw, iorw', 'Orders all accesses before it ahead of all after it.'),
  row('fence.tso', '.insn.i 15, 0, zero, zero, -1997', 'Orders all accesses but earlier stores with later loads.'),
  row('pause', '.insn.i 15, 0, zero, zero, 16', 'Hints that this is a waiting loop.'),
  row('scall', 'ecall', 'The earlier name of ecall.'),
  row('sbreak', 'ebreak', 'The earlier name of ebreak.'),
  row('unimp', 'csrrw zero, cycle, zero', 'Traps as an illegal instruction.'),
  row('c.unimp', '.insn.ciw 0, 0, s0, 0', 'Traps as an illegal instruction.'),
  row('c.nop', 'c.addi zero, 0', 'Does nothing.'),
  row('c.nop imm', 'c.addi zero, imm', 'A hint, which does nothing.'),
  ...['c.slli', 'c.srli', 'c.srai'].map((shift) =>
    row(`${shift}64 rd`, `${shift} rd, 0`, 'A hint, which does nothing.'),
  ),
  // No core has supervisor mode, but start-up code that looks for it has to assemble.
  row('sret', '.insn.i 115, 0, zero, zero, 258', 'Returns from a supervisor trap.'),
  row('sfence.vma', '.insn.r 115, 0, 9, zero, zero, zero', 'Forgets cached address translations.'),
  row('sfence.vma rs1', '.insn.r 115, 0, 9, zero, rs1, zero', 'Forgets the cached translations of an address.'),
  row(
    'sfence.vma rs1, rs2',
    '.insn.r 115, 0, 9, zero, rs1, rs2',
    'Forgets the cached translations of an address in one address space.',
  ),
];
