/** RV64, floating point, Zicond and supervisor mode in assembly. test/full compares the bytes with GNU as. */

import { describe, expect, test } from 'vitest';
import { firmwareOf, listProgram } from '../../simulator/assembler';
import { analyseFlow } from '../../simulator/flow/analyse';
import { extend } from '../../simulator/isa/custom/extend';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { FULL_ISA } from '../../simulator/isa/standard';
import { assembled, bytesOf, problemsOf, runSource } from '../support/assembly';
import { description } from '../support/custom';
import { ENGINES } from '../support/run';

const RV64 = { march: 'rv64gc' };
const service = (number) => `li a7, ${number}; ecall\n`;

test.each([
  ['czero.eqz a0, a1, a2', 0x0ec5d533],
  ['czero.nez a0, a1, a2', 0x0ec5f533],
  ['fadd.s fa0, fa1, fa2', 0x00c5f553],
  ['fadd.s f10 f11 f12 rtz', 0x00c59553],
  ['fcvt.d.w fa0, a0', 0xd2050553],
  ['sfence.vma a0', 0x12050073],
  ['sret', 0x10200073],
])('%s', (source, word) => {
  const bytes = bytesOf(source);
  expect([bytes.length, bytes.readUInt32LE()]).toEqual([4, word]);
  const listing = [...listProgram(firmwareOf(assembled(source)), standardInstructionSet(FULL_ISA), 0)].join('\n');
  expect(bytesOf(listing)).toEqual(bytes);
});

test.each([
  ['--march', '', RV64],
  ['.attribute arch', '.attribute arch, "rv64imac"', {}],
  ['.option arch', '.option arch, rv64gc', {}],
  ['the core', '', { core: 'application' }],
])('%s chooses 64 bits', (_, head, options) => {
  const text = `${head}\nmain: ld a0, big\nsrli a0, a0, __riscv_xlen - 24\nret\n.data\nbig: .dword 9 << 40`;
  expect(runSource({ 'test.S': text }, options).stop).toEqual({ reason: 'exit', exitCode: 9 });
});

test.each([
  ['ld a0, 0(sp)', {}, /^ld belongs to RV64.*--march rv64gc/],
  ['fcvt.l.d a0, fa0', {}, /belongs to RV64/],
  ['c.jal .', RV64, /belongs to RV32/],
  ['fadd.q fa0, fa0, fa0', {}, /quad-precision/],
  ['fadd.s fa0, fa0, fa0', { core: 'picorv32' }, /needs the F extension/],
  ['fadd.s fa0, fa0, a0', {}, /expected a floating-point register.*frd, frs1, frs2\[, rm\]/],
  ['fadd.s fa0, fa0, fa0, near', {}, /rne, rtz/],
  ['fadd.s fa0, fa0, fa0,', {}, /operand is missing/],
  ['add a0, fa0, a0', {}, /expected an integer register/],
  ['c.flw ft0, 0(a0)', {}, /cannot use ft0 here, only fs0/],
  ['.attribute arch, "rv64gc"', { march: 'rv32imc' }, /for RV64, and the program is assembled for RV32/],
  ['addi a0, a0, 0xfffffff0', RV64, /does not fit/],
  ['slliw a0, a0, 32', RV64, /at most 31$/],
  ['x: lui a0, %hi(x)', RV64, /0x80000000, and on RV64 lui cannot.*medany/],
  ['lw a0, 0x80000000', RV64, /lui cannot give this address/],
  ['li a0, LATE\n.equ LATE, 1 << 40', RV64, /defined above/],
  ['call FAR\n.equ FAR, 1 << 40', RV64, /2 GiB/],
  ['c.fsdsp fa0, 0(sp)\ncm.push {ra}, -16', {}, /Zcd and Zcmp share/],
])('%s with %j is an error', (source, options, message) => {
  expect(problemsOf(source, options).map((each) => each.message)).toEqual([expect.stringMatching(message)]);
});

