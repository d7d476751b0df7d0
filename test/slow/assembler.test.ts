import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { assemble, firmwareOf, listProgram } from '../../simulator/assembler';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { FULL_ISA } from '../../simulator/isa/standard';
import { assembled, bytesOf, describeProblems, problemsOf, runSource } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const CASES = fixture('assembly');
const listing = (firmware) => [...listProgram(firmware, standardInstructionSet(FULL_ISA), 0x80000000)].join('\n');

test.each(readdirSync(`${CASES}/accept`).filter((name) => name.endsWith('.s')))('%s has the expected bytes', (name) => {
  const expected = readFileSync(`${CASES}/accept/${name.replace(/s$/, 'bin')}`);
  expect(bytesOf(readFileSync(`${CASES}/accept/${name}`, 'utf8'), { march: 'rv32im' })).toEqual(expected);
});

test.each([
  ['addi-unsigned', /12 bits .* are signed/, '0xDDD', ['addi t1, t1, 2047\n        addi t1, t1, 1502', '-547']],
  ['lui-too-wide', /more than 20 bits/, '0x234567', []],
  ['misspelt-label', /did you mean "finish"/, 'finsh', ['finish']],
  ['shift-too-far', /at most 31 on RV32/, '32', []],
])('%s has one error', (name, message, text, fixes) => {
  expect(describeProblems(assemble([`${CASES}/reject/${name}.s`]).problems.all)).toMatchObject([
    { severity: 'error', line: 2, message: expect.stringMatching(message), text, fixes },
  ]);
});

