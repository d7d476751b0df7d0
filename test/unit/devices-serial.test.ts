import { describe, expect, test } from 'vitest';
import {
  bootSource,
  changesOf,
  enableSource,
  FE310,
  gapsOf,
  load,
  PLIC_CLAIM,
  store,
  untilClear,
  untilSet,
} from '../support/devices';
import { ENGINES } from '../support/run';

const { UART0, GPIO, SPI1, QSPI0, I2C } = FE310;
const EMPTY = 0x80000000;

/** Within the few instructions that lie between an event and the reading of a counter. */
function expectCycles(measured, expected, slack = 12) {
  expect(measured).toBeGreaterThanOrEqual(expected);
  expect(measured).toBeLessThanOrEqual(expected + slack);
}

describe.each(ENGINES)("SiFive's UART in %s", (_, engine) => {
  test('holds eight bytes until it is enabled, and drops a ninth', () => {
    const { toBreak, output } = bootSource(
      `li s0, ${UART0}; li t0, 'a'; li t1, 'j'
      1: lw a0, 0(s0); mv a1, a2; mv a2, a0; sw t0, 0(s0); addi t0, t0, 1; bne t0, t1, 1b; ebreak
      ${store(UART0 + 8, 1)} ebreak`,
      engine,
    );
    expect([toBreak(), output()]).toMatchObject([{ a1: 0, a2: EMPTY }, '']);
    toBreak();
    expect(output()).toBe('abcdefgh');
  });

  test.each([
    [1, 10],
    [3, 11],
  ])('with txctrl %i takes %i bits for each byte', (control, bits) => {
    const { toBreak } = bootSource(
      `${store(UART0 + 0x18, 99)} ${store(UART0 + 8, control)} li s0, ${UART0}; li t0, 29; csrr a0, mcycle
      1: lw t1, 0(s0); bltz t1, 1b; sw t0, 0(s0); addi t0, t0, -1; bnez t0, 1b; csrr a1, mcycle; ebreak`,
      engine,
    );
    const { a0, a1 } = toBreak();
    // One byte is on the line and eight are in the FIFO.
    expectCycles(a1 - a0, 20 * bits * 100);
  });

  test('puts a frame on its pin, with the lowest bit first', () => {
    const { machine } = bootSource(
      `${store(GPIO + 0x38, 1 << 17)} ${store(UART0 + 0x18, 49)} ${store(UART0 + 8, 1)} ${store(UART0, 0b00111101)} wfi`,
      engine,
    );
    expect(machine.run().reason).toBe('asleep');
    const frame = changesOf(machine, 'GPIO0.17').slice(1);
    expect(frame.map(({ level }) => level)).toEqual([false, true, false, true, false, true]);
    expect(gapsOf(frame.map(({ cycle }) => cycle))).toEqual([50, 50, 50, 200, 100]);
  });

  test('interrupts through the PLIC when more bytes than the watermark have come', () => {
    const { machine, toBreak } = bootSource(
      `la t0, handler; csrw mtvec, t0; ${enableSource(3)} ${store(UART0 + 0x18, 99)} ${store(UART0 + 0x10, 2)}
      csrsi mstatus, 8; csrr s0, mcycle; ${store(UART0 + 0xc, 0x10001)} 1: wfi; j 1b
      .balign 4; handler: csrr s1, mcycle; csrr a0, mcause; ${load('a1', PLIC_CLAIM)}
      ${load('a2', UART0 + 4)} ${load('a3', UART0 + 4)} ${load('a4', UART0 + 4)} csrw mtvec, zero; ebreak`,
      engine,
    );
    machine.type(Buffer.from('xyz'));
    const registers = toBreak();
    expect(registers).toMatchObject({ a0: 0x8000000b, a1: 3, a2: 120, a3: 121, a4: EMPTY });
    expectCycles(registers.s1 - registers.s0, 2000);
  });
});

test.each(ENGINES)("virt's UART interrupts through the PLIC for each byte, in %s", (_, engine) => {
  const { machine, output } = bootSource(
    `la t0, handler; csrw mtvec, t0; ${enableSource(10)} li s0, 0x10000000; li t0, 1; sb t0, 1(s0)
    csrsi mstatus, 8; 1: wfi; j 1b
    .balign 4; handler: ${load('a0', PLIC_CLAIM)} lbu t0, 0(s0); sb t0, 0(s0); add a1, a1, a0; sw a0, 0(t6); mret`,
    { ...engine, board: 'virt' },
  );
  expect(machine.run().reason).toBe('input');
  machine.type(Buffer.from('hello'));
  machine.closeInput();
  expect([machine.run().reason, output(), machine.registers.a1]).toEqual(['asleep', 'hello', 50]);
});

test("PicoSoC's UART holds a store until the last byte has gone, and reads -1 when nothing has come", () => {
  const { machine, toBreak, output } = bootSource(
    `${store(0x2000004, 998)} li s0, 0x2000008; lw a0, 0(s0); lw a1, 0(s0); sw a0, 0(s0)
    rdcycle a2; sw a0, 0(s0); sw a0, 0(s0); sw a0, 0(s0); sw a0, 0(s0); rdcycle a3; ebreak`,
    { board: 'picosoc', core: 'picorv32' },
  );
  machine.type(Buffer.from('p'));
  const { a1, a2, a3 } = toBreak();
  expect([output(), a1]).toEqual(['ppppp', 0xffffffff]);
  // Fetches from the flash blur both ends.
  expect(Math.round((a3 - a2) / 1000)).toBe(40);
});

