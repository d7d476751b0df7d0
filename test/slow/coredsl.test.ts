import { describe, expect, test } from 'vitest';
import { InputError } from '../../simulator';
import { rootsOf, specialise } from '../../simulator/ir/behaviour';
import { countUses } from '../../simulator/ir/expression';
import { extend } from '../../simulator/isa/custom/extend';
import { buildStandardSet } from '../../simulator/isa/instruction-set';
import { seeded, seeds } from '../support/random';
import { ENGINES, runAssembly } from '../support/run';

const ISA = 'rv32imac_zicsr_zifencei_sm';
/** The custom instruction with rd = a0, rs1 = a1 and rs2 = a2. */
const CUSTOM = `.word ${0x0b | (10 << 7) | (11 << 15) | (12 << 20)}`;

function describeCustom(behaviour, sections = '', warn = undefined) {
  const text = `import "../somewhere/RISCVBase.core_desc"
InstructionSet Mine extends RISCVBase { ${sections} instructions { MINE {
encoding: 7'b0 :: rs2[4:0] :: rs1[4:0] :: 3'b000 :: rd[4:0] :: 7'b0001011; behavior: {
${behaviour}
} } } }`;
  const description = { file: 'mine.core_desc', text };
  const { problems } = extend(ISA, [description]);
  for (const { severity, reason, place } of problems) {
    if (severity === 'error') throw new InputError(reason, place);
    warn?.(reason, place);
  }
  return { set: description };
}

const runWith = (description, source, options) => runAssembly(source, { ...options, extensions: [description] });

/** Runs the instruction in a loop, so that the last time is translated. */
function resultOf(set, [a, b], options) {
  const source = `li s0, 8; loop: li a0, 0; li a1, ${a | 0}; li a2, ${b | 0}; ${CUSTOM}; addi s0, s0, -1; bnez s0, loop; ebreak`;
  const { stop, registers } = runWith(set, source, options);
  expect(stop.reason).toBe('ebreak');
  return registers.a0;
}

describe('the standard descriptions', () => {
  const warnings = [];
  const { instructions } = buildStandardSet(ISA, (reason, place) => warnings.push([reason, place])).set;

  test('lower with no warning, and need nothing wider than 32 bits', () => {
    const wide = instructions.filter(({ behaviour }) =>
      [...countUses(rootsOf(behaviour)).keys()].some(({ width }) => width > 32),
    );
    expect([wide.map(({ name }) => name), warnings]).toEqual([[], []]);
    expect(instructions).toHaveLength(40 + 8 + 11 + 26 + 6 + 1 + 2);
  });

  test('give one 32-bit addition for add, and nothing when rd is zero', () => {
    const add = instructions.find(({ name }) => name === 'ADD');
    const writesOf = (word) => specialise(add.behaviour, add.fieldsOf(word), 0).writes;
    const operand = { kind: 'register', width: 32 };
    expect(writesOf(0x00c58533)).toMatchObject([
      { value: { operator: 'add', width: 32, left: operand, right: operand } },
    ]);
    expect(writesOf(0x00c58033)).toEqual([]);
  });
});

