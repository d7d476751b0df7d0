import { describe, expect, test } from 'vitest';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, runToCycle } from '../../simulator/debug';
import { assembled } from '../support/assembly';
import { profiled, stacksOf, sumsOf } from '../support/profile';
import { ENGINES, finish, fixture } from '../support/run';
import { bootFor, runFor, stateOfAll } from '../support/system';

const REBOOT = 'li t0, 0x100000; li t1, 0x7777; sw t1, 0(t0); 1: j 1b';

/** Boots three times. Each time it prints its data, its bss and the result of its code, and then spoils all three. */
const PROGRAM = `.globl _start
  .type _start, @function
  _start: bnez a0, idle; call work; li t0, 0x80400000; lw t1, 0(t0); addi t1, t1, 1; sw t1, 0(t0)
    li t2, 3; bne t1, t2, again; li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
  idle: addi s5, s5, 1; j idle
  again: call restart
  .size _start, . - _start
  .type restart, @function
  restart: ${REBOOT}
  .size restart, . - restart
  .type work, @function
  work: li s0, 0x10000000; li s1, 300
    .option norvc
    patched: li s2, 'c'; addi s1, s1, -1; bnez s1, patched
    la t0, letter; lbu t1, 0(t0); sb t1, 0(s0); sb s0, 0(t0)
    la t0, zeroed; lbu t1, 0(t0); addi t1, t1, 'b'; sb t1, 0(s0); sb t1, 0(t0)
    sb s2, 0(s0); la t0, patched; sh zero, 2(t0)
    li t1, 0x10; sb t1, 4(s0); ret
  .size work, . - work
  .data; letter: .byte 'a'
  .bss; zeroed: .zero 8`;

test('a write of 0x7777 to the finisher restarts the program, and other memory stays', () => {
  expect(profiled(fixture('virt/reboot.s')).stop).toEqual({ reason: 'exit', exitCode: 2 });
});

describe.each([1, 3])('with %i harts', (harts) => {
  test.each([32, 64])('RV%i gets its code, data, bss and devices back, alike in every engine', (xlen) => {
    const runs = [...ENGINES.map(([, options]) => options), { engine: 'verify' }].map((options) =>
      runFor(xlen, PROGRAM, { ...options, harts, core: 'application' }),
    );
    for (const { stop, output, warnings, machine } of runs) {
      expect([stop, output, warnings]).toEqual([{ reason: 'exit', exitCode: 0 }, 'abcabcabc', []]);
      expect(stateOfAll(machine)).toEqual(stateOfAll(runs[0].machine));
    }
  });

  test('the debugger goes back and forth across it', () => {
    const { machine, output } = bootFor(32, PROGRAM, { harts, turn: 200, reversible: true, translateAfter: 2 });
    const session = new Debugger(machine);
    const state = () => [stateOfAll(machine), machine.readMemory(0x80000000, 0x2000), machine.readRegister('time')];
    const cycles = [500, 1000, 1500, 2000, 2500];
    const visit = (cycle) => {
      finish(session.history.seekMoment(cycle * harts));
      return state();
    };
    finish(runToCycle(session, 2700));
    expect(machine.readMemory(0x80400000, 1)[0]).toBe(2);
    const backwards = cycles.toReversed().map(visit).reverse();
    expect(cycles.map(visit)).toEqual(backwards);
    expect([finish(runToCycle(session, 1e6)).reason, output()]).toEqual(['exit', 'abcabcabc']);
  });

  test('a profile adds up, and its stacks start afresh', () => {
    const { profile, fn } = profiled(firmwareOf(assembled(PROGRAM)), { harts, core: 'five-stage', translateAfter: 2 });
    const [sums, expected] = sumsOf(profile);
    expect([sums, fn('work').calls, fn('restart').calls]).toEqual([expected, 3, 2]);
    const stacks = Object.entries(stacksOf(profile));
    expect(stacks.filter(([path, cycles]) => cycles < 0 || /restart ./.test(path))).toEqual([]);
  });

  test('firmware that does nothing else can be paused', () => {
    const { machine } = bootFor(32, `.globl _start; _start: ${REBOOT}`, { harts });
    expect([machine.run({ quantum: 1e9 }).reason, machine.cycles < 100_000]).toEqual(['yield', true]);
  });
});

test('a program with no start-up code gets its stack and its heap again', () => {
  const { stop } = runFor(
    32,
    `main: li a0, 64; li a7, 9; ecall; add a0, a0, sp; li t2, 0x80400000; lw t3, 0(t2); sw a0, 0(t2)
      beqz t3, first; sub a0, a0, t3; ret
    first: addi sp, sp, -16; ${REBOOT}`,
  );
  expect(stop).toEqual({ reason: 'exit', exitCode: 0 });
});

test('a restart from a trap handler leaves no trap on the stack', () => {
  const { machine } = bootFor(32, `.globl _start; _start: la t0, trap; csrw mtvec, t0; ecall; trap: ${REBOOT}`, {
    reversible: true,
  });
  const session = new Debugger(machine);
  finish(runToCycle(session, 6));
  expect(session.traps.innermost).toBeDefined();
  finish(runToCycle(session, 10));
  expect([machine.pc < 0x8000000c, session.traps.innermost]).toEqual([true, undefined]);
});