test('a label may have the name of a floating-point register, and RV32E has all of those', () => {
  expect(runSource('main: la a0, f1\nflw f1, f1, t0\nfcvt.w.s a0, f1\nret\n.data\nf1: .float 6').stop.exitCode).toBe(6);
  expect(problemsOf('fmv.s f31, f30', { march: 'rv32ef' })).toEqual([]);
});

test.each([
  ['Zcd', 'li a0, 5; fcvt.d.w fa0, a0; c.fsdsp fa0, 0(sp); c.fldsp fa1, 0(sp); fcvt.w.d a0, fa1; ret', {}],
  ['Zcmp', 'cm.push {ra}, -16; li a0, 5; fcvt.d.w fa0, a0; fsd fa0, 0(sp); cm.popret {ra}, 16', {}],
  ['Zcmp on RV64', '.option arch, rv64imafdc_zcmp; cm.push {ra}, -16; li a0, 5; cm.popret {ra}, 16', {}],
])('a program tells the core that it needs %s', (_, body, options) => {
  expect(runSource(`main: ${body}`, options).stop).toEqual({ reason: 'exit', exitCode: 5 });
});

test('the macros for floating point are there only if it is asked for', () => {
  const source = { 'test.S': '#ifdef __riscv_flen\n.word __riscv_flen\n#else\n.word 0\n#endif' };
  const flen = (options) => bytesOf(source, options).readUInt32LE();
  expect([{}, { march: 'rv32imf' }, { core: 'application' }].map(flen)).toEqual([0, 32, 64]);
});

describe('the flow analysis on RV64', () => {
  const findings = (source) => analyseFlow(assembled(source, RV64)).map(({ message }) => message);
  const framed = (store, load) =>
    `f: li t0, -5008; add sp, sp, t0; ${store} ra, 8(sp); sd s0, 0(sp); fsd fs0, 16(sp); li s0, 1; call g
     fld fs0, 16(sp); ld s0, 0(sp); ${load} ra, 8(sp); li t0, 5008; add sp, sp, t0; ret
     g: fadd.d ft0, fa0, fa0; fcvt.l.d t0, ft0; mv a0, t0; ret`;

  test('follows saves in a large frame', () => {
    expect(findings(framed('sd', 'ld'))).toEqual([]);
  });

  test('finds a register of which only half is saved', () => {
    expect(findings(framed('sw', 'lw'))).toEqual([expect.stringMatching(/^ra no longer holds/)]);
  });

  test('leaves a supervisor trap handler alone', () => {
    expect(findings('handler: add t0, t0, t1; sret')).toEqual([]);
  });
});