describe('SPI', () => {
  const transfer = (base, register, byte) =>
    `${store(base + 0x48, byte)} ${untilSet(base + 0x74, 2)} ${load(register, base + 0x4c)}`;
  const command = (...bytes) =>
    `${store(QSPI0 + 0x18, 2)} ${bytes.map((byte) => `mv a0, a1; mv a1, a2; ${transfer(QSPI0, 'a2', byte)}`).join('')}
    ${store(QSPI0 + 0x18, 0)}`;
  const DIRECT = store(QSPI0 + 0x40, 0x80000);

  test.each(ENGINES)('takes 16 half periods for a frame, in %s', (_, engine) => {
    const devices = [{ name: 'LOOP', model: 'sifive-spi', base: String(SPI1), options: { loopback: true } }];
    const { toBreak } = bootSource(
      `${store(SPI1, 49)} ${load('a0', SPI1 + 0x4c)} csrr s0, mcycle; ${transfer(SPI1, 'a1', 0x5a)} csrr s1, mcycle; ebreak`,
      { ...engine, devices },
    );
    const { a0, a1, s0, s1 } = toBreak();
    expect([a0, a1]).toEqual([EMPTY, 0x5a]);
    expectCycles(s1 - s0, 800, 16);
  });

  test('reads the identity of the flash', () => {
    const { toBreak } = bootSource(`${DIRECT} ${command(0x9f, 0, 0, 0)} ebreak`);
    expect(toBreak()).toMatchObject({ a0: 0x9d, a1: 0x60, a2: 22 });
  });

  test('erases and programs the flash, but only after a write enable', () => {
    const { toBreak } = bootSource(
      `${DIRECT} ${command(6)} ${command(0x20, 0x10, 0, 0)} ${command(2, 0x10, 0, 0, 0x11)}
      ${command(6)} ${command(2, 0x10, 0, 1, 0x22, 0x33)} ${command(3, 0x10, 0, 0, 0, 0, 0)} ${load('a3', 0x20100000)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 0xff, a1: 0x22, a2: 0x33, a3: 0xff3322ff });
  });
});

describe('I2C', () => {
  const [START, STOP, READ, WRITE] = [0x80, 0x40, 0x20, 0x10];
  const SETUP = `${store(I2C, 9)} ${store(I2C + 4, 0)} ${store(I2C + 8, 0x80)}`;
  const step = (command, byte = 0) =>
    `${store(I2C + 0xc, byte)} ${store(I2C + 0x10, command)} ${untilClear(I2C + 0x10, 2)}`;

  test('gets no answer on an empty bus, after ten bits', () => {
    const { toBreak } = bootSource(
      `${SETUP} csrr s0, mcycle; ${step(START | WRITE, 0xa0)} csrr s1, mcycle; ${load('a0', I2C + 0x10)} ebreak`,
    );
    const { a0, s0, s1 } = toBreak();
    expect(a0).toBe(0xc1);
    expectCycles(s1 - s0, 500, 16);
  });

  test('writes to an EEPROM and reads it back', () => {
    const devices = [{ name: 'BUS', model: 'opencores-i2c', base: String(I2C), options: { eeprom: 0x50 } }];
    const seek = `${step(START | WRITE, 0xa0)} ${step(WRITE, 7)}`;
    const { toBreak } = bootSource(
      `${SETUP} ${seek} ${step(WRITE | STOP, 42)} ${seek} ${step(START | WRITE, 0xa1)} ${step(READ)} ${load('a0', I2C + 0xc)}
      ${step(READ | STOP)} ${load('a1', I2C + 0xc)} ${load('a2', I2C + 0x10)} ebreak`,
      { devices },
    );
    expect(toBreak()).toMatchObject({ a0: 42, a1: 0xff, a2: 1 });
  });
});

test("a debugger's look at every register takes no byte and claims no interrupt", () => {
  const { machine, toBreak } = bootSource(
    `${enableSource(3)} ${store(UART0 + 0x10, 2)} ${store(UART0 + 0xc, 1)} ${store(SPI1 + 0x48, 0)} wfi; ebreak
    ${load('a0', PLIC_CLAIM)} ${load('a1', UART0 + 4)} ${load('a2', SPI1 + 0x4c)} ebreak`,
  );
  machine.type(Buffer.from('k'));
  toBreak();
  const { bus } = machine.system;
  const look = () =>
    bus.devices.flatMap(({ base, device }) =>
      device.registers.map(({ offset, size }) => bus.peek(base + offset, size)),
    );
  expect(look()).toEqual(look());
  expect([bus.peek(PLIC_CLAIM, 1)[0], bus.peek(UART0 + 4, 1)[0]]).toEqual([3, 107]);
  expect(toBreak()).toMatchObject({ a0: 3, a1: 107, a2: 0xff });
});
