import { describe, expect, test } from 'vitest';
import { explainStop } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { assembled, runSource } from '../support/assembly';
import { boot, ENGINES } from '../support/run';

const rars = (number) => `li a7, ${number}\necall\n`;
const venus = (number) => `li a0, ${number}\necall\n`;

describe('a program with no start-up code', () => {
  test.each([
    ['starts at its first instruction, and ends at its last', 'li a0, 7\n.data\n.word 0x00100073', 0],
    ['starts at main, which returns its status', 'helper: ebreak\nmain: sw ra, 0(sp)\nli a0, 7\nret', 7],
    ['starts above main if that leads to it', `li s0, 5\njal main\n${rars(93)}main: addi a0, s0, 1\nret`, 6],
    ['is not compressed', 'auipc t0, 0\njr 12(t0)\nebreak\nli a0, 3\nret', 3],
  ])('%s', (_, source, exitCode) => {
    expect(runSource(source).stop).toEqual({ reason: 'exit', exitCode });
  });
});

describe.each(ENGINES)('with %s', (_, options) => {
  test('a RARS program has its macros, its data and its services', () => {
    const source = `
      .eqv COUNT 3
      .eqv POINTER s1
      .macro show (%value)
        mv a0, %value
        ${rars(1)}
        .data
      gap: .asciz " "
        .text
        la a0, gap
        ${rars(4)}
      .end_macro
      .data
      flag: .byte 1
      list: .word 10 -20
            30
            7:2
      .text
        la POINTER, list
        li s0, COUNT
      loop: lw t0, (POINTER)
        show (t0)
        addi POINTER, POINTER, 4
        addi s0, s0, -1
        bgtz s0, loop
        lw t0, 4(POINTER)
        show (t0)
        li a0, -2
        ${[34, 36].map(rars).join('')}
        ${rars(10)}`;
    expect(runSource(source, options)).toMatchObject({
      dialect: 'rars',
      output: '10 -20 30 7 0xfffffffe4294967294',
      stop: { reason: 'exit', exitCode: 0 },
    });
  });

  test('a Venus program has its services, with the number in a0', () => {
    const source = `
      .data
      text: .asciiz "-12"
      .text
      main: la a1 text
        ${venus(4)}${venus(5)}
        addi a1 a0 2
        ${venus(1)}
        li a1 8
        li a6 1
        ${venus(0x3cc)}
        sw a1 4(a0)
        li a6 5
        ${venus(0x3cc)}
        mv a1 a0
        ${venus(99)}${venus(17)}`;
    expect(runSource(source, options)).toMatchObject({
      dialect: 'venus',
      output: '-12-10Invalid ecall 99\n',
      stop: { reason: 'exit', exitCode: 1 },
    });
  });

  test("newlib's calls read and write the console, move the break, and open no file", () => {
    const source = `.globl _start
      _start: li a0, 0; ${rars(214)} mv s0, a0; addi a0, a0, 64; ${rars(214)} sub s1, a0, s0
        li a0, 0; mv a1, s0; li a2, 64; ${rars(63)} mv a2, a0; li a0, 1; ${rars(64)}
        li a0, -100; ${rars(56)} mv s2, a0; li a0, 9; ${rars(93)}`;
    const { machine, ...result } = runSource(source, { ...options, input: 'one\r\ntwo\n' });
    expect(result).toMatchObject({ dialect: 'gnu', output: 'one\n', stop: { exitCode: 9 } });
    expect([machine.registers.s1, machine.registers.s2 | 0]).toEqual([64, -13]);
  });
});

test('RARS reads numbers, characters and lines', () => {
  const source = `${rars(5)}${rars(1)}${rars(12)}${rars(11)} li a0, 16\n${rars(9)} li a1, 4\n${rars(8)}${rars(4)}`;
  expect(runSource(source, { input: ' -42\r\nxabcdef\n' }).output).toBe('-42xabc');
});

test('a line is waited for, shown as it is typed, and can be corrected', () => {
  const { machine, output } = boot(firmwareOf(assembled(`${rars(5)}${rars(93)}`)), { echoesInput: true });
  for (const keys of ['', '4', '7\x7f']) {
    machine.type(Buffer.from(keys));
    expect(machine.run().reason).toBe('input');
  }
  machine.type(Buffer.from('2\r'));
  expect([machine.run().exitCode, output()]).toEqual([42, '47\b \b2\n']);
});

test('seeded random numbers are those of java.util.Random', () => {
  const draw = (service) => `li a0, 0\nli a1, 10\n${rars(service)}${rars(1)}li a0, 32\n${rars(11)}`;
  const seed = `li a0, 0\nli a1, 42\n${rars(40)}`;
  expect(runSource(seed + draw(41) + seed + draw(42).repeat(4)).output).toBe('-1170105035 0 3 8 4 ');
});

test.each([
  ['lui t0, 0x10010\nlw a0, 0(t0)\nli a7, 1\necall\n.data\n.word 42', 'rars'],
  ['li t0, 0x10000000\nlw a1, 0(t0)\nli a0, 1\necall\n.data\n.word 42', 'venus'],
])('a program that knows where its simulator keeps data gets a board like that', (source, dialect) => {
  expect(runSource(source)).toMatchObject({ dialect, output: '42', machine: { board: { name: 'classroom' } } });
});

test('where the conventions conflict, the setting decides', () => {
  const source = `li a0, 1\nli a1, 65\n${rars(1)}`;
  expect(runSource(source).output).toBe('1');
  expect(runSource(source, { dialect: 'venus' }).output).toBe('65');
});

test.each([
  [`li a1, 5\n${venus(1)}`, { dialect: 'rars' }, /a7 = 0 is no service .* set "dialect" to "venus" .* --dialect venus/],
  [`li a0, 77\n${rars(1)}`, { dialect: 'venus' }, /a0 = 77 is no service .* set "dialect" to "rars"/],
  [rars(2), { core: 'picorv32' }, /floating point, which the core does not have/],
  [rars(6), { input: 'half\n' }, /service 6 reads a number, but got "half"/],
  [rars(52), {}, /dialog for floating point/],
  [`li a0, 4\n${rars(4)}`, {}, /given 0x00000004, where there is no memory/],
  [rars(5), { input: 'ten\n' }, /whole number, but got "ten"/],
  [`li a0, 1 << 30\n${rars(9)}`, {}, /cannot add/],
])('a service that cannot be given says why', (source, options, message) => {
  const { machine, stop } = runSource(source, options);
  expect(stop.reason).toBe('trap');
  expect(explainStop(machine, stop)).toMatch(message);
});

test('a trap handler gets every ecall', () => {
  const source = `la t0, handler\ncsrw mtvec, t0\n${rars(10)}handler: csrr a0, mcause\nret`;
  expect(runSource(source).stop).toEqual({ reason: 'exit', exitCode: 11 });
});
