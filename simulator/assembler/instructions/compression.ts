/**
 * The 16-bit instruction that GNU as chooses for each way of writing one. It goes by the spelling, so `ret` is
 * compressed and `jalr zero, 0(ra)` is not. Whether the operands fit is up to the description. `rd` is any register
 * but zero and `nzimm` any constant but zero, since those encodings are hints.
 */

export type Compression = readonly [operands: string, compressed: string];

const commutative = (name: string): Compression[] => [
  ['rd, rd, rs', `${name} rd, rs`],
  ['rd, rs, rd', `${name} rd, rs`],
];
const shift = (name: string): Compression[] => [['rd, rd, nzimm', `${name} rd, nzimm`]];

/** `data` is `rd` where `zero` cannot be loaded from the stack. */
const access = (name: string, data: string): Compression[] => [
  [`${data}, imm(sp)`, `c.${name}sp ${data}, imm`],
  [`${data}, imm(rt)`, `c.${name} ${data}, imm(rt)`],
];

const ADD_IMMEDIATE: Compression[] = [
  ['rd, sp, imm', 'c.addi4spn rd, imm'],
  ['rd, rd, nzimm', 'c.addi rd, nzimm'],
  ['sp, sp, imm', 'c.addi16sp imm'],
];
const AND_IMMEDIATE: Compression = ['rd, rd, imm', 'c.andi rd, imm'];
const ADD_TO_WORD: Compression = ['rd, rd, imm', 'c.addiw rd, imm'];
const MOVE: Compression = ['rd, rs', 'c.mv rd, rs'];

export const COMPRESSIONS: Readonly<Record<string, readonly Compression[]>> = {
  nop: [['', 'c.addi zero, 0']],
  unimp: [['', '.insn.ciw 0, 0, s0, 0']],
  ebreak: [['', 'c.ebreak']],
  sbreak: [['', 'c.ebreak']],
  li: [['rd, imm', 'c.li rd, imm']],
  lui: [['rd, imm', 'c.lui rd, imm']],
  mv: [MOVE],
  move: [MOVE],
  addi: [
    ...ADD_IMMEDIATE,
    ['zero, zero, 0', 'c.addi zero, 0'],
    ['rd, zero, imm', 'c.li rd, imm'],
    ['rd, rs, 0', 'c.mv rd, rs'],
  ],
  add: [...commutative('c.add'), ...ADD_IMMEDIATE, ['rd, zero, rs', 'c.mv rd, rs']],
  sub: [['rd, rd, rs', 'c.sub rd, rs']],
  andi: [AND_IMMEDIATE],
  and: [...commutative('c.and'), AND_IMMEDIATE],
  or: commutative('c.or'),
  xor: commutative('c.xor'),
  slli: shift('c.slli'),
  sll: shift('c.slli'),
  srli: shift('c.srli'),
  srl: shift('c.srli'),
  srai: shift('c.srai'),
  sra: shift('c.srai'),
  addiw: [ADD_TO_WORD],
  addw: [...commutative('c.addw'), ADD_TO_WORD],
  subw: [['rd, rd, rs', 'c.subw rd, rs']],
  'sext.w': [['rd, rd', 'c.addiw rd, 0']],
  lw: access('lw', 'rd'),
  ld: access('ld', 'rd'),
  ...Object.fromEntries(['sw', 'sd', 'flw', 'fsw', 'fld', 'fsd'].map((name) => [name, access(name, 'rs')])),
  ret: [['', 'c.jr ra']],
  jr: [['rd', 'c.jr rd']],
  jalr: [['rd', 'c.jalr rd']],
  j: [['label', 'c.j label']],
  beqz: [['rs, label', 'c.beqz rs, label']],
  bnez: [['rs, label', 'c.bnez rs, label']],
  beq: [['rs, zero, label', 'c.beqz rs, label']],
  bne: [['rs, zero, label', 'c.bnez rs, label']],
};
