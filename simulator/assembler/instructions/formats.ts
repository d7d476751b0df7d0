/** The formats of `.insn`, which writes an instruction that the assembler does not know field by field. */

import { bitsSlot, type Slot, type SyntaxPart } from '../../isa/operands';

/** `name=high:low` is a plain field. `lw.1` is operand 1 of `lw`, with its encoding. */
const OPCODE = 'opcode=6:0';
const FUNCT3 = 'funct3=14:12';
const COMPRESSED = 'opcode=1:0 , funct3=15:13';
const R4 = `${OPCODE} , ${FUNCT3} , funct2=26:25 , add.0 , add.1 , add.2 , rs3=31:27`;
const BRANCH = `${OPCODE} , ${FUNCT3} , beq.0 , beq.1 , beq.2`;
const JUMP = `${OPCODE} , jal.0 , jal.1`;

export const FORMATS: Readonly<Record<string, readonly string[]>> = {
  r: [`${OPCODE} , ${FUNCT3} , funct7=31:25 , add.0 , add.1 , add.2`, R4],
  r4: [R4],
  i: [`${OPCODE} , ${FUNCT3} , addi.0 , addi.1 , addi.2`, `${OPCODE} , ${FUNCT3} , lw.0 , lw.1 ( lw.2 )`],
  s: [`${OPCODE} , ${FUNCT3} , sw.0 , sw.1 ( sw.2 )`],
  b: [BRANCH],
  sb: [BRANCH],
  u: [`${OPCODE} , lui.0 , lui.1`],
  j: [JUMP],
  uj: [JUMP],
  cr: ['opcode=1:0 , funct4=15:12 , c.add.0 , c.add.1'],
  ci: [`${COMPRESSED} , c.addi.0 , c.addi.1`],
  ciw: [`${COMPRESSED} , c.lw.0 , imm=12:5`],
  css: [`${COMPRESSED} , c.swsp.0 , imm=12:7`],
  cl: [`${COMPRESSED} , c.lw.0 , imm=12:10=6:5 ( c.lw.2 )`],
  cs: [`${COMPRESSED} , c.sw.0 , imm=12:10=6:5 ( c.sw.2 )`],
  ca: ['opcode=1:0 , funct6=15:10 , funct2=6:5 , c.sub.0 , c.sub.1'],
  cb: [`${COMPRESSED} , c.beqz.0 , c.beqz.1`],
  cj: [`${COMPRESSED} , c.j.0`],
};

const MAJOR_OPCODES = `
  LOAD LOAD_FP CUSTOM_0 MISC_MEM OP_IMM AUIPC OP_IMM_32 - STORE STORE_FP CUSTOM_1 AMO OP LUI OP_32 -
  MADD MSUB NMSUB NMADD OP_FP OP_V CUSTOM_2 - BRANCH JALR - JAL SYSTEM - CUSTOM_3`;

export const OPCODE_NAMES: ReadonlyMap<string, number> = new Map([
  ...['C0', 'C1', 'C2'].map((name, quadrant) => [name, quadrant] as const),
  ...MAJOR_OPCODES.trim()
    .split(/\s+/)
    .flatMap((name, index) => (name === '-' ? [] : [[name, 4 * index + 3] as const])),
]);

/** `slotsOf` gives the operands of a standard instruction. */
export function formatSyntax(format: string, slotsOf: (mnemonic: string) => readonly Slot[]): SyntaxPart[] {
  return format.split(' ').map((part) => {
    const borrowed = /^(.+)\.(\d)$/.exec(part);
    if (borrowed) return slotsOf(borrowed[1])[Number(borrowed[2])];
    const [name, ...ranges] = part.split('=');
    if (ranges.length === 0) return part;
    return bitsSlot(
      name,
      name === 'rs3' ? 'register' : 'number',
      ranges.map((range) => range.split(':').map(Number)),
    );
  });
}
