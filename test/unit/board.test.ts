import { describe, expect, test } from 'vitest';
import { bootAssembly, runAssembly } from '../support/run';

describe('the UART', () => {
  test('echoes typed input by polling', () => {
    const { machine, output } = bootAssembly(`li s0, 0x10000000
      poll: lbu t0, 5(s0); andi t0, t0, 1; beqz t0, poll; lbu t0, 0(s0); addi t0, t0, 1; sb t0, 0(s0); j poll`);
    machine.run({ quantum: 50_000 });
    machine.type(Buffer.from('HAL'));
    machine.run({ quantum: 50_000 });
    expect(output()).toBe('IBM');
  });

  test('prints nothing while the divisor latch is selected', () => {
    const { output, registers } = runAssembly(`li s0, 0x10000000; li t0, 0x83; li t1, 65
      sb t0, 3(s0); sb t1, 0(s0); lbu a0, 0(s0); sb zero, 3(s0); addi t1, t1, 1; sb t1, 0(s0); lbu a1, 5(s0); ebreak`);
    expect([output, registers.a0, registers.a1]).toEqual(['B', 65, 0x60]);
  });
});

describe('the CLINT', () => {
  test('counts ten million ticks in a hundred million cycles, and carries into the high word after a write', () => {
    const { registers } = runAssembly(`li s0, 0x200bff8; li t0, -5; sw t0, 0(s0)
      li t0, 100; loop: addi t0, t0, -1; bnez t0, loop; lw a0, 0(s0); lw a1, 4(s0); ebreak`);
    expect([registers.a0, registers.a1]).toEqual([15, 1]);
  });

  test('compares all 64 bits', () => {
    const { registers } = runAssembly('li s0, 0x2004000; csrr a0, mip; li t0, 1; sw t0, 4(s0); csrr a1, mip; ebreak');
    expect([registers.a0, registers.a1]).toEqual([0x80, 0]);
  });
});

test.each([
  [0x5555, 0],
  [0x2a3333, 42],
])('the test finisher turns %i into status %i', (word, exitCode) => {
  const { stop, registers } = runAssembly(`li t0, 0x100000; li t1, ${word}; sw t1, 0(t0); li a0, 1`);
  expect([stop, registers.a0]).toEqual([{ reason: 'exit', exitCode }, 0]);
});

describe('semihosting', () => {
  const call = (operation, parameter) =>
    `li a0, ${operation}; la a1, ${parameter}; slli zero, zero, 31; ebreak; srai zero, zero, 7`;
  const text = (string) => `.byte ${[...Buffer.from(string), 0].join(', ')}`;

  test('prints, and exits with a status', () => {
    const { output, stop } =
      runAssembly(`${call(4, 'hello')}; ${call(3, 'hello')}; ${call(5, 'write')}; ${call(0x20, 'exit')}
      write: .word 1, hello, 2; exit: .word 0x20026, 9; hello: ${text('hey ')}`);
    expect([output, stop]).toEqual(['hey hhe', { reason: 'exit', exitCode: 9 }]);
  });

  test('waits for input, and sees its end', () => {
    const { machine } = bootAssembly(`start: ${call(7, 'start')}; mv s0, a0; ${call(7, 'start')}; ebreak`);
    expect(machine.run().reason).toBe('input');
    machine.type(Buffer.from('x'));
    expect(machine.run().reason).toBe('input');
    machine.closeInput();
    expect([machine.run().reason, machine.registers.s0, machine.registers.a0]).toEqual(['ebreak', 120, 0xffffffff]);
  });

  test('opens the console and no file', () => {
    const open = (name) =>
      runAssembly(`${call(1, 'block')}; ebreak; block: .word name, 0, ${name.length}; name: ${text(name)}`).registers
        .a0 | 0;
    expect([open(':tt') > 0, open('package.json')]).toEqual([true, -1]);
  });
});
