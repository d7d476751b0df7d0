import { describe, expect, test } from 'vitest';
import { findBoard } from '../../simulator/chips/boards';
import { Debugger, runToCycle } from '../../simulator/debug';
import { scratchFolder } from '../support/command';
import { bootSource, changesOf, FE310, load, store, untilClear, untilSet } from '../support/devices';
import { seeded, seeds } from '../support/random';
import { finish } from '../support/run';

const { GPIO, SPI1, QSPI0, I2C } = FE310;
const UART1 = 0x10023000;
const [INPUTS, INPUT_EN, OUTPUT_EN, OUTPUTS, PULL_UPS, IOF_EN] = [0, 4, 8, 0xc, 0x10, 0x38].map((at) => GPIO + at);
const scratch = scratchFolder();
const boardWith = (...parts) => scratch('my.board.json', JSON.stringify({ extends: 'hifive1-revb', parts }, null, 1));
const onPins = (pins) => Object.fromEntries(Object.entries(pins).map(([pin, number]) => [pin, `GPIO0.${number}`]));

/** Runs what `steps` give, each of which may append bytes at `s11`. Returns those bytes. */
function bytesFrom(board, steps, routines = '') {
  const { machine, toBreak } = bootSource(`li s11, 0x80000000\n${steps.join('\n')}\nebreak\n${routines}`, { board });
  return [...machine.readMemory(0x80000000, toBreak().s11 - 0x80000000)];
}
const KEEP = 'sb a0, 0(s11); addi s11, s11, 1';

/** The same bytes over each way to the pins 2 (select), 3 (out), 4 (in) and 5 (clock). */
const SPI = {
  controller: {
    setUp: store(IOF_EN, 0x3c),
    select: store(SPI1 + 0x18, 2),
    release: store(SPI1 + 0x18, 0),
    routines: `byte: li t0, ${SPI1}; sw a0, 0x48(t0); 1: lw a0, 0x4c(t0); bltz a0, 1b; ret`,
  },
  'controller, with the select on a plain pin': {
    setUp: `${store(OUTPUTS, 4)} ${store(OUTPUT_EN, 4)} ${store(IOF_EN, 0x38)}`,
    select: store(OUTPUTS, 0),
    release: store(OUTPUTS, 4),
    routines: `byte: li t0, ${SPI1}; sw a0, 0x48(t0); 1: lw a0, 0x4c(t0); bltz a0, 1b; ret`,
  },
  'controller, in frames of four bits': {
    setUp: `${store(IOF_EN, 0x3c)} ${store(SPI1 + 0x40, 0x40000)}`,
    select: store(SPI1 + 0x18, 2),
    release: store(SPI1 + 0x18, 0),
    routines: `byte: li t0, ${SPI1}; sw a0, 0x48(t0); slli a0, a0, 4; sw a0, 0x48(t0)
      1: lw a0, 0x4c(t0); bltz a0, 1b; 1: lw t1, 0x4c(t0); bltz t1, 1b; srli t1, t1, 4; or a0, a0, t1; ret`,
  },
  'bit-banged pins': {
    setUp: `${store(OUTPUTS, 4)} ${store(OUTPUT_EN, 0x2c)} ${store(INPUT_EN, 0x10)}`,
    select: store(OUTPUTS, 0),
    release: store(OUTPUTS, 4),
    routines: `byte: li t0, ${GPIO}; li t1, 8
      1: srli t2, a0, 4; andi t2, t2, 8; sw t2, 0xc(t0); ori t3, t2, 0x20; sw t3, 0xc(t0)
      lw t3, 0(t0); srli t3, t3, 4; slli a0, a0, 1; or a0, a0, t3; sw t2, 0xc(t0); addi t1, t1, -1; bnez t1, 1b; ret`,
  },
};
const FLASH = { name: 'store', model: 'spi-flash', pins: onPins({ cs: 2, mosi: 3, miso: 4, sck: 5 }) };
const command = ({ select, release }, sent, kept = 0) =>
  [
    select,
    ...sent.map((byte) => `li a0, ${byte}; call byte`),
    ...seeds(kept).map(() => `li a0, 0; call byte; ${KEEP}`),
    release,
  ].join('\n');
const addressed = (opcode, address) => [opcode, address >> 16, (address >> 8) & 0xff, address & 0xff];

