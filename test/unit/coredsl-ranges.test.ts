import { expect, test } from 'vitest';
import { description, problemsIn, runCustom, translatedShare } from '../support/custom';

const STATE = 'register unsigned<8> R[4] = {1, 2, 3, 4}; register unsigned<8> V[1][4] = {1, 2, 3, 4};';

/** `a1` is 0x123456e0, `a2` is 8, and `a3` points to the bytes 1, 2, 3, 4. */
function resultOf(behaviour, options = {}) {
  const text = description({ OP: behaviour }, { state: STATE });
  const program = `li s0, ${options.profile ? 12_000 : 1}
    1: li a0, 0; li a1, 0x123456e0; li a2, 8; la a3, bytes; li t0, 0x04030201; sw t0, 0(a3)
    op a0, a1, a2; addi s0, s0, -1; bnez s0, 1b
    .data; bytes: .word 0`;
  expect(problemsIn(text)).toEqual([]);
  const { registers, machine } = runCustom(text, program, options);
  if (options.profile) expect(translatedShare(machine)).toBeGreaterThan(0.5);
  return registers.a0 >>> 0;
}

test.each([
  ['X[rd] = X[rs1][0:7];', 7],
  ['X[rd] = X[rs1][0:31];', 0x076a2c48],
  ['X[rd] = X[rs1][4:8];', 0b01110],
  ['X[rd] = X[rs1][X[rs2]:X[rs2] + 7];', 0x6a],
  ['X[rd] = X[rs1][0:7][7:1] :: X[rs1][7:0][0:1];', 0b1100],
  ["X[rd][0:7] = 8'h03;", 0xc0],
  ["X[rd][X[rs2]:X[rs2] + 3] = 4'd1;", 0x800],
  ['X[rd] = X[rs1]; X[rd][0:7] += 1;', 0x12345610],
  ['for (int i = 0; i < 4; i++) X[rd][8 * i + 7:8 * i] = X[rs1][8 * i:8 * i + 7];', 0x482c6a07],
  ['X[rd] = MEM[X[13]:X[13] + 3];', 0x01020304],
  ['X[rd] = MEM[X[13] + 1:X[13] + 3];', 0x020304],
  ['MEM[X[13]:X[13] + 3] = X[rs1]; X[rd] = MEM[X[13] + 3:X[13]];', 0xe0563412],
  ['X[rd] = R[0:3];', 0x01020304],
  ["R[1:2] = 16'haabb; X[rd] = R[3:0];", 0x04bbaa01],
  ['X[rd] = V[0][1:3];', 0x020304],
  ['unsigned<4> high; unsigned<8> low; high :: low = X[rs1][11:0]; X[rd] = low :: high;', 0xe06],
  ["X[rd][0:3] :: X[rd][31:30] :: X[rd][8] = 7'b0001101;", 0x80000108],
])('%s gives %i, in both engines', (behaviour, expected) => {
  expect([resultOf(behaviour), resultOf(behaviour, { profile: true })]).toEqual([expected, expected]);
});

test('a behaviour that is run statement by statement reverses too', () => {
  expect(resultOf('unsigned<32> n = 0; while (n < X[rs2] * 100) n++; X[rd] = X[rs1][n / 100:n / 100 + 7];')).toBe(0x6a);
});

test('an ascending field lies in the word with its bits reversed', () => {
  const text = `InstructionSet A extends RV32I { instructions { OP {
    encoding: imm[0:11] :: 8'd0 :: rd[4:0] :: 7'b0001011; behavior: X[rd] = imm; } } }`;
  const { registers } = runCustom(text, '.word 0x8000050b\nop a1, 0x123');
  expect([registers.a0, registers.a1]).toEqual([1, 0x123]);
});

test.each([
  ['X[rd] = X[rs1][28:35];', 'these bits are outside a value of 32 bits'],
  ['X[rd] = X[rs1][0:X[rs2]];', 'a range needs a fixed size'],
  ["X[rd] :: 4'd0 = 1;", 'this cannot be assigned to'],
])('%s is refused', (behaviour, reason) => {
  expect(problemsIn(description({ OP: behaviour }))).toEqual([expect.stringContaining(`5 error: ${reason}`)]);
});