describe('a custom instruction', () => {
  const described = (name, opcode) => ({
    file: 'test.core_desc',
    text: description({ [name]: 'X[rd] = (unsigned<XLEN>)(X[rs1] + 2 * X[rs2]);' }).replace('0001011', opcode),
  });

  test.each([
    ['MAC', '1010011', 'mac', 'fadd.s'],
    ['MAC', '1000011', 'mac', 'fmadd.s'],
    ['FLW', '0001011', 'flw', 'flw'],
    ['FADD_S', '0001011', 'fadd.s', 'fadd.s'],
    ['SRET', '0001011', 'sret', 'sret'],
  ])('%s with the opcode %s is written %s, and hides %s', (name, opcode, mnemonic, hidden) => {
    const extensions = [described(name, opcode)];
    expect(extend(FULL_ISA, extensions).problems).toMatchObject([
      { severity: 'warning', reason: expect.stringContaining(`the standard ${hidden},`) },
    ]);
    const source = `main: li a0, 1; li a1, 3; ${mnemonic} a0, a0, a1; ret`;
    expect(runSource(source, { extensions }).stop).toEqual({ reason: 'exit', exitCode: 7 });
  });

  test('is named as the cause where the hidden one is used, and cannot hide one of the base', () => {
    const extensions = [described('MAC', '1010011')];
    expect(problemsOf('fadd.s f0, f0, f0', { extensions })[0].message).toMatch(/hidden by a custom instruction/);
    expect(extend(FULL_ISA, [described('MAC', '0110011')]).problems[0].reason).toMatch(/MAC and ADD overlap/);
  });

  test('works on the floating-point registers', () => {
    const plain = description({ FLIP: 'F[rd] = F[rs1] ^ (F[rs2] & 0x8000000000000000);' });
    const text = plain.replace('RV32I', 'RV32D').replaceAll('{name(', '{fname(');
    const extensions = [{ file: 'test.core_desc', text }];
    const source = 'main: li a0, -4; fcvt.d.w fa1, a0; flip ft3, fa1, f11; fcvt.w.d a0, ft3; ret';
    expect(runSource(source, { extensions }).stop).toEqual({ reason: 'exit', exitCode: 4 });
    expect(extend('rv32imc', extensions).problems[0].reason).toMatch(/RV32D has floating point/);
  });

  test.each(ENGINES)('has 64 bits in %s', (_, engine) => {
    const { file, text } = described('MAC', '0001011');
    const extensions = [{ file, text: text.replace('RV32I', 'RV64I') }];
    const source =
      'main: li a1, 3 << 40; li t0, 9; 1: mac a0, a1, a1; addi t0, t0, -1; bnez t0, 1b; srli a0, a0, 40; ret';
    expect(runSource(source, { ...engine, ...RV64, extensions }).stop).toEqual({ reason: 'exit', exitCode: 9 });
    expect(extend(FULL_ISA, extensions).problems[0].reason).toMatch(/RV64I is for RV64.*--march/);
  });
});

test('on RV64, the services of RARS print the low word of a negative number', () => {
  const source = `li a0, -2; ${[1, 34, 36].map(service).join('')}`;
  expect(runSource(source, RV64).output).toBe('-20xfffffffe4294967294');
});

describe.each(ENGINES)('the floating-point services of RARS in %s', (_, engine) => {
  const newline = `li a0, 10; ${service(11)}`;
  const echoed = (read, print, lines) =>
    runSource(`li s0, ${lines.length}\n1: ${service(read)}${service(print)}${newline}addi s0, s0, -1; bnez s0, 1b`, {
      ...engine,
      input: lines.map((line) => `${line}\n`).join(''),
    }).output;

  test('read and print numbers as Java does', () => {
    const typed = ['0.1', '-3', '1e7', '0.00025', '-0', 'NaN', '3.14159265358979', '1e99'];
    expect(echoed(6, 2, typed)).toBe('0.1\n-3.0\n1.0E7\n2.5E-4\n-0.0\nNaN\n3.1415927\nInfinity\n');
    expect(echoed(7, 3, typed)).toBe('0.1\n-3.0\n1.0E7\n2.5E-4\n-0.0\nNaN\n3.14159265358979\n1.0E99\n');
  });

  test('work on the registers that instructions use', () => {
    const source = `${service(6)}fmul.s fa0, fa0, fa0; fcvt.d.s fa0, fa0; ${service(3)}`;
    expect(runSource(source, { ...engine, input: '1.5\n' }).output).toBe('2.25');
  });

  test('draw the numbers of java.util.Random', () => {
    const drawn = (draw, print) =>
      runSource(`li a0, 0; li a1, 42; ${service(40)}${service(draw)}${service(print)}`, engine).output;
    expect([drawn(43, 2), drawn(44, 3)]).toEqual(['0.7275637', '0.7275636800328681']);
  });
});

test('on RV64, 0xfffff800 is a negative immediate for RARS and not for GNU as', () => {
  const source = 'addi a0, a0, 0xfffff800';
  expect(bytesOf(source, { march: 'rv64im', dialect: 'rars' }).readUInt32LE()).toBe(0x80050513);
  expect(problemsOf(source, { march: 'rv64im', dialect: 'gnu' })).toMatchObject([{ text: '0xfffff800' }]);
});