describe.each(Object.entries(SPI))('an SPI flash, through a %s,', (_, way) => {
  test('gives its identity', () => {
    const board = boardWith({ ...FLASH, options: { size: 2 ** 20, id: [0xc2, 0x20] } });
    expect(bytesFrom(board, [way.setUp, command(way, [0x9f], 3)], way.routines)).toEqual([0xc2, 0x20, 20]);
  });

  test.each(seeds(2))('seed %i: holds what a list of bytes does after random programs and erases', (seed) => {
    const { below } = seeded(seed);
    const expected = new Uint8Array(0x2010).fill(0xff);
    const [steps, read] = [[way.setUp], []];
    for (const _ of seeds(25)) {
      const [address, bytes, isEnabled] = [0xffc + below(8), seeds(3).map(() => below(256)), below(4) > 0];
      if (isEnabled) steps.push(command(way, [6]));
      const erases = below(5) === 0;
      steps.push(command(way, erases ? addressed(0x20, address) : [...addressed(2, address), ...bytes]));
      if (isEnabled && erases) expected.fill(0xff, address & -0x1000, (address & -0x1000) + 0x1000);
      else if (isEnabled)
        for (const [index, byte] of bytes.entries()) expected[(address & -256) | ((address + index) % 256)] &= byte;
      steps.push(command(way, addressed(3, 0xffc), 8));
      read.push(...expected.subarray(0xffc, 0x1004));
    }
    expect(bytesFrom(boardWith(FLASH), steps, way.routines)).toEqual(read);
  });
});

describe("SPI's chip select", () => {
  const { controller } = SPI;
  const identify = command(controller, [0x9f], 1);

  test('chooses between two parts on one bus', () => {
    const other = { ...FLASH, name: 'other', pins: { ...FLASH.pins, cs: 'GPIO0.9' }, options: { id: [1, 2] } };
    const steps = [0, 2, 1].map((select) => `${store(SPI1 + 0x10, select)} ${identify}`);
    expect(bytesFrom(boardWith(FLASH, other), [store(IOF_EN, 0x23c), ...steps], controller.routines)).toEqual([
      0xef, 1, 0xff,
    ]);
  });

  test('reaches no part until the pins are given to the controller', () => {
    expect(bytesFrom(boardWith(FLASH), [identify, controller.setUp, identify], controller.routines)).toEqual([
      0xff, 0xef,
    ]);
  });

  test.each([
    ['held', '', 2, 0x9d],
    ['released after each frame', '', 0, 0xff],
    ['off', '', 3, 0xff],
    ['off, and low when idle', store(QSPI0 + 0x14, 0xe), 3, 0x9d],
    ['another one', store(QSPI0 + 0x10, 1), 2, 0xff],
    ['active when high', store(QSPI0 + 0x14, 0xe), 2, 0xff],
  ])('of the boot flash, when it is %s', (_, setUp, mode, answer) => {
    const frame = (byte) => `${store(QSPI0 + 0x48, byte)} ${untilSet(QSPI0 + 0x74, 2)} ${load('a0', QSPI0 + 0x4c)}`;
    const steps = [store(QSPI0 + 0x40, 0x80000), store(QSPI0 + 0x18, mode), setUp, frame(0x9f), frame(0), KEEP];
    expect(bytesFrom('hifive1', steps)).toEqual([answer]);
  });

  test('shows on its pin, for as long as the frame lasts', () => {
    const { machine, toBreak } = bootSource(
      `${store(IOF_EN, 4)} ${store(SPI1 + 0x48, 0)} ${untilSet(SPI1 + 0x74, 2)} ebreak`,
    );
    toBreak();
    const [, fall, rise] = changesOf(machine, 'GPIO0.2');
    expect([fall.level, rise.cycle - fall.cycle]).toEqual([false, 64]);
  });

  test("puts no stray bit on the data pin of a controller's part", () => {
    const { machine, toBreak } = bootSource(
      `${controller.setUp} ${identify}\nebreak\n${controller.routines}`.replaceAll(KEEP, ''),
      {
        board: boardWith(FLASH),
      },
    );
    expect([toBreak().a0, changesOf(machine, 'GPIO0.4')]).toEqual([0xef, []]);
  });

  test('sends the lowest bit first if the format says so', () => {
    const steps = [controller.setUp, store(SPI1 + 0x40, 0x80004), command(controller, [0xf9], 1)];
    expect(bytesFrom(boardWith(FLASH), steps, controller.routines)).toEqual([0xf7]);
  });
});

