/**
 * The pseudo-instructions of GNU as, RARS and Venus. In a row's syntax, a name that starts with `r` is a register,
 * one with `fr` a floating-point register, `label` and `symbol` are addresses, and the others are numbers.
 * The first row that fits is taken.
 */

import type { Options } from '../context';
import { constantExpansion } from './constants';
import { lowerPart, type Operand } from './encoder';

/** What a row asks of its last operand that is no register, or else of its last, and of the options. */
export type Condition = (value: Operand, options: Options, operands: readonly Operand[]) => boolean;

export interface Pseudo {
  readonly syntax: string;
  /** Instructions, divided by `;`. */
  readonly expansion: string;
  /** Gives the expansion, where that depends on a constant. `expansion` is then only typical. */
  readonly expand?: (operands: readonly Operand[]) => string;
  readonly meaning: string;
  readonly when?: Condition;
  /** Each of several instructions is compressed as if it had been written out. */
  readonly compressesParts?: boolean;
}

const constantThat =
  (holds: (value: bigint, xlen: number) => boolean): Condition =>
  ({ value, relocation }, { xlen }) =>
    typeof value === 'bigint' && !relocation && holds(value, xlen);

const isConstant = constantThat(() => true);
const isSmall = constantThat((value, xlen) => BigInt.asIntN(xlen, value) === BigInt(lowerPart(value)));
const isUpper: Condition = (value, options, operands) =>
  operands[0].value !== 0 && constantThat((constant) => lowerPart(constant) === 0)(value, options, operands);
const hasZeroLast: Condition = ({ value }) => value === 0;
const isRelocated: Condition = ({ relocation }) => relocation !== undefined;
const marksThreadAdd: Condition = ({ relocation }) => relocation === 'tprel_add';
const isPositionIndependent: Condition = (_, options) => options.isPositionIndependent;

function row(syntax: string, expansion: string, meaning: string, when?: Condition, compressesParts?: boolean): Pseudo {
  return { syntax, expansion, meaning, when, compressesParts };
}

const hasZba: Condition = (_, { extensions }) => extensions.has('zba');

function loadWideConstant(syntax: string, name: string, meaning: string): Pseudo {
  return {
    ...row(syntax, `lui rd, %hi(${name}); addiw rd, rd, %lo(${name})`, meaning, isConstant, true),
    expand: ([rd, { value }]) => constantExpansion(BigInt.asIntN(64, value as bigint), rd.value === 0).join('; '),
  };
}

function loadConstant(xlen: number, mnemonic: string, name: string, meaning: string, whenLarge?: Condition): Pseudo[] {
  const syntax = `${mnemonic} rd, ${name}`;
  if (xlen === 64 && mnemonic !== 'li') return [loadWideConstant(syntax, name, meaning)];
  return [
    row(syntax, `addi rd, zero, %lo(${name})`, meaning, isSmall, mnemonic !== 'li'),
    xlen === 64 ? loadWideConstant(syntax, name, meaning) : row(syntax, `lui rd, %hi(${name})`, meaning, isUpper, true),
    row(syntax, `lui rd, %hi(${name}); addi rd, rd, %lo(${name})`, meaning, whenLarge, true),
  ];
}

function access(mnemonic: string, data: string, base: string): Pseudo[] {
  const syntax = `${mnemonic} ${data}, symbol${base === data ? '' : `, ${base}`}`;
  const action = /^f?l/.test(mnemonic) ? 'Loads from an address' : 'Stores to an address';
  const meaning = base === data ? `${action}.` : `${action}, with ${base} as a scratch register.`;
  return [
    row(syntax, `${mnemonic} ${data}, symbol(zero)`, meaning, isSmall),
    row(syntax, `lui ${base}, %hi(symbol); ${mnemonic} ${data}, %lo(symbol)(${base})`, meaning, isConstant),
    row(syntax, `auipc ${base}, %pcrel_hi(symbol); ${mnemonic} ${data}, %pair_lo(symbol)(${base})`, meaning),
  ];
}

const LOAD_ADDRESS = 'Loads the address of a symbol.';
const ADDRESS = 'auipc rd, %pcrel_hi(symbol); addi rd, rd, %pair_lo(symbol)';
const fromTable = (xlen: number): string =>
  `auipc rd, %got_pcrel_hi(symbol); ${xlen === 64 ? 'ld' : 'lw'} rd, %pair_lo(symbol)(rd)`;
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
  addw: 'addiw',
  sllw: 'slliw',
  srlw: 'srliw',
  sraw: 'sraiw',
  rorw: 'roriw',
};
const CSR_VERBS = { w: 'Writes', s: 'Sets bits of', c: 'Clears bits of' };

