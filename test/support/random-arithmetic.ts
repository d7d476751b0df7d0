/**
 * Writes a program that puts awkward operands through random instructions, and prints each result with its flags. A line has
 * a letter for every four bits of one instruction's results.
 */

import { seeded, seeds } from './random';

const ROWS = 120;
const INSTRUCTIONS = 40;
const MODES = ['rne', 'rne', 'rne', 'dyn', 'dyn', 'dyn', 'rtz', 'rdn', 'rup', 'rmm'];
const FORMATS = { s: { exponent: 8n, fraction: 23n }, d: { exponent: 11n, fraction: 52n } };

function operandsOf({ word, below, pick }) {
  const bits = (count) => BigInt.asUintN(Number(count), (BigInt(word()) << 32n) | BigInt(word()));
  /** Long runs of ones and zeros are what makes ties and carries. */
  const patterned = (count) => {
    const run = () => (1n << BigInt(below(Number(count) + 1))) - 1n;
    return BigInt.asUintN(
      Number(count),
      pick([
        () => bits(count),
        () => bits(count),
        run,
        () => ~run(),
        () => run() ^ run(),
        () => 0n,
        () => bits(count) & ~run(),
      ])(),
    );
  };
  const float = (format) => {
    const { exponent, fraction } = FORMATS[format];
    const [bias, top] = [2 ** (Number(exponent) - 1) - 1, 2 ** Number(exponent) - 1];
    const near = (middle, spread) => Math.max(0, Math.min(top, middle + below(2 * spread + 1) - spread));
    const ordinary = [near(bias, 2), near(bias, 2), near(bias, 30), near(bias + 31, 2), near(bias + 63, 1)];
    const extreme = [
      0,
      top,
      near(0, 3),
      near(top, 3),
      near(bias >> 1, 3),
      near(bias - 126, 25),
      near(bias + 127, 2),
      below(top),
    ];
    const field = BigInt(pick(below(3) === 0 ? extreme : ordinary));
    const value = (((BigInt(below(2)) << exponent) | field) << fraction) | patterned(fraction);
    return format === 's' && below(30) > 0 ? value | (0xffffffffn << 32n) : value;
  };
  return {
    float,
    integer: () => pick([patterned(64n), patterned(32n), BigInt.asUintN(64, -patterned(32n)), BigInt(below(70))]),
  };
}

/** Each reads from fa0 to fa2 or from a0 and a1, and writes fa5 or a5. */
function floatInstruction({ pick }, format, xlen) {
  const mode = pick(MODES);
  const integer = pick(xlen === 64 ? ['w', 'wu', 'l', 'lu'] : ['w', 'wu']);
  const isExact = format === 'd' && integer.startsWith('w');
  const fused = `f${pick(['madd', 'msub', 'nmadd', 'nmsub'])}.${format} fa5, fa0, fa1, fa2, ${mode}`;
  const plain = `f${pick(['add', 'sub', 'mul', 'div'])}.${format} fa5, fa0, fa1, ${mode}`;
  return pick([
    ...[fused, fused, plain, plain, plain],
    // The addend cancels all but the low bits of the product.
    `fmul.${format} fa2, fa0, fa1; fsflags t2; fmsub.${format} fa5, fa0, fa1, fa2, ${mode}`,
    // These two are often exact.
    `fmul.${format} fa2, fa0, fa1; fsflags t2; fdiv.${format} fa5, fa2, fa1, ${mode}`,
    `fmul.${format} fa2, fa0, fa0; fsflags t2; fsqrt.${format} fa5, fa2, ${mode}`,
    `fsqrt.${format} fa5, fa0, ${mode}`,
    `f${pick(['min', 'max', 'sgnj', 'sgnjn', 'sgnjx'])}.${format} fa5, fa0, fa1`,
    `f${pick(['eq', 'lt', 'le'])}.${format} a5, fa0, ${pick(['fa1', 'fa0'])}`,
    pick([`fclass.${format} a5, fa0`, 'fmv.x.w a5, fa0', 'fmv.w.x fa5, a0']),
    `fcvt.${integer}.${format} a5, fa0, ${mode}`,
    `fcvt.${format}.${integer} fa5, a0${isExact ? '' : `, ${mode}`}`,
    format === 's' ? 'fcvt.d.s fa5, fa0' : `fcvt.s.d fa5, fa0, ${mode}`,
  ]);
}

