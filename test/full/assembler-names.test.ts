import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { assemble, binaryOf, elfOf, programOf } from '../../simulator/assembler';
import { targetOf } from '../../simulator/assembler/target';
import { findBoard } from '../../simulator/chips/boards';
import { findCore } from '../../simulator/cores/core-file';
import { CSRS, csrName } from '../../simulator/isa/csr-names';
import { scratchFolder } from '../support/command';
import { gnu } from '../support/tools';

const scratch = scratchFolder();
const script = scratch('text.ld', 'SECTIONS { . = 0x80000000; .text : { *(.text) } /DISCARD/ : { *(.eh_frame) } }');

/** The files that GCC and Hartbeat make of one source. */
function both(source, march = 'rv32im') {
  const file = scratch('both.S', Buffer.from(`.globl _start\n_start:\n${source}\n`, 'latin1'));
  const flags = ['-misa-spec=2.2', `-march=${march}`, `-mabi=${march.startsWith('rv64') ? 'lp64' : 'ilp32'}`];
  gnu('gcc', [...flags, '-nostdlib', '-mno-relax', '-Wl,--no-relax', '-T', script, file, '-o', scratch('gnu.elf')]);
  return { theirs: scratch('gnu.elf'), ours: programOf(assemble([file], { march, dialect: 'gnu' })) };
}

function expectAsGnu(source, march = undefined) {
  const { theirs, ours } = both(source, march);
  gnu('objcopy', ['-O', 'binary', theirs, scratch('gnu.bin')]);
  expect(Buffer.from(binaryOf(ours)).toString('hex')).toBe(readFileSync(scratch('gnu.bin'), 'hex'));
}

test.each([
  '.eqv A, B+1; .eqv C, A*2; .set B,1; .word A, C; .set B,5; .word A, C; .if A == 6; .word 1; .endif',
  '.word A; .eqv A, B+1; .set B,1; .word A; .set B,5; .word A; D == E; E = 1; .word D; E = 2; .word D',
  'a: a: .align 2; a: j a; b: .data; .text; b: .set c, 1; .word c; c: .word b, c',
  '.struct 0; n: .space 4; s: .word 0; t: .byte 0; .align 2; u: .struct u + 8; v: .text; lw a0, t(a0); .word s, u, v',
  '.offset 4; a: .skip 3; .balign 8; b: .org 32; c: . = . + 4; d = .; .previous; .word a, b, c, d',
  '.dc 1, 2; .dc.s 1.5; .dc.d 1.5; .dcb 2, 7; .dcb.b 4, 1; .dcb.l 1, 9; .dcb.s 2, 1.5; .dcb.d 1, 2.5',
  '.ds 2; .ds.l 2, 7; .ds.d 1, -2; .ds.x 1; .octa 1, -1, 1 + 2, 0x0102030405060708090a0b0c0d0e0f10',
  '.float16 1.5, -2, 65504, 0.1, 6e-8, inf, nan, 0; .float nan, -nan; .double nan',
  '.string8 "abc"; .string16 "ab", "\xe9"; .string32 "a"; .string64 "a"; .ascii "\xc4\xe3\xba\xc3\\n\x80"',
  '.nop; .nop 5; dret; uret; hret; sfence.vm; sfence.vm a0; .insn 0x1f; .insn 6, 0x1234567800df',
  '.rep 2; nop; .endr; .irep x,1,2; .word \\x; .endr; .if 0; .elsec; .word 2; .endc; .ifeqs "a","\\141"; nop; .endif',
  '.weakref a, absent; .weakref b, c; c: .word a, b',
  '.altmacro; .macro m a; x&a: .word x&a; .ascii "a&x, "; .endm; m 1; .macro n a; .word a; .endm; n <1, 2>',
  '.reloc ., R_RISCV_32, e + 4; .word 7; .reloc 4, BFD_RELOC_64, e; .word 7, 7; .reloc ., R_RISCV_32_PCREL, e; .word 7; e:',
  '.reloc ., R_RISCV_ADD32, e; .reloc ., R_RISCV_SUB32, _start; .word 7; .reloc ., R_RISCV_SET6, e; .word -1; e:',
  '.reloc ., R_RISCV_BRANCH, e; beq a0, a1, .; .reloc ., R_RISCV_JAL, e; .word 0x6f; .reloc ., R_RISCV_CALL, e; auipc ra, 0; jalr ra; e:',
  '.reloc ., R_RISCV_HI20, e; lui a0, 5; .reloc ., R_RISCV_LO12_S, e; sw a0, 0(a0); .reloc ., R_RISCV_NONE; nop; e:',
  '1: .reloc ., R_RISCV_PCREL_HI20, e; auipc a0, 0; .reloc ., R_RISCV_PCREL_LO12_I, 1b; mv a0, a0; lw a0, %pcrel_lo(1b)(a0); e:',
  '.reloc ., R_RISCV_RVC_JUMP, e; .half 0xa001; .reloc ., R_RISCV_RVC_BRANCH, e; .half 0xc101; e:',
  '#line 100 "abc"\n.word __LINE__, __INCLUDE_LEVEL__\n.asciz __FILE__',
  '#define A 1\n#pragma push_macro("A")\n#undef A\n#define A 2\n.word A\n#pragma pop_macro("A")\n.word A',
  '#define F(a, ...) a __VA_OPT__(, (1) +) __VA_ARGS__\n.word F(1)\n.word F(1, 2)',
  ['-1 < 0u', '~0u == 0xffffffffffffffff', '-1 >> 1u < 0', '0 && 1 / 0', '1 ? 1 : 1 / 0', 'defined __has_include']
    .map((condition, index) => `#if ${condition}\n.word ${index}\n#endif`)
    .join('\n'),
])('%j has the bytes of GNU as', (source) => expectAsGnu(source));