describe.each(ENGINES)('a behaviour in %s', (_, options) => {
  const FUNCTIONS = `architectural_state { register unsigned<40> ACC[2] = {0, 5}; const unsigned<8> TABLE[3] = {7, 8, 9}; }
    functions { unsigned<32> larger(unsigned<32> a, unsigned<32> b) { if (a > b) return a; return b; } }`;

  test.each([
    ['X[rd] = (X[rs1] + X[rs2])[32:1];', [0xffffffff, 3], 0x80000001],
    ["X[rd] = X[rs1][7:0] :: X[rs2][15:8] :: 16'hbeef;", [0x12, 0x3400], 0x1234beef],
    ['X[rd] = X[rs1]; X[rd][11:4] = X[rs2][7:0]; X[rd] += 1;', [0xffff, 0x12], 0xf130],
    ['X[rd] = larger(X[rs1], X[rs2]);', [3, 9], 9],
    ['for (int i = 0; i < 32; i++) if (X[rs1][i]) X[rd]++;', [0xf0f1, 0], 9],
    ['int n = 0; for (int i = 31; i >= 0; i--) { if (X[rs1][i]) break; n++; } X[rd] = (unsigned)n;', [0x400, 0], 21],
    ['int i = 0; do { i++; if (i == 2) continue; X[rd] += i; } while (i < 4);', [0, 0], 8],
    ['switch (X[rs1]) { case 1: X[rd] += 1; case 2: X[rd] += 2; break; default: X[rd] = 9; }', [1, 0], 3],
    ['switch (X[rs1]) { case 1: X[rd] += 1; case 2: X[rd] += 2; break; default: X[rd] = 9; }', [5, 0], 9],
    ['X[rd] = TABLE[X[rs1]];', [2, 0], 9],
    ["ACC[X[rs1][0]] += X[rs2] :: 8'h0; X[rd] = ACC[1][39:8];", [1, 0x10000001], 0x80000008],
    [
      'MEM[X[rs1] + 7:X[rs1]] = X[rs2] :: X[rs1]; X[rd] = MEM[X[rs1] + 5:X[rs1] + 2];',
      [0x80010000, 0x1234],
      0x12348001,
    ],
    ['X[rd] = (((unsigned<128>)X[rs1] << 90) / X[rs2])[95:64];', [3, 2], 0x6000000],
  ])('%s', (behaviour, operands, expected) => {
    expect(resultOf(describeCustom(behaviour, FUNCTIONS).set, operands, options)).toBe(expected);
  });

  test('leaves no effect when its last store faults', () => {
    const { set } = describeCustom('X[rd] += 1; MEM[X[rs1] + 3:X[rs1]] = X[rd]; MEM[X[rs2] + 3:X[rs2]] = X[rd];');
    const { stop, registers, machine } = runWith(
      set,
      `li a1, 0x80010000; li a2, 0x87ffffc0; loop: ${CUSTOM}; addi a2, a2, 4; j loop`,
      options,
    );
    expect(stop.trap).toEqual({ isInterrupt: false, code: 7, value: 0x88000000 });
    expect([registers.a0, machine.readMemory(0x80010000, 1)[0]]).toEqual([16, 16]);
  });

  test.each(seeds(60))('gives the value of random expression %i that exact arithmetic gives', (seed) => {
    const { word, below, pick } = seeded(seed);
    const operands = [pick([word(), 0x80000000, 0]), pick([word(), 0xffffffff, below(40)])];
    // Each node has its exact value and a cast to a known type, so this needs no knowledge of how types grow.
    const node = (depth) => {
      const [width, signed] = [pick([1, 5, 8, 16, 31, 32, 32, 33, 48, 64]), below(2) === 0];
      const cast = (text, value) => ({
        text: `((${signed ? 'signed' : 'unsigned'}<${width}>)(${text}))`,
        value: signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value),
      });
      if (depth === 0) {
        const constant = below(300);
        return pick([
          cast('X[rs1]', BigInt(operands[0])),
          cast('X[rs2]', BigInt(operands[1])),
          cast(`${constant}`, BigInt(constant)),
        ]);
      }
      const [{ text: a, value: x }, { text: b, value: y }] = [node(depth - 1), node(depth - 1)];
      const by = BigInt.asUintN(6, y);
      return pick([
        cast(`${a} + ${b}`, x + y),
        cast(`${a} - ${b}`, x - y),
        cast(`${a} * ${b}`, x * y),
        cast(`(${a} * ${b}) >> 32`, (x * y) >> 32n),
        cast(`${b} == 0 ? 0 : ${a} / ${b}`, y === 0n ? 0n : x / y),
        cast(`${b} == 0 ? 0 : ${a} % ${b}`, y === 0n ? 0n : x % y),
        cast(`${a} >> (unsigned<6>)${b}`, x >> by),
        cast(`${cast(a, x).text} << (unsigned<6>)${b}`, x << by),
        cast(`${a} < ${b} ? -${a} : ${b}`, x < y ? -x : y),
        cast(`${a} >= ${b} || !${a}`, BigInt(x >= y || x === 0n)),
        cast(`~${cast(a, x).text} ^ ${cast(b, y).text}`, ~x ^ y),
      ]);
    };
    const parts = [node(2), node(2), node(3), node(3)];
    const { set } = describeCustom(parts.map(({ text }) => `X[rd] += (unsigned<32>)${text};`).join('\n'));
    expect(resultOf(set, operands, options)).toBe(
      Number(
        BigInt.asUintN(
          32,
          parts.reduce((sum, { value }) => sum + value, 0n),
        ),
      ),
    );
  });
});

describe('a faulty description', () => {
  test.each([
    ['X[rd] = X[rs1] +;', '4:17: expected an expression, found ";"'],
    ['X[rd] = missing;', '4:9: "missing" is not declared'],
    ['rd = 1;', '4:1: this cannot be assigned to'],
    ['X[rd] = X[rs1][40:9];', '4:9: these bits are outside a value of 32 bits'],
    ['X[rd] = X[rs1][rs2:0];', '4:9: a range needs a fixed size'],
    ["X[rd] = 4'd16;", "4:9: 4'd16 does not fit in 4 bits"],
    ['while (true) X[rd] += 1;', '4:1: this loop never ends'],
    ['unsigned<99999> wide;', '4:1: a width of 99999 bits is outside the range 1 to 4096'],
    ['spawn { }', '4:1: spawn blocks are not supported'],
    ['/* open', '4:1: this comment is never closed'],
    [`X[rd] = ${'('.repeat(5000)};`, 'nested more than 200 levels deep'],
  ])('%#: gets an error with its place', (behaviour, message) =>
    expect(() => describeCustom(behaviour)).toThrow(message),
  );

  test('gets a warning for narrowing without a cast', () => {
    const warnings = [];
    describeCustom('X[rd] = X[rs1] + X[rs2];', '', (reason, { line }) => warnings.push([line, reason]));
    expect(warnings).toEqual([[4, 'unsigned<33> is narrowed to unsigned<32>; write the cast (unsigned<32>)']]);
  });
});