function wideInstruction({ pick, below }) {
  const one = (names) => pick(names.split(' '));
  return pick([
    `${one('add sub sll srl sra slt sltu addw subw sllw srlw sraw xnor')} a5, a0, a1`,
    `${one('mul mulh mulhu mulhsu mulw div divu rem remu divw divuw remw remuw')} a5, a0, a1`,
    `${one('add.uw sh1add sh2add.uw sh3add.uw rol ror rolw rorw max minu bclr bext binv bset pack packh packw')} a5, a0, a1`,
    `${one('clz ctz cpop clzw cpopw sext.b sext.h zext.h orc.b rev8 brev8')} a5, a0`,
    // QEMU 7.2 counts on into the upper word.
    'zext.w t0, a0; ctzw a5, t0',
    `${one('slli srli srai slli.uw rori bclri bexti binvi bseti')} a5, a0, ${below(64)}`,
    `${one('slliw srliw sraiw roriw')} a5, a0, ${below(32)}`,
    `${one('addi addiw slti sltiu xori')} a5, a0, ${below(4096) - 2048}`,
    `sd a0, 0(sp); ${one('ld lw lwu lh lbu')} a5, ${below(4)}(sp)`,
    `sd a0, 0(sp); amo${one('add xor min maxu swap')}.${one('w d')} t0, a1, (sp); ld a5, 0(sp); add a5, a5, t0`,
  ]);
}

/** `kind` is `float` or, on RV64, `integer`. Returns the source, and the instruction of each line that it prints. */
export function randomArithmetic(seed, xlen, kind) {
  const random = seeded(seed);
  const { float, integer } = operandsOf(random);
  const [load, store] = xlen === 64 ? ['ld', 'sd'] : ['lw', 'sw'];
  const table = (format) =>
    seeds(ROWS).map(() => {
      const first = float(format);
      const second = random.below(6) === 0 ? first ^ BigInt(random.below(4)) : float(format);
      // The rounding mode, and the flags to start from.
      const fcsr = (random.pick([0, 0, 0, 0, 1, 2, 3, 4]) << 5) | random.below(2);
      return `.8byte ${[first, second, float(format), integer(), integer(), fcsr].map((each) => `0x${each.toString(16)}`)}`;
    });
  const cases = seeds(INSTRUCTIONS).map(() => {
    const format = random.pick(['s', 'd']);
    return { format, text: kind === 'float' ? floatInstruction(random, format, xlen) : wideInstruction(random) };
  });
  const loop = ({ format, text }) => `la s0, table_${format}; li s1, ${ROWS}
    1: fld fa0, 0(s0); fld fa1, 8(s0); fld fa2, 16(s0); ${load} a0, 24(s0); ${load} a1, 32(s0); lw t2, 40(s0); fscsr t2
    ${text}
    frflags a6; ${/ a5/.test(text) ? `${store} a5, 0(sp)` : 'fsd fa5, 0(sp)'}; sb a6, 8(sp); jal print
    addi s0, s0, 48; addi s1, s1, -1; bnez s1, 1b
    li t0, 10; sb t0, 0(s2)`;
  const source = `.globl _start
    _start: li t0, 0x2000; csrs mstatus, t0; la sp, result; li s2, 0x10000000
    ${cases.map(loop).join('\n')}
    li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
    2: j 2b
    print: addi t3, sp, 8
    3: lbu t0, 0(t3); srli t1, t0, 4; addi t1, t1, 65; sb t1, 0(s2); andi t0, t0, 15; addi t0, t0, 65; sb t0, 0(s2)
    addi t3, t3, -1; bgeu t3, sp, 3b
    li t0, 32; sb t0, 0(s2); ret
    .data; .balign 16
    result: .zero 32
    table_s: ${table('s').join('\n')}
    table_d: ${table('d').join('\n')}
`;
  return { source, instructions: cases.map(({ text }) => text) };
}

/** The first result in which two outputs differ, as flags and bits in hexadecimal. */
export function firstDifference(instructions, ours, theirs) {
  const [one, other] = [ours, theirs].map((output) => output.split('\n').map((line) => line.split(' ')));
  const digits = (letters = '') => letters.replace(/./g, (letter) => (letter.charCodeAt(0) - 65).toString(16));
  for (const [line, instruction] of instructions.entries()) {
    const row = other[line].findIndex((result, index) => result !== one[line]?.[index]);
    if (row >= 0) return { instruction, row, ours: digits(one[line]?.[row]), theirs: digits(other[line][row]) };
  }
  return undefined;
}