/** Each has the routines `start`, `stop`, `put`, which gives 1 for an acknowledge, and `get`, which takes 1 to ask for more. */
const run = `li t0, ${I2C}; sw a1, 0x10(t0); ${untilClear(I2C + 0x10, 2)}`;
const [SDA, SCL] = [1 << 12, 1 << 13];
const low = (lines) => store(OUTPUT_EN, lines);
const I2C_WAYS = {
  controller: {
    setUp: `${store(IOF_EN, SDA | SCL)} ${store(I2C, 1)} ${store(I2C + 4, 0)} ${store(I2C + 8, 0x80)} li s1, 0`,
    routines: `start: li s1, 0x80; ret
      stop: li a1, 0x40; ${run} ret
      put: li t0, ${I2C}; sw a0, 0xc(t0); ori a1, s1, 0x10; li s1, 0; ${run} lw a0, 0x10(t0); andi a0, a0, 0x80; seqz a0, a0; ret
      get: seqz a1, a0; slli a1, a1, 3; ori a1, a1, 0x20; ${run} lw a0, 0xc(t0); ret`,
  },
  'bit-banged pins': {
    setUp: store(INPUT_EN, SDA | SCL),
    routines: `start: ${low(0)} ${low(SDA)} ${low(SDA | SCL)} ret
      stop: ${low(SDA | SCL)} ${low(SDA)} ${low(0)} ret
      put: slli a1, a0, 1; ori a1, a1, 1; mv s1, ra; call nine; andi a0, a0, 1; seqz a0, a0; jr s1
      get: seqz a1, a0; ori a1, a1, 0x1fe; mv s1, ra; call nine; srli a0, a0, 1; jr s1
      nine: li t0, ${GPIO}; li t1, 9; li t4, ${SCL}; li a0, 0
      1: andi t2, a1, 0x100; seqz t2, t2; slli t2, t2, 12; or t3, t2, t4; sw t3, 8(t0); sw t2, 8(t0)
      lw t2, 0(t0); sw t3, 8(t0); srli t2, t2, 12; andi t2, t2, 1; slli a0, a0, 1; or a0, a0, t2
      slli a1, a1, 1; addi t1, t1, -1; bnez t1, 1b; sw t4, 8(t0); ret`,
  },
};
const EEPROM = { name: 'settings', model: 'eeprom', pins: onPins({ sda: 12, scl: 13 }) };
const put = (...bytes) => bytes.map((byte) => `li a0, ${byte}; call put`).join('\n');
const get = (count) =>
  seeds(count, 0)
    .map((index) => `li a0, ${Number(index < count - 1)}; call get; ${KEEP}`)
    .join('\n');

describe.each(Object.entries(I2C_WAYS))('an EEPROM, through a %s,', (_, way) => {
  test('answers at its own address only', () => {
    const board = boardWith(EEPROM, { ...EEPROM, name: 'second', options: { address: 0x52 } });
    const probes = [0x50, 0x51, 0x52].map((address) => `call start; ${put(2 * address)}; ${KEEP}; call stop`);
    expect(bytesFrom(board, [way.setUp, ...probes], way.routines)).toEqual([1, 0, 1]);
  });

  test.each([
    [256, 8],
    [4096, 32],
  ])('of %i bytes in pages of %i holds what a list of bytes does after random writes', (size, pageSize) => {
    const { below } = seeded(size);
    const expected = new Uint8Array(size).fill(0xff);
    const [steps, read] = [[way.setUp], []];
    const seek = (place) => `call start; ${put(0xa0, ...(size > 256 ? [place >> 8] : []), place & 0xff)}`;
    for (const _ of seeds(20)) {
      const [place, from] = seeds(2).map(() => (size - 12 + below(24)) % size);
      const bytes = seeds(1 + below(6)).map(() => below(256));
      for (const [index, byte] of bytes.entries()) expected[(place & -pageSize) | ((place + index) % pageSize)] = byte;
      steps.push(seek(place), put(...bytes), 'call stop', seek(from), `call start; ${put(0xa1)}`, get(5), 'call stop');
      read.push(...seeds(5, 0).map((index) => expected[(from + index) % size]));
    }
    expect(bytesFrom(boardWith({ ...EEPROM, options: { size, pageSize } }), steps, way.routines)).toEqual(read);
  });

  test('goes backwards with the run, also from within a byte', () => {
    const count = `call start; ${put(0xa0, 3)}; call start; ${put(0xa1)}; li a0, 0; call get; addi s2, a0, 1; add s3, s3, s2; call stop
      call start; ${put(0xa0, 3)}; mv a0, s2; call put; call stop`;
    const { machine } = bootSource(`${way.setUp}\n7: ${count}; j 7b\n${way.routines}`, {
      board: boardWith(EEPROM),
      reversible: true,
    });
    const session = new Debugger(machine);
    const { below } = seeded(3);
    const visited = seeds(30).map(() => {
      finish(runToCycle(session, machine.cycles + 1 + below(900)));
      if (below(2)) session.history.snapshots.take();
      return [machine.cycles, machine.registers];
    });
    expect(machine.registers.s2).toBeGreaterThan(5);
    for (const [cycles, registers] of seeds(30).map(() => visited[below(30)])) {
      finish(runToCycle(session, cycles));
      expect(machine.registers).toEqual(registers);
    }
  });
});

