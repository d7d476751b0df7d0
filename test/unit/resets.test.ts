import { describe, expect, test } from 'vitest';
import { declareRegisters } from '../../simulator';
import { bootSource, FE310, load, store, untilClear } from '../support/devices';
import { ENGINES } from '../support/run';

const { WDOG, CLINT, I2C, GPIO, PLIC } = FE310;
const [BACKUP, MTIME, MTIMECMP, OWN] = [WDOG + 0x80, CLINT + 0xbff8, CLINT + 0x4000, 0x40000000];
const unlocked = (offset, value) => store(WDOG + 0x1c, 0x51f15e) + store(WDOG + offset, value);

/** Runs `before`, lets the watchdog bite, and runs `after`. */
const aroundReset = (before, after, options = {}) =>
  bootSource(
    `${load('t0', BACKUP)} beqz t0, 1f; j 8f
    1: ${store(BACKUP, 1)} ${before}
    ${unlocked(0x20, 20)} ${unlocked(0, 0x1100)} 1: j 1b
    8: ${after}`,
    options,
  );

/** A device with one register, a line that follows its lowest bit, and nothing about resets. */
const latch = (more = {}) => ({
  description: 'Latch',
  size: 4,
  create({ interrupt }) {
    const { kept, registers } = declareRegisters({ value: { offset: 0, description: '', reset: 8 } }, () =>
      interrupt((kept.value & 1) === 1),
    );
    return { registers, states: [kept], ...more };
  },
});

