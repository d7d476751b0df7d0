import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assemble, binaryOf, programOf } from '../../simulator/assembler';
import { SourceText } from '../../simulator/assembler/source/text';
import { CSRS, isStandardCsr } from '../../simulator/isa/csr-names';
import { assembled, bytesOf, problemsOf, runSource } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { fixture } from '../support/run';

const [scratch, first, second] = [scratchFolder(), scratchFolder(), scratchFolder()];

test.each([
  ['predefined.S', 2],
  ['same-label.s', 3],
  ['reloc.s', 5],
  ['gnu-names.s', 2],
])('%s exits with %i', (name, exitCode) => {
  expect(runSource({ [name]: readFileSync(fixture(`assembly/${name}`), 'utf8') }).stop).toMatchObject({ exitCode });
});

test('an .eqv is worked out at each use, also above its operand and through another', () => {
  const source = '.eqv A, B + 1; .eqv C, A * 2; .data; .set B, 1; .byte A, C; .set B, 5; .byte A, C';
  expect([...bytesOf(source)]).toEqual([2, 4, 6, 12]);
});

test('an .eqv that multiplies at each level stops at a limit', () => {
  const levels = Array.from({ length: 30 }, (_, n) => `.eqv e${n + 1}, ${Array(40).fill(`e${n}`).join('+')}`);
  expect(problemsOf(['.set e0, 1', ...levels].join('\n'))).toMatchObject([{ message: expect.stringMatching(/limit/) }]);
});

test('constructors are in the order of their priorities', () => {
  const parts = ['', '.00200', '.00101'].map((suffix, n) => `.section .init_array${suffix}, "aw"; .byte ${n}`);
  expect([...bytesOf(parts.join('\n'))]).toEqual([2, 1, 0]);
});

test('a custom CSR may have the number of one that no core here has', () => {
  expect(['mstatus', 'miselect', 'vlenb'].map((name) => isStandardCsr(CSRS.get(name).number))).toEqual([
    true,
    false,
    false,
  ]);
});

test.each([
  ['.reloc ., R_RISCV_COPY, x; x: nop', 'error', /"R_RISCV_COPY" is not supported/],
  ['.data; .reloc ., R_RISCV_32, 1; .half 0', 'error', /no value or instruction of 4 bytes/],
  ['.reloc ., R_RISCV_32, absent; .word 0', 'error', /"absent" is not defined/],
  ['.reloc ., R_RISCV_BRANCH, . + 8192; nop', 'error', /8192 bytes away/],
  ['.struct 0; .word 1', 'error', /only counts offsets/],
  ['.struct 0; nop', 'error', /only counts offsets/],
  ['.struct 0; .space later; .equ later, 4', 'error', /must be a constant/],
  ['.if 0; .else if 0; .endif', 'error', /unexpected "if 0"/],
  ['.ifdef a || b; .endif', 'error', /unexpected/],
  ['.macro m a:required; .endm', 'error', /req or vararg/],
  ['.macro m a, a; .endm', 'error', /already a parameter/],
  ['.option arch, +bogus', 'error', /not the name of an extension/],
  ['.type f, @gnu_indirect_function', 'error', /not supported/],
  ['.dc.x 1.5', 'error', /not supported/],
  ['x: add a0, a0, tp, %lo(x)', 'error', /too many operands/],
  ['x: addi a0, a0, %tprel_add(x)', 'error', /fourth operand of add/],
  ['x: lui a0, %tprel_hi(x)', 'error', /not thread-local/],
  ['lui a0, %hi(0x100000000)', 'error', /more than 32 bits/],
  ['.bss; .space n, 1; .equ n, 4', 'error', /only zeros/],
  ['.cfi_startproc; .cfi_restore_state; .cfi_endproc', 'error', /no .cfi_remember_state/],
  ['#if 1 / 0\n#endif', 'error', /division by zero/],
  ['#pragma GCC error "too old"', 'error', /too old/],
  ['#pragma GCC poison x', 'warning', /not supported/],
  ['#ifdef A || B\n#endif', 'warning', /"\|\| B" has no effect/],
  ['.stabs "a", 100, 0, 0, 0', 'warning', /not supported/],
  ['.cfi_startproc; .cfi_personality 0, x; .cfi_endproc', 'warning', /no exception can be caught/],
  ['.cfi_startproc', 'warning', /no .cfi_endproc/],
  ['.comm a, 4; .comm a, 8', 'warning', /keeps its first size/],
  ['.section .a, "a"; .section .a, "ax"', 'warning', /keeps the flags/],
  ['.section .a, "a", @bogus', 'warning', /"@bogus" has no effect/],
  ['.attribute bogus, 1', 'warning', /no attribute/],
  ['.file 1 "a.c"; .loc 1 1 bogus', 'warning', /no option "bogus"/],
  ['.size x, absent; x: nop', 'warning', /size is left out/],
  ['.purgem absent', 'warning', /no macro/],
  ['.macro .word a; .endm; .word 1', 'warning', /the macro of that name is not used/],
  ['.space 4, 300', 'warning', /cut short/],
  ['.float 1e50', 'warning', /becomes infinity/],
])('%s is not passed over in silence', (source, severity, message) => {
  expect(problemsOf({ 'test.S': source })).toMatchObject([{ severity, message: expect.stringMatching(message) }]);
});

