import { describe, expect, test } from 'vitest';
import {
  bootSource,
  changesOf,
  enableSource,
  FE310,
  gapsOf,
  load,
  PLIC_CLAIM,
  PLIC_ENABLE,
  PLIC_THRESHOLD,
  store,
} from '../support/devices';
import { ENGINES } from '../support/run';

const { GPIO, PLIC, PWM1 } = FE310;
const [INPUT_VAL, INPUT_EN, OUTPUT_EN, OUTPUT_VAL, PUE] = [0, 4, 8, 0xc, 0x10].map((offset) => GPIO + offset);
const [RISE_IE, RISE_IP, FALL_IE, FALL_IP, HIGH_IE] = [0x18, 0x1c, 0x20, 0x24, 0x28].map((offset) => GPIO + offset);
const [IOF_EN, IOF_SEL, OUT_XOR] = [0x38, 0x3c, 0x40].map((offset) => GPIO + offset);

describe('GPIO', () => {
  test('drives a pin only as an output, and can invert it', () => {
    const { machine, toBreak } = bootSource(
      `${store(OUTPUT_VAL, 0x80000001)} ebreak; ${store(OUTPUT_EN, 0x80000003)} ebreak; ${store(OUT_XOR, 3)} ebreak`,
    );
    const next = () => toBreak() && [0, 1, 31].map((pin) => Number(machine.readPin(`GPIO0.${pin}`))).join('');
    expect([next(), next(), next()]).toEqual(['000', '101', '011']);
  });

  test('reads a pull-up, unless the pin is driven, and only where the input is enabled', () => {
    const { machine, toBreak } = bootSource(
      `${store(PUE, 7)} ${store(INPUT_EN, 3)} 1: ${load('a0', INPUT_VAL)} ebreak; j 1b`,
    );
    expect(toBreak().a0).toBe(3);
    machine.drivePin('GPIO0.0', false);
    expect(toBreak().a0).toBe(2);
    machine.drivePin('GPIO0.0', undefined);
    expect(toBreak().a0).toBe(3);
  });

  test.each(ENGINES)('toggles a pin at the cycle of each store, in %s', (_, engine) => {
    const { machine, toBreak } = bootSource(
      `${store(OUTPUT_EN, 4)} li s0, ${OUTPUT_VAL}; li t0, 4; li t1, 20
      1: amoxor.w zero, t0, (s0); addi t1, t1, -1; bnez t1, 1b; ebreak`,
      engine,
    );
    toBreak();
    expect(gapsOf(changesOf(machine, 'GPIO0.2').map(({ cycle }) => cycle))).toEqual(Array(19).fill(3));
  });

  test.each([
    ['rise', 2, RISE_IE, RISE_IP, [1, 1, 2, 2]],
    ['fall', 31, FALL_IE, FALL_IP, [0, 1, 1, 2]],
  ])('interrupts once for each %s of pin %i', (_, pin, enable, pending, counts) => {
    const { machine } = bootSource(
      `${enableSource(8 + pin)} ${store(INPUT_EN, 2 ** pin)} ${store(enable, 2 ** pin)}
      1: wfi; ${load('a0', PLIC_CLAIM)} ${store(pending, 2 ** pin)} ${store(PLIC_CLAIM, 8 + pin)} addi a1, a1, 1; j 1b`,
    );
    machine.run();
    const after = (level) => {
      machine.drivePin(`GPIO0.${pin}`, level);
      machine.run();
      return machine.registers.a1;
    };
    expect([true, false, true, false].map(after)).toEqual(counts);
    expect(machine.registers.a0).toBe(8 + pin);
  });
});