test('every CSR has the number that GNU as gives it, and every number that objdump names has that name', () => {
  // Smrnmi and Zcmt are newer than binutils 2.40, and medelegh is too.
  const names = [...CSRS.keys()].filter((name) => !/^(mn|jvt|medelegh)/.test(name));
  expectAsGnu(names.map((name) => `csrr a0, ${name}`).join('\n'));
  const { theirs } = both(Array.from({ length: 4096 }, (_, number) => `csrrw a0, ${number}, a1`).join('\n'));
  const named = [...gnu('objdump', ['-d', '-M', 'no-aliases', theirs]).matchAll(/\t(\w{3})\w{5} .*a0,([a-z]\w*),/g)];
  expect(named.length).toBeGreaterThan(300);
  expect(named.map(([, number]) => csrName(Number.parseInt(number, 16)))).toEqual(named.map(([, , name]) => name));
});

test.each([
  ['rv32imac', 'ilp32'],
  ['rv32ec', 'ilp32e'],
  ['rv32imafc_zba_zbb_zbs_zbkb', 'ilp32f'],
  ['rv64imac_zicsr', 'lp64'],
  ['rv64gc', 'lp64d'],
])("for %s, the predefined macros are GCC's", (march, abi) => {
  const flags = [`-march=${march}`, `-mabi=${abi}`, `-mcmodel=${abi.startsWith('lp') ? 'medany' : 'medlow'}`];
  const macrosOf = (words) =>
    gnu('gcc', [...flags, ...words, '-dM', '-E', '-x', 'assembler-with-cpp', '/dev/null']).split('\n');
  const { predefined } = targetOf(findBoard('virt'), findCore('ideal'), march, { isaChanges: [] });
  const ours = macrosOf(['-undef', ...predefined.map((define) => `-D${define}`)]);
  const theirs = macrosOf([]);
  // Later versions of GCC announce Zcf and Zcd too.
  expect(ours.filter((line) => !theirs.includes(line) && !/__riscv_zc[fd]/.test(line))).toEqual([]);
  const isForC = /FLT|DBL|DEC|FMAF\d|COMPLEX|CHARSET|GXX|PRAGMA|TRUEVAL/;
  expect(theirs.filter((line) => !ours.includes(line) && !isForC.test(line))).toEqual([]);
});

test('the rules for unwinding are those of GNU as', () => {
  const { theirs, ours } = both(`.cfi_sections .debug_frame; .cfi_startproc; .cfi_return_column t0; nop
    .cfi_def_cfa_offset 32; .cfi_offset s0, -8; .cfi_rel_offset s1, 4; nop; .cfi_val_offset s2, -16
    .cfi_escape 0x93, 5; nop; .cfi_def_cfa s0, -16; nop; .cfi_endproc`);
  const rowsOf = (file) => gnu('readelf', ['--debug-dump=frames-interp', file]).match(/^8000.*|ra=\d+/gm);
  expect(rowsOf(theirs)).toHaveLength(5);
  expect(rowsOf(scratch('ours.elf', elfOf(ours)))).toEqual(rowsOf(theirs));
});
