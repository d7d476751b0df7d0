import { describe, expect, test } from 'vitest';
import { findBoard } from '../../simulator/chips/boards';
import { profiled } from '../support/profile';
import { ENGINES, fixture } from '../support/run';
import { runFor } from '../support/system';

const END = 0x88000000;
const HANDLED = (body) => `.globl _start; _start: la t0, trap; csrw mtvec, t0; ${body}
  .balign 4; trap: csrr s2, mcause; csrr s3, mtval; csrw mtvec, zero; li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)`;

function withNext(readOnly) {
  const virt = findBoard('virt');
  return { ...virt, memories: [...virt.memories, { name: 'NEXT', base: String(END), size: '4096', readOnly }] };
}

test('mtval has the first byte past the end of RAM', () => {
  expect(profiled(fixture('virt/tval.s')).stop).toEqual({ reason: 'exit', exitCode: 12 });
});

describe.each(ENGINES)('in %s', (_, engine) => {
  test.each([
    [32, 'lh', 5],
    [32, 'lw', 5],
    [32, 'sw', 7],
    [64, 'ld', 5],
    [64, 'sd', 7],
  ])('RV%i: a loop of %s faults on the part that is outside', (xlen, access, cause) => {
    const source = HANDLED(`li s0, ${END - 200}; 1: ${access} s1, 0(s0); addi s0, s0, 1; j 1b`);
    const { s0, s2, s3 } = runFor(xlen, source, engine).machine.registers;
    expect([s0 < END, s2, s3]).toEqual([true, cause, END]);
  });

  test('so does a fetch', () => {
    const source = HANDLED(`li s0, ${END - 2}; li t0, 0x13; sh t0, 0(s0); jr s0`);
    expect(runFor(32, source, engine).machine.registers).toMatchObject({ s2: 1, s3: END });
  });

  test('so does a load that reaches into what PMP forbids', () => {
    const source = HANDLED(`li s0, 0x80400000; srli t0, s0, 2; csrw pmpaddr0, t0; li t0, 0x90; csrw pmpcfg0, t0
      lw s1, -1(s0)`);
    expect(runFor(32, source, engine).machine.registers).toMatchObject({ s2: 5, s3: 0x80400000 });
  });

  test('an access goes on in a memory that follows, unless it stores to a read-only one', () => {
    const source = HANDLED(`li s0, ${END - 40}; li s1, 0x12345678; li s4, 0; li s5, 80
      1: sw s1, 0(s0); lw t0, 0(s0); bne t0, s1, 2f; addi s0, s0, 1; addi s4, s4, 1; bne s4, s5, 1b; 2: ecall`);
    const run = (readOnly) => runFor(32, source, { ...engine, board: withNext(readOnly) }).machine.registers;
    expect(run(false)).toMatchObject({ s2: 11, s4: 80 });
    expect(run(true)).toMatchObject({ s2: 7, s3: END, s4: 37 });
  });
});

test('an instruction with a half in each of two memories runs, and is cached, alike in both engines', () => {
  // It writes "addi s1, s1, 1" and "ret".
  const source = HANDLED(`li s0, ${END - 2}; li t0, 0x00148493; sw t0, 0(s0); li t0, 0x8067; sw t0, 4(s0); fence.i
    li s4, 50; 1: jalr s0; addi s4, s4, -1; bnez s4, 1b; ecall`);
  const [first, second] = ENGINES.map(
    ([, engine]) => runFor(32, source, { ...engine, core: 'application', board: withNext(false) }).machine,
  );
  expect([first.registers.s1, first.registers.s2, first.cycles < 2000]).toEqual([50, 11, true]);
  expect([second.registers, second.cycles]).toEqual([first.registers, first.cycles]);
});