describe('a serial terminal', () => {
  /** At 14.4 MHz, a bit takes 125 cycles. */
  const board = () => boardWith({ name: 'terminal', model: 'serial-terminal', pins: onPins({ rx: 18, tx: 23 }) });
  const echo = (divider) => `${store(IOF_EN, 2 ** 18 + 2 ** 23)} ${store(UART1 + 0x18, divider)} ${store(UART1 + 8, 1)}
    ${store(UART1 + 0xc, 1)} li t0, ${UART1}; 1: lw a0, 4(t0); bltz a0, 1b; addi a0, a0, 1; sw a0, 0(t0); j 1b`;
  const wait = (cycles) => `addi s1, s1, ${cycles}; 9: rdcycle t5; bltu t5, s1, 9b\n`;
  const bitBanged = `${store(OUTPUTS, 2 ** 18)} ${store(OUTPUT_EN, 2 ** 18)} ${store(INPUT_EN, 2 ** 23)} li t0, ${GPIO}
    li s2, 3; li s3, 0x80000000
    1: lw t1, 0(t0); bnez t1, 1b; rdcycle s1; ${wait(62)} li t2, 9; li a0, 0
    2: ${wait(125)} lw t1, 0(t0); srli a0, a0, 1; or a0, a0, t1; addi t2, t2, -1; bnez t2, 2b
    srli a0, a0, 15; addi a0, a0, 1; sw a0, 0(s3); addi s3, s3, 4; addi s2, s2, -1; bnez s2, 1b
    li s2, 3; 1: lw a0, -12(s3); slli a0, a0, 19; li t2, 10
    2: sw a0, 0xc(t0); ${wait(125)} srli a0, a0, 1; addi t2, t2, -1; bnez t2, 2b
    addi s3, s3, 4; addi s2, s2, -1; bnez s2, 1b; 3: j 3b`;
  const answerOf = (source) => {
    const { machine, output } = bootSource(source, { board: board() });
    machine.run({ maxCycles: 100 });
    machine.type(Buffer.from('HAL'));
    machine.run({ maxCycles: 30_000 });
    return output();
  };

  test.each([
    ['a UART', echo(124)],
    ['a UART that is 3% slow', echo(128)],
    ['bit-banged pins', bitBanged],
  ])('talks to %s', (_, source) => expect(answerOf(source)).toBe('IBM'));

  test('and a UART at half its rate get garbage', () => {
    expect(answerOf(echo(249))).toMatch(/^[^IBM]{3}$/);
  });
});

test('a net follows its strongest driver, and knows when it floats or is fought over', () => {
  const { machine, toBreak } = bootSource(
    [store(INPUT_EN, 1), store(PULL_UPS, 1), store(OUTPUT_EN, 1)]
      .map((step) => `${step} ebreak`)
      .join('\n')
      .concat(`\n${load('a0', INPUTS)} ebreak`),
  );
  const net = machine.system.circuit.nets.find('GPIO0.0');
  const driver = net.addDriver();
  const after = (change) => {
    change();
    return [net.volts, machine.readPin('GPIO0.0'), net.isFloating, net.isContended];
  };
  expect([
    after(toBreak),
    after(toBreak),
    after(() => driver.pull(false)),
    after(() => machine.drivePin('GPIO0.0', false)),
    after(() => driver.driveVolts(2)),
    after(toBreak),
    after(() => driver.sink(true)),
  ]).toEqual([
    [0, false, true, false],
    [3.3, true, false, false],
    [1.65, true, false, false],
    [0, false, false, false],
    [2, true, false, false],
    [0, false, false, true],
    [0, false, false, false],
  ]);
});

test.each([
  [{ ...EEPROM, model: 'eprom' }, /"model" must be one of eeprom, /],
  [{ ...EEPROM, pins: { sda: 'GPIO0.12' } }, /the pin "scl" of settings is not wired/],
  [{ ...EEPROM, pins: { ...EEPROM.pins, wp: 'GPIO0.1' } }, /settings has no pin "wp"; it has scl, sda/],
  [{ ...EEPROM, pins: { scl: 'I2C0.scl', sda: 'I2C0.sad' } }, /there is no pin "I2C0.sad".*"I2C0.s/],
  [{ ...EEPROM, pins: onPins({ scl: 1, sda: 1 }) }, /"scl" of settings is wired to GPIO0.1 too/],
  [{ ...EEPROM, options: { baud: 9600 } }, /there is no setting "baud" here; there are address, size, pageSize/],
  [{ ...EEPROM, options: { size: 65537 } }, /"size" must be one of 128, 256/],
  [{ ...FLASH, options: { size: 100_000 } }, /"size" must be a power of two/],
  [{ ...FLASH, options: { memory: 'ROM' } }, /there is no memory "ROM" for store/],
  [{ name: 'loose', model: 'eeprom' }, /"pins" is missing here/],
])('the part %j is refused at its line', (part, message) => {
  expect(() => findBoard(boardWith(part))).toThrow(message);
  expect(() => findBoard(boardWith(part))).toThrow(/my.board.json:\d+:\d+: /);
});