test.each([
  ['addd a0, a1, a2', 'addd', /did you mean "add"/],
  ['add a0, a1, q2', 'q2', /q2/],
  ['add a0, a1', /./, /operand is missing/],
  ['lw a0, 4(sp', /./, /"\)"/],
  ['j t0', 't0', /register/],
  ['csrr a0, mstatsu', 'mstatsu', /mstatus/],
  ['.wrod 1', '.wrod', /did you mean ".word"/],
  [`.string "${'open '.repeat(20)}`, /^"open/, /not closed/],
  ['a: nop; a: nop', 'a', /already defined/],
  ['j 1f', '1f', /no label "1:" after/],
  ['li a0, 1 / 0', '/', /division by zero/],
  ['li a0, 09', '09', /octal/],
  ['.macro open', '.macro', /no \.endm/],
  ['.if 1', '.if', /\.endif/],
  ['.include "absent.s"', '"absent.s"', /cannot find/],
  ['addi a0, a0, %pcrel_lo(x); x: nop', '%pcrel_lo(x)', /label of the auipc/],
  ['j far; .space 1 << 21; far:', 'far', /use call or tail/],
  ['.equ a, b; .equ b, a; .word a', /[ab]/, /defined by itself/],
  ['.bss; .word 1', '1', /only zeros/],
  ['flh fa0, 0(sp)', 'flh', /floating point/],
  ['.option arch, rv32i; mul a0, a0, a0', 'mul', /needs the M extension/],
  ['a: .space b - a + 1; b:', 'b - a + 1', /never settles/],
  ['.bss; .space 200 << 20', '.bss', /does not fit board "virt"/],
])('%s is refused at its place', (source, text, message) => {
  expect(problemsOf(`nop\n${source}\n`)).toMatchObject([
    {
      severity: 'error',
      line: 2,
      text: typeof text === 'string' ? text : expect.stringMatching(text),
      message: expect.stringMatching(message),
    },
  ]);
});

test('an error in a macro is shown in its body, with the use as a note', () => {
  expect(problemsOf('.macro shift n\nslli a0, a0, 30 + \\n\n.endm\nshift 1\nshift 2')).toMatchObject([
    { line: 2, notes: ['5: the macro is used here'] },
  ]);
});

test.each([
  ['a macro that uses itself', { 'a.s': '.macro m\nm\n.endm\nm' }, /100/],
  ['a macro that doubles', { 'a.s': '.macro m n\n.if \\n\nm \\n-1\nm \\n-1\n.endif\n.endm\nm 40' }, /limit/],
  ['an argument that doubles', { 'a.s': '.macro m x\nm \\x\\x\n.endm\nm a' }, /limit/],
  ['a file that includes itself', { 'a.s': '.include "a.s"' }, /100/],
  ['a header that includes itself twice', { 'a.S': '#include "a.S"\n#include "a.S"' }, /100/],
  ['a huge repeat', { 'a.s': '.rept 1 << 40\nnop\n.endr' }, /limit|at most/],
  ['repeats within repeats', { 'a.s': `${'.rept 1000\n'.repeat(4)}${'.endr\n'.repeat(4)}` }, /limit/],
  ['a huge space', { 'a.s': '.space 1 << 40' }, /256 MiB/],
  ['a huge space that is known late', { 'a.s': '.space n\n.equ n, 1 << 40' }, /256 MiB/],
  ['many late spaces', { 'a.s': '.section .note\n.rept 50\n.space n\n.endr\n.equ n, 1 << 27' }, /256 MiB/],
  ['deep brackets', { 'a.s': `.word ${'('.repeat(100_000)}` }, /200/],
  [
    'defines that double',
    {
      'a.S': `#define M0 1\n${seeds(40)
        .map((n) => `#define M${n} M${n - 1}+M${n - 1}\n`)
        .join('')}.word M40`,
    },
    /limit/,
  ],
])('%s stops at a limit', (_, sources, message) => {
  expect(problemsOf(sources)[0]).toMatchObject({ severity: 'error', message: expect.stringMatching(message) });
});

describe('linking', () => {
  test('global, weak and common symbols are shared, and local ones are not', () => {
    const { stop } = runSource({
      'a.s': `.weak step, absent; .comm total, 4
        main: mv s0, ra; call step; call helper; lw a0, total; la t0, absent; add a0, a0, t0; jr s0
        step: ebreak
        helper: lw t0, total; addi t0, t0, 2; sw t0, total, t1; ret`,
      'b.s': '.globl step; .comm total, 4\nstep: li t0, 40; sw t0, total, t1; ret\nhelper: ebreak',
    });
    expect(stop).toEqual({ reason: 'exit', exitCode: 42 });
  });

  test('a symbol that another file keeps to itself, or also defines, is explained', () => {
    expect(problemsOf({ 'a.s': 'call hidden', 'b.s': 'nop\nhidden: ret' })).toMatchObject([
      { message: '"hidden" is local to b.s; add ".globl hidden" there', fixes: ['.globl hidden\n'] },
    ]);
    expect(problemsOf({ 'a.s': '.globl f\nf: ret', 'b.s': '.globl f\nf: ret' })).toMatchObject([
      { message: '"f" is already defined in a.s', notes: ['2: it is first defined here'] },
    ]);
  });

  test("start-up code finds a linker script's usual symbols, and its section comes first", () => {
    const { machine } = runSource({
      'a.s': 'nop\n.data\n.word 1\n.bss\nzeros: .space 12',
      'start.s': `.section .init; .globl _start
        _start: la sp, __stack_top; la a0, __bss_start; la a1, _ebss; la a2, _start; ebreak`,
    });
    const { sp, a0, a1, a2 } = machine.registers;
    expect([sp, a1 - a0, a2]).toEqual([0x88000000, 12, 0x80000000]);
    expect(a0).toBe(machine.programs[0].symbols.named('zeros').address);
  });

  test('thread-local data is found from tp', () => {
    const source = `main: lui a0, %tprel_hi(b); add a0, a0, tp, %tprel_add(b); lw a0, %tprel_lo(b)(a0); ret
      .section .tdata, "awT"; a: .word 1; b: .word 7`;
    expect(runSource(source).stop.exitCode).toBe(7);
  });

  test('an instruction has the line that it is written on, in its own file', () => {
    const sources = { 'a.s': '.macro two\nnop\nnop\n.endm\n\ntwo\n.include "b.s"\nnop', 'b.s': '\nli a0, 0x12345' };
    const { lines } = firmwareOf(assembled(sources, { linked: ['a.s'], march: 'rv32i' }));
    const places = seeds(5, 0).map((index) => lines.at(0x80000000 + 4 * index));
    expect(places.map(({ file, line }) => `${file.slice(-3)}:${line}`).join()).toBe('a.s:6,a.s:6,b.s:2,b.s:2,a.s:8');
  });
});

test('a described instruction is assembled and disassembled with nothing else', () => {
  const description = scratch(
    'mac.core_desc',
    `import "RISCVBase.core_desc"
    InstructionSet Mac extends RISCVBase { instructions { MAC {
      encoding: 7'd0 :: rs2[4:0] :: rs1[4:0] :: 3'd0 :: rd[4:0] :: 7'b0001011;
      assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}";
      behavior: if (rd != 0) X[rd] = (unsigned<32>)(X[rd] + X[rs1] * X[rs2]);
    } } }`,
  );
  const assembly = assembled('mac a0, a1, a2', { extensions: [description] });
  expect(bytesOf('mac a0, a1, a2', { extensions: [description] })).toEqual(bytesOf('.insn r 0x0b, 0, 0, a0, a1, a2'));
  expect([...listProgram(firmwareOf(assembly), assembly.vocabulary.isa, 0)].join('\n')).toMatch(/mac +a0, a1, a2/);
});

test.each(seeds(8))('random bytes disassemble to text that assembles back to them, seed %i', (seed) => {
  const { word, below } = seeded(seed);
  const sparse = () => (below(2) ? word() : word() & word());
  const bytes = Buffer.from(Uint32Array.from({ length: 3000 }, () => sparse() | (seed % 2 ? 3 : 0)).buffer);
  expect(bytesOf(listing(new Firmware(bytes, 'random.bin'))).equals(bytes)).toBe(true);
});

test.each(['fft.rv32imc', 'sort.rv32im'])('%s disassembles to a program that prints the same', (name) => {
  const text = listing(Firmware.read(fixture(`reference/timing/${name}.elf`)));
  const expected = readFileSync(fixture(`reference/timing/picorv32/${name}.txt`), 'latin1');
  expect(runSource(text, { core: 'picorv32' }).output).toBe(expected);
});

test.each(seeds(4))('damaged sources give problems and never an exception, seed %i', (seed) => {
  const { below, pick } = seeded(seed);
  const names = ['directives.s', 'preprocessed.S'];
  for (let round = 0; round < 150; round++) {
    const name = pick(names);
    let text = readFileSync(`${CASES}/${name}`, 'utf8');
    for (let edit = 0; edit < 6; edit++) {
      const at = below(text.length);
      const from = below(text.length);
      text =
        text.slice(0, at) +
        pick(['', text.slice(from, from + below(12)), pick([...'(),"\\%:#\n'])]) +
        text.slice(at + below(9));
    }
    const assembly = assembled({ [name]: text }, { include: [CASES], dialect: pick(['gnu', 'rars', 'venus']) });
    for (const { span } of assembly.problems.all) expect(span.source.text.length).toBeGreaterThanOrEqual(span.end);
    if (!assembly.problems.hasErrors) expect(firmwareOf(assembly).loadAddresses[0]).toBe(0x80000000);
  }
});

describe('sources of awkward shape', () => {
  const MANY = 50_000;
  const many = (item, separator = '\n', length = MANY) =>
    Array.from({ length }, (_, index) => item(index)).join(separator);
  const parameters = many((index) => `p${index}`, ',');

  test.each([
    ['sections', 'a.s', many((index) => `.section .text.f${index}\nf${index}: nop`)],
    ['labels in a macro of RARS', 'a.s', `.macro m\n${many((index) => `l${index}: nop`)}\n.end_macro\nm`],
    [
      'keyword arguments',
      'a.s',
      `.macro m ${parameters}\n${many((index) => `\\p${index}`)}\n.endm\nm ${many((index) => `p${index}=nop`, ',')}`,
    ],
    [
      'parameters of a C macro',
      'a.S',
      `#define M(${parameters}) ${parameters.replaceAll(',', ';')}\nM(${many(() => 'nop', ',')})`,
    ],
  ])('very many %s', (_, file, text) => {
    const bytes = bytesOf({ [file]: text }, { march: 'rv32i' });
    expect(bytes.equals(Buffer.alloc(4 * MANY, '13000000', 'hex'))).toBe(true);
  });

  test.each([
    ['zeros', `.word ${'0'.repeat(500_000)}z`, [/is not a whole number/]],
    ['underscores', `.word _a${'_'.repeat(500_000)}b`, [/is not defined/]],
    ['digits', `.option arch, +x${'1'.repeat(500_000)}y`, []],
  ])('a long run of %s', (_, text, messages) => {
    expect(problemsOf(text).map(({ message }) => message)).toEqual(messages.map((each) => expect.stringMatching(each)));
  });

  test('skipped file numbers do not repeat a long name', () => {
    const { program } = assembled(`.file 1 "${'a'.repeat(100_000)}"\n.file 100000 "b.c"\n.loc 1 1\nnop`);
    expect(program?.sections.find(({ name }) => name === '.debug_line')?.size).toBeLessThan(2 ** 21);
  });

  test('more sections than ELF can number are refused', () => {
    const text = many((index) => `.section s${index}, "a"\n.word __start_s${index}`, '\n', 66_000);
    expect(() => firmwareOf(assembled(`nop\n${text}`))).toThrow(/the limit is 65,000/);
  });
});