describe("the watchdog's reset", () => {
  test('leaves an EEPROM alone', () => {
    const step = (command, byte = 0) =>
      `${store(I2C + 0xc, byte)} ${store(I2C + 0x10, command)} ${untilClear(I2C + 0x10, 2)}`;
    const seek = `${store(I2C, 1)} ${store(I2C + 4, 0)} ${store(I2C + 8, 0x80)} ${step(0x90, 0xa0)} ${step(0x10, 7)}`;
    const devices = [{ name: 'I2C0', model: 'opencores-i2c', base: String(I2C), options: { eeprom: 0x50 } }];
    const { toBreak } = aroundReset(
      `${seek} ${step(0x50, 42)}`,
      `${load('a1', I2C)} ${seek} ${step(0x90, 0xa1)} ${step(0x68)} ${load('a0', I2C + 0xc)} ebreak`,
      { devices },
    );
    expect(toBreak()).toMatchObject({ a0: 42, a1: 0xff });
  });

  test('clears msip and mtime, and leaves mtimecmp', () => {
    const { toBreak } = aroundReset(
      `${store(CLINT, 1)} ${store(MTIMECMP, 9999)}`,
      `${load('a0', CLINT)} csrr a1, mip; ${load('a2', MTIME)} ${load('a3', MTIMECMP)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 0, a1: 0, a2: 0, a3: 9999 });
  });

  test("returns a user's device and its interrupt to their first state", () => {
    const devices = [{ name: 'LATCH', model: latch(), base: String(OWN), interrupt: 31 }];
    const { machine, toBreak } = aroundReset(store(OWN, 5), `${load('a0', OWN)} ${load('a1', PLIC + 0x1000)} ebreak`, {
      devices,
    });
    expect([toBreak(), machine.readPin('LATCH.irq')]).toMatchObject([{ a0: 8, a1: 0 }, false]);
  });

  test('leaves the domain always-on, whose interrupt the controller hears of again', () => {
    const devices = [{ name: 'LATCH', model: latch(), base: String(OWN), interrupt: 31, resetDomain: 'always-on' }];
    const { toBreak } = aroundReset(store(OWN, 5), `${load('a0', OWN)} ${load('a1', PLIC + 0x1000)} ebreak`, {
      devices,
    });
    expect(toBreak()).toMatchObject({ a0: 5, a1: 2 ** 31 });
  });

  test('tells a device why, and keeps what it retains', () => {
    const retained = { causes: [] };
    const reset = (cause) => Object.assign(retained, { causes: [...retained.causes, cause] });
    const devices = [{ name: 'LATCH', model: latch({ retained: [retained], reset }), base: String(OWN) }];
    const { machine, toBreak } = aroundReset('', 'ebreak', { devices });
    toBreak();
    machine.system.reboot();
    expect(retained.causes).toEqual(['power-on', 'watchdog', 'reboot']);
  });

  test('cancels the alarms that a device has set since it was made, and sets those of its making again', () => {
    const rung = [];
    const model = {
      description: 'Two alarms',
      size: 4,
      create({ clock }) {
        const [first, later] = ['first', 'later'].map((name) => clock.createAlarm(() => rung.push(name)));
        clock.set(first, 10);
        const write = () => clock.set(later, clock.now + 20_000);
        return { registers: declareRegisters({ go: { offset: 0, description: '', write } }).registers, states: [] };
      },
    };
    const devices = [{ name: 'ALARMS', model, base: String(OWN) }];
    aroundReset(store(OWN, 1), 'li t0, 30000; 1: addi t0, t0, -1; bnez t0, 1b; ebreak', { devices }).toBreak();
    expect(rung).toEqual(['first', 'first']);
  });

  test('takes a device that lists no states', () => {
    const devices = [{ name: 'LATCH', model: latch({ states: undefined }), base: String(OWN) }];
    expect(aroundReset(store(OWN, 4), `${load('a0', OWN)} ebreak`, { devices }).toBreak().a0).toBe(4);
  });

  test('lets go of the pins, and samples them afresh', () => {
    const { machine, toBreak } = aroundReset(
      `${store(GPIO + 8, 1)} ${store(GPIO + 0xc, 1)}`,
      `${store(GPIO + 4, 3)} ${load('a0', GPIO)} ebreak`,
    );
    machine.drivePin('GPIO0.1', true);
    expect(toBreak().a0).toBe(2);
  });

  test('is reported after what the firmware has printed before it', () => {
    const seen = [];
    const { machine, toBreak } = aroundReset('li a0, 7; li a7, 1; ecall', 'ebreak', {
      onWarning: () => seen.push('reset'),
    });
    machine.system.console.onOutput = (bytes) => seen.push(String.fromCharCode(...bytes));
    toBreak();
    expect(seen).toEqual(['7', 'reset']);
  });

  test.each(ENGINES)('starts assembly with no _start as at first, in %s', (_, engine) => {
    const { machine, output } = aroundReset(
      'li sp, 0; li ra, 0; li gp, 0',
      'addi sp, sp, -16; sw ra, 0(sp); li a0, 7; li a7, 1; ecall; lw ra, 0(sp); li a0, 3; ret',
      engine,
    );
    expect([machine.run({ maxCycles: 1e6 }), output()]).toEqual([{ reason: 'exit', exitCode: 3 }, '7']);
  });
});

test('a device can reset a domain, or one device, while the hart goes on', () => {
  const controller = {
    description: 'Reset controller',
    size: 4,
    create({ resetDevices }) {
      const write = (value) => resetDevices(value ? 'slow' : 'C');
      return { registers: declareRegisters({ go: { offset: 0, description: '', write } }).registers, states: [] };
    },
  };
  const devices = [
    { name: 'A', model: latch(), base: String(OWN), resetDomain: 'slow' },
    { name: 'B', model: latch(), base: String(OWN + 4), resetDomain: 'slow' },
    { name: 'C', model: latch(), base: String(OWN + 8) },
    { name: 'RESETS', model: controller, base: String(OWN + 12) },
  ];
  const [fill, look] = [[0, 4, 8].map((at) => store(OWN + at, 2)), [0, 1, 2].map((at) => load(`a${at}`, OWN + 4 * at))];
  const { toBreak } = bootSource(
    [1, 0].map((which) => `${fill.join('')} ${store(OWN + 12, which)} ${look.join('')} ebreak`).join('\n'),
    { devices },
  );
  expect([toBreak(), toBreak()]).toMatchObject([
    { a0: 8, a1: 8, a2: 2 },
    { a0: 2, a1: 2, a2: 8 },
  ]);
});

test("a reset masks PicoRV32's interrupts again, and stops its timer", () => {
  const { machine, toBreak } = bootSource('li t0, -1; li t1, 2; maskirq a0, t1; timer a1, t0; ebreak', {
    board: 'picosoc',
    core: 'picorv32',
  });
  toBreak();
  machine.system.reboot();
  expect(toBreak()).toMatchObject({ a0: 0xffffffff, a1: 0 });
});