/** The CSRs of floating point, by what follows `fr` and `fs` in a mnemonic. `sr` is the earlier name. */
const FLOAT_CSRS = { csr: 'fcsr', sr: 'fcsr', rm: 'frm', flags: 'fflags' };

const FLOATING_POINT: readonly Pseudo[] = [
  ...['flw', 'fld'].flatMap((mnemonic) => access(mnemonic, 'frd', 'rt')),
  ...['fsw', 'fsd'].flatMap((mnemonic) => access(mnemonic, 'frs', 'rt')),
  ...['s', 'd'].flatMap((format) => [
    row(`fmv.${format} frd, frs`, `fsgnj.${format} frd, frs, frs`, 'Copies a floating-point register.'),
    row(`fneg.${format} frd, frs`, `fsgnjn.${format} frd, frs, frs`, 'Flips the sign.'),
    row(`fabs.${format} frd, frs`, `fsgnjx.${format} frd, frs, frs`, 'Clears the sign.'),
    row(`fgt.${format} rd, frs1, frs2`, `flt.${format} rd, frs2, frs1`, 'Sets rd to 1 if frs1 is greater than frs2.'),
    row(`fge.${format} rd, frs1, frs2`, `fle.${format} rd, frs2, frs1`, 'Sets rd to 1 if frs1 is at least frs2.'),
  ]),
  row('fmv.x.s rd, frs', 'fmv.x.w rd, frs', 'The earlier name of fmv.x.w.'),
  row('fmv.s.x frd, rs', 'fmv.w.x frd, rs', 'The earlier name of fmv.w.x.'),
  ...Object.entries(FLOAT_CSRS).flatMap(([name, csr]) => [
    row(`fr${name} rd`, `csrrs rd, ${csr}, zero`, `Reads ${csr}.`),
    row(`fs${name} rs`, `csrrw zero, ${csr}, rs`, `Writes ${csr}.`),
    row(`fs${name} rd, rs`, `csrrw rd, ${csr}, rs`, `Writes ${csr}, and leaves its old value in rd.`),
  ]),
  ...['rm', 'flags'].flatMap((name) => [
    row(`fs${name}i uimm`, `csrrwi zero, f${name}, uimm`, `Writes a 5-bit immediate to f${name}.`),
    row(`fs${name}i rd, uimm`, `csrrwi rd, f${name}, uimm`, `Writes f${name}, and leaves its old value in rd.`),
  ]),
];

const ONLY_RV64: readonly Pseudo[] = [
  row('negw rd, rs', 'subw rd, zero, rs', 'Negates the low 32 bits, and extends the sign.'),
  row('sext.w rd, rs', 'addiw rd, rs, 0', 'Extends the sign of the low 32 bits.'),
  row('zext.w rd, rs', 'add.uw rd, rs, zero', 'Keeps the low 32 bits.', hasZba),
  extension('zext.w', 32, 'Keeps the low 32 bits.'),
];

/** Shifts the unwanted bits out at the top, and the others back. */
function extension(mnemonic: string, unwanted: number, meaning: string): Pseudo {
  const back = mnemonic.startsWith('s') ? 'srai' : 'srli';
  return row(`${mnemonic} rd, rs`, `slli rd, rs, ${unwanted}; ${back} rd, rd, ${unwanted}`, meaning, undefined, true);
}

