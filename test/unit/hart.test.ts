import { describe, expect, test } from 'vitest';
import { bootAssembly, ENGINES, runAssembly } from '../support/run';

/** Runs `body` under a handler that puts mcause, mepc, mtval and mstatus in s2 to s5, and stops. */
const trapping = (body) => `
  la t0, handler; csrw mtvec, t0
  ${body}
  li s6, 1
  handler: csrr s2, mcause; csrr s3, mepc; csrr s4, mtval; csrr s5, mstatus
  li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)`;
const TO_USER_MODE = 'la t0, user; csrw mepc, t0; mret; user:';
const timerAt = (tick) => `li t0, 0x2004000; li t1, ${tick}; sw t1, 0(t0); li t0, 0x80; csrs mie, t0`;

describe.each(ENGINES)('in %s', (_, options) => {
  const run = (source, more = {}) => runAssembly(source, { ...options, ...more });

  test.each([
    ['', 'ecall', 11, 0],
    [TO_USER_MODE, 'ecall', 8, 0],
    ['', '.word 0xffffffff', 2, 0xffffffff],
    ['', 'csrw cycle, a0', 2, 0xc0051073],
    ['', 'csrr a0, 0x7c0', 2, 0x7c002573],
    [TO_USER_MODE, 'csrr a0, mstatus', 2, 0x30002573],
    [TO_USER_MODE, 'mret', 2, 0x30200073],
    [TO_USER_MODE, 'rdcycle a0', 2, 0xc0002573],
    [`li t0, 0x200000; csrs mstatus, t0; ${TO_USER_MODE}`, 'wfi', 2, 0x10500073],
    ['', 'lw a0, 16(zero)', 5, 16],
    ['', 'sw a0, 16(zero)', 7, 16],
    ['li a1, 0x87fffffe', 'lw a0, 0(a1)', 5, 0x88000000],
    ['li a1, 16', 'amoadd.w a0, a0, (a1)', 7, 16],
    ['li a1, 0x80001002', 'amoadd.w a0, a0, (a1)', 6, 0x80001002],
    ['li a1, 0x80001002', 'lr.w a0, (a1)', 4, 0x80001002],
  ])('%s; %s traps with cause %i and leaves no effect', (before, instruction, cause, value) => {
    const { registers, labels } = run(trapping(`li a0, 42; ${before}\nhere: ${instruction}`));
    expect(registers).toMatchObject({ s2: cause, s3: labels.here, s4: value, a0: 42, s6: 0 });
  });

  test('a jump to where there is no memory faults at its target', () => {
    expect(run(trapping('li t0, 0x4000; jr t0')).registers).toMatchObject({ s2: 1, s3: 0x4000, s4: 0x4000 });
  });

  test.each([
    ['lw a0, 1(a1)', 4],
    ['sh a0, 1(a1)', 6],
  ])('%s traps on picorv32 and not on ideal', (instruction, cause) => {
    const source = trapping(`li a1, 0x80001000; ${instruction}`);
    expect(run(source, { core: 'picorv32' }).registers).toMatchObject({ s2: cause, s4: 0x80001001 });
    expect(run(source).registers.s6).toBe(1);
  });

  test('a trap saves the mode and the interrupt enable', () => {
    expect(run(trapping('csrsi mstatus, 8; ecall')).registers.s5).toBe(0x1880);
    expect(run(trapping(`${TO_USER_MODE} ecall`)).registers.s5).toBe(0);
  });

  test('mcounteren opens a counter to user mode', () => {
    expect(run(trapping(`csrwi mcounteren, 1; ${TO_USER_MODE} rdcycle a0; ecall`)).registers).toMatchObject({
      s2: 8,
      a0: 8,
    });
  });

  test('a timer interrupt lands on the first instruction at or after its cycle', () => {
    const { registers, labels } = run(
      trapping(`${timerAt(100)}; csrsi mstatus, 8; loop: rdcycle a0; second: nop; j loop`),
    );
    expect(registers).toMatchObject({ s2: 0x80000007, a0: 999, s3: labels.second });
  });

  test('vectored interrupts go to their own entries, software before timer', () => {
    const { registers, machine, labels } = run(`
      la t0, vectors; addi t0, t0, 1; csrw mtvec, t0
      li t0, 0x2000000; li t1, 1; sw t1, 0(t0); li t1, 0x88; csrw mie, t1; csrsi mstatus, 8
      vectors: nop; nop; nop; j software; nop; nop; nop; j timer
      software: sw zero, 0(t0); addi a0, a0, 1; mret
      timer: csrr a1, mcause; li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)`);
    expect([registers.a0, registers.a1, machine.readRegister('mepc')]).toEqual([1, 0x80000007, labels.vectors]);
  });

  test('user mode is interrupted whatever mstatus.MIE says', () => {
    expect(run(trapping(`${timerAt(10)}; ${TO_USER_MODE} j user`)).registers.s2).toBe(0x80000007);
  });

  test('wfi jumps to the next event, and goes on without a trap while interrupts are off', () => {
    const { registers, machine } = run(`${timerAt(4_000_000)}; wfi; rdcycle a0; csrr a1, time; ebreak`);
    expect([registers.a0, registers.a1, machine.instructions < 20]).toEqual([40_000_000, 4_000_000, true]);
  });

  test('wfi with nothing to wake it is reported', () =>
    expect(bootAssembly('wfi', options).machine.run()).toEqual({ reason: 'asleep' }));

  test('mcountinhibit stops each counter, and time goes on', () => {
    const measure = (mask) =>
      run(`csrwi mcountinhibit, ${mask}; rdcycle a0; rdinstret a1; li t0, 50; loop: addi t0, t0, -1; bnez t0, loop
        csrwi mcountinhibit, 0; rdcycle a2; rdinstret a3; sub a0, a2, a0; sub a1, a3, a1; ebreak`);
    expect([0, 1, 4].map((mask) => [measure(mask).registers.a0, measure(mask).registers.a1])).toEqual([
      [104, 104],
      [0, 104],
      [104, 1],
    ]);
    expect(measure(5).machine.cycles).toBe(109);
  });

  test('the counters can be written, and carry into their high words', () => {
    const { registers } = run(
      'li t0, -2; csrw mcycle, t0; csrr a0, mcycle; nop; csrr a1, mcycleh; csrwi minstret, 9; rdinstret a2; ebreak',
    );
    expect(registers).toMatchObject({ a0: 0xfffffffe, a1: 1, a2: 9 });
  });

  test('sc.w succeeds only on its reservation, and once', () => {
    const { registers } = run(`li s0, 0x80001000; addi s1, s0, 4; li t0, 5
      lr.w a0, (s0); sc.w a0, t0, (s1); lr.w a1, (s0); sc.w a1, t0, (s0); sc.w a2, s0, (s0); lw a3, 0(s0); lw a4, 0(s1); ebreak`);
    expect(registers).toMatchObject({ a0: 1, a1: 0, a2: 1, a3: 5, a4: 0 });
  });

  test.each([
    ['user mode', 0x090d, TO_USER_MODE, 7],
    ['machine mode under a locked entry', 0x890d, '', 7],
    ['machine mode under an unlocked entry', 0x090d, '', 0],
  ])('PMP and a store to a read-only range in %s', (_name, configuration, enter, cause) => {
    const { registers } = run(
      trapping(`li a1, 0x80001000; li a2, 30; warm: sw a2, 0(a1); addi a2, a2, -1; bnez a2, warm
        li t0, 0x20000400; csrw pmpaddr0, t0; li t0, 0x20000800; csrw pmpaddr1, t0; li t0, ${configuration}; csrw pmpcfg0, t0
        ${enter} lw a0, 0(a1); sw a0, 0(a1)`),
    );
    expect(registers).toMatchObject({ a0: 1, s2: cause });
  });
});