describe('a string keeps the bytes of its file', () => {
  const saved = (name, text) => scratch(name, Buffer.from(text, 'latin1'));
  const hexOf = (assembly) => Buffer.from(binaryOf(programOf(assembly))).toString('hex');

  test.each([
    ['GBK', '\xc4\xe3\xba\xc3', 'c4e3bac3'],
    ['Latin-1, beside an escape', 'caf\xe9\\n', '636166e90a'],
    ['Shift JIS', '\x82\xb1\x82\xf1', '82b182f1'],
    ['UTF-8, beside a comment that is not', '\xc3\xa9" # \xe9 "', 'c3a9'],
  ])('in %s', (_, text, expected) => {
    const assembly = assemble([saved('bytes.s', `.data\r\n.ascii "${text}"\r\n`)]);
    expect([hexOf(assembly), assembly.problems.all]).toEqual([expected, []]);
  });

  test('through macros from a file of another encoding', () => {
    scratch('macros.h', '#define TEXT(x) .ascii #x\n.macro text x\n.ascii "é\\x"\n.endm\n');
    const file = saved('user.S', '#include "macros.h"\n.data\ntext "\xc4\xe3"\nTEXT(\xe9)\n');
    expect(hexOf(assemble([file]))).toBe('c3a9c4e3e9');
  });

  test.each(['gbk', 'utf-8', 'windows-1252'])('in an editor that reads it as %s', (encoding) => {
    const file = saved('open.s', '.data\n.ascii "\xc4\xe3\xba\xc3"\n');
    const text = `${new TextDecoder(encoding).decode(readFileSync(file))}.ascii "é"\n`;
    expect(hexOf(assemble([file], { unsaved: () => new SourceText(file, text) }))).toBe('c4e3bac3c3a9');
  });

  test('with a warning where it is for the console', () => {
    const { problems } = assemble([saved('rars.s', '.data\n.string "caf\xe9"\n.text\nli a7, 4\necall\n')]);
    expect(problems.all).toMatchObject([{ severity: 'warning', message: expect.stringMatching(/not UTF-8/) }]);
  });

  test('but a file in UTF-16 gives UTF-8', () => {
    expect(hexOf(assemble([scratch('wide.s', Buffer.from('\ufeff.data\n.ascii "é"', 'utf16le'))]))).toBe('c3a9');
  });
});

test('#include_next and <name> go by the include folders', () => {
  first('a.h', '.byte 1\n#include_next <a.h>\n');
  second('a.h', '.byte 2\n');
  scratch('a.h', '.byte 3\n');
  const file = scratch('next.S', '.data\n#include <a.h>\n#include "a.h"\n');
  expect([...binaryOf(programOf(assemble([file], { include: [first(), second()] })))]).toEqual([1, 2, 3]);
});

test('uret is refused in a program for RARS, which counts on its traps', () => {
  expect(assembled('uret', { dialect: 'rars' }).problems.all[0].message).toMatch(/user-mode traps/);
});
