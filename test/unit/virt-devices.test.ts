import { describe, expect, test } from 'vitest';
import { explainStop } from '../../simulator';
import { findBoard } from '../../simulator/chips/boards';
import { hartbeat, scratchFolder } from '../support/command';
import { profiled } from '../support/profile';
import { bootAssembly, fixture, runAssembly } from '../support/run';
import { runFor } from '../support/system';

const scratch = scratchFolder();

describe('the 16550', () => {
  test('in loopback receives what it sends, and prints nothing', () => {
    expect(profiled(fixture('virt/loopback.s'))).toMatchObject({ stop: { exitCode: 77 }, output: '' });
  });

  test('keeps typed input on the line through loopback and a reset of the FIFO', () => {
    const { machine } = bootAssembly(`li s0, 0x10000000; li t0, 0x10; sb t0, 4(s0); lbu a0, 5(s0)
      sb t0, 0(s0); li t0, 7; sb t0, 2(s0); sb zero, 4(s0); lbu a1, 0(s0); ebreak`);
    machine.type(Buffer.from('x'));
    machine.run();
    expect(machine.registers).toMatchObject({ a0: 0x60, a1: 120 });
  });

  test('interrupts for input below the trigger level after the time of four characters', () => {
    const { machine } = bootAssembly(`li s0, 0x10000000; li t0, 3; sb t0, 3(s0); li t0, 0xc1; sb t0, 2(s0)
      li t0, 1; sb t0, 1(s0); poll: lbu a0, 2(s0); andi t0, a0, 1; bnez t0, poll; ebreak`);
    machine.type(Buffer.from('abc'));
    machine.run();
    expect(machine.registers.a0).toBe(0xcc);
    expect(machine.seconds).toBeCloseTo((4 * 10) / 19200, 5);
  });
});

test('the real-time clock counts simulated nanoseconds, and its alarm ends a wfi', () => {
  const { registers } = runAssembly(`li s0, 0x101000; li t0, 1; sw t0, 0x10(s0); li t1, 0xc00002c; sw t0, 0(t1)
    li t0, 0x800; li t1, 0xc002000; sw t0, 0(t1); csrw mie, t0; li t0, 5000000; sw t0, 8(s0); wfi; lw a0, 0(s0); ebreak`);
  expect(registers.a0).toBe(5_000_000);
});

test.each([
  [0x1000, 'MROM refuses the access to 0x00001000: it is read-only'],
  [0x20000000, 'the commands that program it are not modelled'],
  [0x10008000, 'It is PRCI on "hifive1": try --board hifive1'],
])('a store to %i faults with the reason', (address, reason) => {
  const { machine, stop } = runAssembly(`li t0, ${address}; sw t0, 0(t0)`);
  expect(explainStop(machine, stop)).toContain(reason);
});

describe('a fallback device gives way', () => {
  const missingFrom = ({ devices }) =>
    findBoard('virt')
      .devices.map(({ name }) => name)
      .filter((name) => !devices.some((device) => device.name === name));

  test.each([
    [{ memories: [{ name: 'SRAM', base: '0x20001000', size: '4K' }] }, ['PFLASH']],
    [
      { devices: [{ name: 'U', model: 'uart16550', base: '0x10001000', interrupt: 11 }] },
      ['GOLDFISH_RTC', 'VIRTIO_MMIO'],
    ],
    [{ without: ['PLIC', 'UART0'] }, ['PLIC', 'UART0', 'GOLDFISH_RTC']],
  ])('to %j', (settings, missing) => {
    const file = scratch('own.board.json', JSON.stringify({ extends: 'virt', ...settings }));
    expect(missingFrom(findBoard(file))).toEqual(missing);
  });

  test('to the registers of an SVD file', () => {
    const svd = scratch(
      'own.svd',
      `<device><name>D</name><size>32</size><peripherals><peripheral><name>P</name><baseAddress>0x30000000</baseAddress>
      <registers><register><name>R</name><addressOffset>0</addressOffset><resetValue>7</resetValue></register></registers>
      </peripheral></peripherals></device>`,
    );
    expect(runAssembly('li t0, 0x30000000; lw a0, 0(t0); ebreak', { svd }).registers.a0).toBe(7);
  });

  test("and with no ROM, OpenSBI's information lies in RAM", () => {
    const board = scratch('low.board.json', '{"extends":"virt","memories":[{"name":"LOW","base":0,"size":"64K"}]}');
    const { a0, a1, a2 } = runFor(64, '.globl _start; _start: ld a0, 0(a2); ebreak', { board }).machine.registers;
    expect([a0, a1 - a2]).toEqual([0x4942534f, 48]);
  });
});

test("what is written to semihosting's standard error goes to that of the command", () => {
  const call = (operation, block) =>
    `li a0, ${operation}; la a1, ${block}; slli zero, zero, 31; ebreak; srai zero, zero, 7`;
  const source = `.option norvc
    main: ${call(5, 'out')}; ${call(5, 'error')}; ret
    .data; out: .word 2, text, 3; error: .word 3, text + 3, 4; text: .ascii "outerr\\n"`;
  expect(hartbeat(['run', scratch('error.s', source)])).toMatchObject({
    stdout: 'out',
    stderr: expect.stringMatching(/^err\n/),
  });
  expect(runFor(32, source).output).toBe('outerr\n');
});

test('the map in a message names the main devices', () => {
  const { machine, stop } = runAssembly('li t0, 0x50000000; lw t0, 0(t0)');
  expect(explainStop(machine, stop)).toMatch(/TEST at .* UART0 at 0x10000000\. /);
});