describe('the PLIC', () => {
  /** Sources 8, 9 and 10 are high and stay so, with these priorities. */
  const raised = (...priorities) =>
    `${priorities.map((priority, pin) => store(PLIC + 4 * (8 + pin), priority)).join('')}
    ${store(PLIC_ENABLE, 7 << 8)} ${store(PUE, 7)} ${store(INPUT_EN, 7)} ${store(HIGH_IE, 7)}`;
  const claims = (...registers) => registers.map((register) => load(register, PLIC_CLAIM)).join('');
  const external = (register) => `csrr ${register}, mip; srli ${register}, ${register}, 11\n`;

  test.each([
    [
      [1, 3, 2],
      [9, 10, 8, 0],
    ],
    [
      [2, 5, 5],
      [9, 10, 8, 0],
    ],
    [
      [1, 0, 1],
      [8, 10, 0, 0],
    ],
  ])('with the priorities %j gives the claims %j', (priorities, order) => {
    const { a0, a1, a2, a3 } = bootSource(
      `${raised(...priorities)} ${claims('a0', 'a1', 'a2', 'a3')} ebreak`,
    ).toBreak();
    expect([a0, a1, a2, a3]).toEqual(order);
  });

  test('interrupts only above the threshold, which does not hold back a claim', () => {
    const { toBreak } = bootSource(
      `${raised(1, 3, 2)} ${store(PLIC_THRESHOLD, 2)} ${external('a0')} ${store(PLIC_THRESHOLD, 3)} ${external('a1')}
      ${claims('a2')} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 1, a1: 0, a2: 9 });
  });

  test('passes a source on again only when it has been completed while enabled', () => {
    const { toBreak } = bootSource(
      `${raised(1, 0, 0)} ${claims('a0', 'a1')} ${store(PLIC_ENABLE, 0)} ${store(PLIC_CLAIM, 8)} ${store(PLIC_ENABLE, 1 << 8)}
      ${claims('a2')} ${store(PLIC_CLAIM, 8)} ${claims('a3')} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 8, a1: 0, a2: 0, a3: 8 });
  });

  test('has enable bits for its sources only', () => {
    const { toBreak } = bootSource(
      `${store(PLIC_ENABLE, -1)} ${store(PLIC_ENABLE + 4, -1)} ${load('a0', PLIC_ENABLE)} ${load('a1', PLIC_ENABLE + 4)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 0xfffffffe, a1: 2 ** 21 - 1 });
  });
});

describe.each(ENGINES)('PWM in %s', (_, engine) => {
  const [ZERO_ON_COMPARE, ALWAYS, ONE_SHOT, STICKY] = [1 << 9, 1 << 12, 1 << 13, 1 << 8];
  const started = (configuration, ...comparators) =>
    `${comparators.map((value, channel) => store(PWM1 + 0x20 + 4 * channel, value)).join('')}
    ${store(IOF_SEL, 1 << 19)} ${store(IOF_EN, 1 << 19)} ${store(PWM1, configuration)}`;

  test.each([
    ['a period from comparator 0', ALWAYS | ZERO_ON_COMPARE, [999, 250], 750, 250],
    ['the whole range', ALWAYS, [0, 0x4000], 0xc000, 0x4000],
    ['a scaled counter', ALWAYS | ZERO_ON_COMPARE | 3, [100, 25], 601, 200],
    ['a centred pulse', ALWAYS | (1 << 17), [0, 0x6000], 0x4000, 0xc000],
    ['a pulse that the next comparator ends', ALWAYS | ZERO_ON_COMPARE | (1 << 25), [999, 100, 400], 300, 700],
  ])('gives a pin %s', (_, configuration, comparators, high, low) => {
    const { machine } = bootSource(`${started(configuration, ...comparators)} 1: j 1b`, engine);
    machine.run({ maxCycles: 4 * (high + low) });
    const changes = changesOf(machine, 'GPIO0.19');
    const fromRise = changes.slice(changes.findIndex(({ level, cycle }) => level && cycle > 50));
    expect(gapsOf(fromRise.slice(0, 5).map(({ cycle }) => cycle))).toEqual([high, low, high, low]);
  });

  test('runs for one period, and a sticky interrupt outlasts it', () => {
    const { toBreak } = bootSource(
      `${enableSource(44)} ${started(ONE_SHOT | STICKY | ZERO_ON_COMPARE, 500)} csrr s0, mcycle; wfi; csrr s1, mcycle
      ${load('a0', PLIC_CLAIM)} ${load('a1', PWM1)} ${load('a2', PWM1 + 8)} ebreak`,
      engine,
    );
    const { a0, a1, a2, s0, s1 } = toBreak();
    expect([a0, a1, a2, s1 - s0]).toEqual([44, (1 << 28) | STICKY | ZERO_ON_COMPARE, 0, 499]);
  });
});

test("PicoSoC's LEDs follow their register", () => {
  const { machine, toBreak } = bootSource(`${store(0x3000000, 0x82)} ebreak`, { board: 'picosoc' });
  toBreak();
  expect([0, 1, 7].map((pin) => machine.readPin(`LEDS.${pin}`))).toEqual([false, true, true]);
});