/** A row counts only in an instruction set that has all that it expands to. */
export const pseudoInstructionsFor = (xlen: number): readonly Pseudo[] => [
  row('nop', 'addi zero, zero, 0', 'Does nothing.'),
  row('li rd, imm', 'addi rd, zero, imm', 'Loads a constant.', isRelocated),
  ...loadConstant(xlen, 'li', 'imm', 'Loads a constant.'),
  ...loadConstant(xlen, 'la', 'symbol', LOAD_ADDRESS, isConstant),
  row('la rd, symbol', fromTable(xlen), LOAD_ADDRESS, isPositionIndependent),
  row('la rd, symbol', ADDRESS, LOAD_ADDRESS),
  ...loadConstant(xlen, 'lla', 'symbol', LOAD_ADDRESS, isConstant),
  row('lla rd, symbol', ADDRESS, LOAD_ADDRESS),
  row('lga rd, symbol', fromTable(xlen), 'Loads the address of a symbol from the global offset table.'),
  row(
    'la.tls.ie rd, symbol',
    fromTable(xlen).replace('got', 'tls_ie'),
    "Loads a thread-local symbol's offset from tp.",
  ),
  row('la.tls.gd rd, symbol', ADDRESS.replace('%', '%tls_gd_'), 'Loads the argument of __tls_get_addr for a symbol.'),
  row('mv rd, rs', 'addi rd, rs, 0', 'Copies a register.'),
  row('move rd, rs', 'addi rd, rs, 0', 'Copies a register.'),
  row('not rd, rs', 'xori rd, rs, -1', 'Flips every bit.'),
  row('neg rd, rs', 'sub rd, zero, rs', 'Negates.'),
  row('zext.b rd, rs', 'andi rd, rs, 255', 'Keeps the low byte.'),
  extension('zext.h', xlen - 16, 'Keeps the low 16 bits.'),
  extension('sext.b', xlen - 8, 'Extends the sign of the low byte.'),
  extension('sext.h', xlen - 16, 'Extends the sign of the low 16 bits.'),
  row(
    `${xlen === 64 ? 'packw' : 'pack'} rd, rs1, rs2`,
    'zext.h rd, rs1',
    'With zero as rs2, it is zext.h.',
    hasZeroLast,
  ),
  ...Object.entries(WITH_IMMEDIATE).map(([name, real]) =>
    row(`${name} rd, rs1, imm`, `${real} rd, rs1, imm`, `The same as ${real}.`),
  ),
  row('add rd, rs1, rs2, tprel', 'add rd, rs1, rs2', 'Adds tp, with a note for a linker that relaxes.', marksThreadAdd),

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

  ...['lb', 'lbu', 'lh', 'lhu', 'lw', 'lwu', 'ld'].flatMap((mnemonic) => access(mnemonic, 'rd', 'rd')),
  ...['sb', 'sh', 'sw', 'sd'].flatMap((mnemonic) => access(mnemonic, 'rs', 'rt')),
  ...FLOATING_POINT,
  ...(xlen === 64 ? ONLY_RV64 : []),

  row('csrr rd, csr', 'csrrs rd, csr, zero', 'Reads a CSR.'),
  ...Object.entries(CSR_VERBS).flatMap(([letter, verb]) => [
    row(`csr${letter} csr, rs`, `csrr${letter} zero, csr, rs`, `${verb} a CSR.`),
    row(`csr${letter} rs, csr`, `csrr${letter} zero, csr, rs`, `${verb} a CSR. This order is that of RARS.`),
    row(`csr${letter} csr, uimm`, `csrr${letter}i zero, csr, uimm`, `${verb} a CSR, from a 5-bit immediate.`),
    row(`csr${letter}i csr, uimm`, `csrr${letter}i zero, csr, uimm`, `${verb} a CSR, from a 5-bit immediate.`),
    row(`csrr${letter} rd, csr, uimm`, `csrr${letter}i rd, csr, uimm`, `The same as csrr${letter}i.`),
  ]),
  ...['cycle', 'time', 'instret'].flatMap((counter) => [
    row(
      `rd${counter} rd`,
      `csrrs rd, ${counter}, zero`,
      `Reads ${xlen === 32 ? 'the low half of ' : ''}the ${counter} counter.`,
    ),
    ...(xlen === 32
      ? [row(`rd${counter}h rd`, `csrrs rd, ${counter}h, zero`, `Reads the high half of the ${counter} counter.`)]
      : []),
  ]),

  row('fence', 'fence iorw, iorw', 'Orders all accesses before it ahead of all after it.'),
  row('fence.tso', '.insn.i 15, 0, zero, zero, -1997', 'Orders all accesses but earlier stores with later loads.'),
  row('pause', '.insn.i 15, 0, zero, zero, 16', 'Hints that this is a waiting loop.'),
  row('dret', '.insn.i 115, 0, zero, zero, 1970', 'Leaves debug mode. No core here has that mode, so it traps.'),
  row('uret', '.insn.i 115, 0, zero, zero, 2', 'Returns from a user-mode trap. No core here has those, so it traps.'),
  row('hret', '.insn.i 115, 0, zero, zero, 514', 'From an early privileged specification. It traps.'),
  row('sfence.vm', '.insn.i 115, 0, zero, zero, 260', 'From an early privileged specification. It traps.'),
  row('sfence.vm rs1', '.insn.i 115, 0, zero, rs1, 260', 'From an early privileged specification. It traps.'),
  row('scall', 'ecall', 'The earlier name of ecall.'),
  row('sbreak', 'ebreak', 'The earlier name of ebreak.'),
  row('unimp', 'csrrw zero, cycle, zero', 'Traps as an illegal instruction.'),
  row('c.unimp', '.insn.ciw 0, 0, s0, 0', 'Traps as an illegal instruction.'),
  row('c.nop', 'c.addi zero, 0', 'Does nothing.'),
  row('c.nop imm', 'c.addi zero, imm', 'A hint, which does nothing.'),
  ...['c.slli', 'c.srli', 'c.srai'].map((shift) =>
    row(`${shift}64 rd`, `${shift} rd, 0`, 'A hint, which does nothing.'),
  ),
  row('sfence.vma', 'sfence.vma zero, zero', 'Forgets cached address translations.'),
  row('sfence.vma rs1', 'sfence.vma rs1, zero', 'Forgets the cached translations of an address.'),
];
