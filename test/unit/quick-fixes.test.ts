import { expect, test } from 'vitest';
import { assembled, problemsOf, runSource } from '../support/assembly';
import { seeded, seeds } from '../support/random';

const fixesOf = (source, options = {}) =>
  assembled({ 'test.S': source }, options).problems.all.flatMap(({ fixes = [] }) => fixes);
const apply = (source, { span, text }) => source.slice(0, span.start) + text + source.slice(span.end);

/** The machine after the source has run with its first fix. */
function runFixed(source, options = {}) {
  const [fix] = fixesOf(source, options);
  expect(fix.isGuess).toBeFalsy();
  return runSource({ 'test.S': apply(source, fix) }, options).machine;
}

test.each([
  ['li t0, 5\naddi t0, t0, 4000', 4005],
  ['li t0, 5\nhere: add t0, t0, -4000 # comment', -3995],
  ['li t0, 5\naddi t0, t0, 0xfff', 4100],
  ['.equ SIZE, 1000\nli t0, 5\naddi t0, t0, SIZE << 2', 4005],
  ['#define SIZE 3000 + 1000\nli t0, 5\naddi t0, t0, SIZE', 4005],
  ['li t0, -1\nandi t0, t0, 0xfff', 0xfff],
  ['ori t0, zero, 0x800', 0x800],
  ['lui t0, -1', -4096],
  ['.option rvc\nc.lui t0, -1', -4096],
  ['la t1, 1f\nlw t0, 4000(t1)\n.data\n1: .space 4000\n.word 7', 7],
  ['la t0, 1f\nlw t0, 4000(t0)\n.data\n1: .space 4000\n.word 7', 7],
  ['li t1, 6\nli t0, t1', 6],
  ['li t1, 6\nli t2, 3\neor t0, t1, t2', 5],
  ['li t1, 6\nmvn t0, t1', -7],
  ['li t0, 1Fh', 31],
])('the fix of %j leaves %i in t0', (source, value) => {
  expect(runFixed(source).readRegister('t0')).toBe(value >>> 0);
});

const OPERATIONS = {
  addi: (a, b) => a + b,
  andi: (a, b) => a & b,
  ori: (a, b) => a | b,
  xori: (a, b) => a ^ b,
  slti: (a, b) => BigInt(a < b),
  sltiu: (a, b) => BigInt(BigInt.asUintN(64, a) < BigInt.asUintN(64, b)),
};

test.each(seeds(2))('a fix of a large immediate gives the written result and changes nothing else, seed %i', (seed) => {
  const { below, pick, word } = seeded(seed);
  let fixed = 0;
  for (let round = 0; round < 40; round++) {
    const xlen = pick([32, 64]);
    const name = pick(['addi', 'addi', ...Object.keys(OPERATIONS)]);
    const start = BigInt(word() | 0);
    const value = BigInt(pick([2048 + below(6000), -2049 - below(6000), 2 ** (12 + below(19)) - 1, word() | 0x10000]));
    const target = pick(['t0', 't1']);
    const options = { march: `rv${xlen}imac` };
    const source = `li t0, ${start}\n${name} ${target}, t0, ${value}\n`;
    if (target === 't0' && fixesOf(source, options).length === 0) continue;
    const result = OPERATIONS[name](start, value);
    const expected = runSource(`li t0, ${start}\nli ${target}, ${BigInt.asIntN(xlen, result)}\n`, options).machine;
    const registers = (machine) => ['t0', 't1', 't2', 'sp'].map((each) => machine.readBits(each));
    expect(registers(runFixed(source, options)), source).toEqual(registers(expected));
    fixed++;
  }
  expect(fixed).toBeGreaterThan(15);
});

test('a large frame is freed in steps that keep sp aligned', () => {
  expect(fixesOf('\taddi sp, sp, 4000\r\n').map(({ text }) => text)).toEqual([
    'addi sp, sp, 2032\r\n\taddi sp, sp, 1968',
  ]);
});

test.each([
  'xori t0, t0, 4000',
  'addi t0, t0, 100000',
  'sw t0, 4000(sp)',
  'c.addi a0, 40',
  'csrwi mstatus, -1',
  '.macro add_to r, n\naddi \\r, \\r, \\n\n.endm\nadd_to t0, 4000',
  '.irp r, t0, t1\naddi \\r, t0, 4000\n.endr',
  '#define N (089 + 1)\nli a0, N',
  '#define MOVE mv a0, r5\nMOVE',
  'li r0, 1',
  'li a0, a1 + 4',
  'nor a0, a1, a2',
  'subi a0, a0, 1',
  'pop a0',
  'adi a0, a1',
  'loop2: j loop3',
  'csrr a0, pmpaddr64',
])('%j gets no fix, since none would keep its meaning', (source) => {
  const problems = problemsOf({ 'test.S': source });
  expect(problems).toMatchObject([{ severity: 'error', fixes: [] }]);
  expect(problems[0].message).not.toMatch(/write -?\d/);
});

test.each([
  ['andi a0, a1, 0xff0', ['-16']],
  ['bgq a0, a1, .', ['beq', 'bge', 'bgt']],
  ['cat: cut: j cot', ['cat', 'cut']],
])('the readings of %j that may be wrong are guesses', (source, guesses) => {
  const texts = fixesOf(source).flatMap(({ isGuess, text }) => (isGuess ? text : []));
  expect(texts.sort()).toEqual(guesses);
});

test('a label called end is not taken for .end', () => {
  expect(fixesOf('end\nnop').map(({ text }) => text)).toEqual(['end:']);
});
