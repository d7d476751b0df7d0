import { describe, expect, test } from 'vitest';
import { waveformOf } from '../../debug-adapter/board-waveform';
import { Pace } from '../../debug-adapter/pace';
import { Clock } from '../../simulator/board/clock';
import { MOST_CHANGES, Signals } from '../../simulator/board/signals';
import { lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const BUTTON = fixture('assembly/button.s');
const BLINK = fixture('assembly/blink.s');
const HERTZ = 14_400_000;
const board = scratch(
  'my.board.json',
  JSON.stringify({ version: 1, extends: 'hifive1-revb', buttons: [{ name: 'user', pin: 'GPIO0.2', activeLow: true }] }),
);

const look = (adapter, window) => adapter.ask('hartbeat.board', { window });
const named = (list, name) => list.find((each) => each.name === name);
const brightness = async (adapter, name) => named((await look(adapter)).leds, name).brightness;
const drive = (adapter, pin, level) => adapter.ask('hartbeat.drivePin', { pin, level });

async function stoppedAtEntry(program, configuration = {}) {
  const adapter = await launch(program, { board, stopOnEntry: true, ...configuration });
  await adapter.go('configurationDone');
  return adapter;
}

describe.each([false, true])('with real time %s', (realTime) => {
  test('a button wakes a sleeping program, and the press is replayed after going back', async () => {
    const adapter = await launch(BUTTON, { board, realTime });
    await adapter.breakAt(BUTTON, [{ line: lineOf(BUTTON, 'complete') }]);
    await adapter.ask('configurationDone');
    await expect.poll(async () => (await look(adapter)).seconds).toBeGreaterThan(0);
    expect(await brightness(adapter, 'green')).toBe(0);

    await adapter.go('hartbeat.drivePin', { pin: 'GPIO0.2', level: false });
    const pressed = await look(adapter);
    expect(pressed.buttons).toEqual([{ name: 'user', pin: 'GPIO0.2', activeLow: true, isPressed: true }]);
    expect(named(pressed.pins, 'GPIO0.2')).toEqual({ name: 'GPIO0.2', level: false, driven: false, canBeDriven: true });
    expect(named(pressed.leds, 'green').brightness).toBe(1);

    expect((await adapter.go('reverseContinue')).reason).not.toBe('breakpoint');
    expect((await look(adapter)).buttons[0].isPressed).toBe(false);
    expect(await brightness(adapter, 'green')).toBe(0);
    await adapter.go('continue');
    expect(await look(adapter)).toEqual(pressed);

    await drive(adapter, 'GPIO0.2');
    expect(named((await look(adapter)).pins, 'GPIO0.2')).toEqual({ name: 'GPIO0.2', level: true, canBeDriven: true });
  });

  test('a sleep that nothing can end is reported', async () => {
    const adapter = await launch(scratch('asleep.s', '_start: wfi\nj _start\n'), { board, realTime });
    await adapter.go('configurationDone');
    expect((await adapter.ask('exceptionInfo')).exceptionId).toBe('asleep');
  });

  test('a step over wfi ends when the timer says', async () => {
    const adapter = await stoppedAtEntry(BLINK, { realTime });
    await adapter.breakAt(BLINK, [{ line: lineOf(BLINK, 'toggle') - 3 }]);
    await adapter.go('continue');
    for (let step = 0; step < 2; step++) await adapter.go('next', { granularity: 'instruction' });
    expect((await look(adapter)).seconds).toBeCloseTo(0.5, 3);
  });
});

test('an LED on PWM is as bright as its duty', async () => {
  const adapter = await stoppedAtEntry(BLINK, { realTime: true });
  await adapter.ask('continue');
  await expect.poll(() => brightness(adapter, 'blue')).toBeCloseTo(0.25, 1);
});

test('real time never lets the simulation get ahead of the wall clock', async () => {
  const adapter = await stoppedAtEntry(BLINK, { realTime: 'auto' });
  await adapter.breakAt(BLINK, [{ line: lineOf(BLINK, 'toggle') }]);
  const started = performance.now();
  await adapter.go('continue');
  expect(performance.now() - started).toBeGreaterThan(490);
});

test('real time is off by default, follows the LEDs with auto, and outlasts a restart', async () => {
  const adapter = await stoppedAtEntry(BLINK);
  expect((await look(adapter)).isRealTime).toBe(false);
  await adapter.ask('hartbeat.setRealTime', { realTime: 'auto' });
  await adapter.go('restart');
  expect((await look(adapter)).isRealTime).toBe(true);
  const plain = await stoppedAtEntry(scratch('plain.s', '_start: j _start\n'), { board: 'virt', realTime: 'auto' });
  expect(await look(plain)).toMatchObject({ isRealTime: false, leds: [], pins: [] });
});

test('the waveform and the VCD show the blinking, also when the run has ended', async () => {
  const adapter = await stoppedAtEntry(BLINK);
  await adapter.go('hartbeat.runToCycle', { cycle: 1.75 * HERTZ });
  const { traces } = (await look(adapter, 5)).waveform;
  expect(named(traces, 'GPIO0.22').columns).toMatch(/^.0{49}1{50}0{50}1{25,26}-+$/);
  expect(named(traces, 'GPIO0.21').columns).toMatch(/^x{175}/);
  expect(named(traces, 'timer').kind).toBe('interrupt');
  expect(named(traces, 'GPIO0.5')).toBeUndefined();

  const { vcd } = await adapter.ask('hartbeat.vcd');
  const [, code] = /\$var wire 1 (\S+) GPIO0_22 /.exec(vcd);
  const changes = vcd.split('\n').filter((line) => line.slice(1) === code && /^[01]/.test(line));
  expect(changes.map((line) => line[0]).join('')).toMatch(/10101$/);
  const atEnd = await adapter.go('terminate', {}, 'hartbeat.boardAtEnd');
  expect(atEnd.vcd).toBe(vcd);
  expect(atEnd.state.waveform.traces).toEqual(traces);
});

test('at a stop the waveform follows steps, inputs and the window', async () => {
  const adapter = await stoppedAtEntry(BLINK);
  const columns = async (name, window) => named((await look(adapter, window)).waveform.traces, name)?.columns;
  await adapter.go('hartbeat.runToCycle', { cycle: 0.75 * HERTZ });
  expect(await columns('GPIO0.22', 1)).toMatch(/1-+$/);
  await adapter.go('hartbeat.runToCycle', { cycle: 1.25 * HERTZ });
  expect(await columns('GPIO0.22', 1)).toMatch(/10+$/);
  expect(await columns('GPIO0.22', 0.1)).toMatch(/^0+$/);
  await drive(adapter, 'GPIO0.5', true);
  expect(await columns('GPIO0.5', 0.1)).toMatch(/^0+1$/);
});

test('bad requests are refused, and leave history sound', async () => {
  const adapter = await stoppedAtEntry(BLINK);
  await expect(drive(adapter, 'GPIO0.32', true)).rejects.toThrow('has no input pin "GPIO0.32"');
  await expect(drive(adapter, 'timer', true)).rejects.toThrow('has no input pin "timer"');
  await expect(drive(adapter, 2, true)).rejects.toThrow('"pin" must be');
  await expect(drive(adapter, 'GPIO0.2', 1)).rejects.toThrow('"level" must be');
  await expect(look(adapter, 0)).rejects.toThrow('"window" must be');
  await expect(adapter.ask('hartbeat.setRealTime', { realTime: 'yes' })).rejects.toThrow('"realTime" must be');
  for (const cycle of [1000, 0]) await adapter.go('hartbeat.runToCycle', { cycle });
  expect(adapter.printed('stderr')).toBe('');
});

test('a waveform stays small, and leaves blank what the log has lost', () => {
  const clock = new Clock(2 * MOST_CHANGES);
  const signals = new Signals(clock);
  const pins = Array.from({ length: 50 }, (_, number) => signals.named(`P.${number}`, 'pin'));
  clock.now = 1;
  for (const pin of pins) pin.set(true);
  for (; clock.now < clock.hertz - 1; clock.now++) pins[0].set(!pins[0].level);
  const { traces, omitted } = waveformOf(signals, clock.seconds, 1);
  expect([traces.length, omitted]).toEqual([48, 2]);
  expect(traces[0].columns).toMatch(/^-{249,250}.x{249,250}$/);
  expect(traces[1].columns).toBe('1'.repeat(500));
});

describe('the pace', () => {
  function paced() {
    const clock = new Clock(1000);
    const wall = { seconds: 0 };
    const pace = new Pace({ clock, processors: [{ engine: { sleepsForGood: false } }] }, () => wall.seconds);
    pace.turn(true);
    const sliceAfter = (seconds) => {
      wall.seconds += seconds;
      pace.beginSlice();
      if (!pace.mustWait) clock.now = pace.ceiling;
      return clock.seconds;
    };
    return { clock, wall, pace, sliceAfter };
  }

  test('follows the wall clock across a change of rate', () => {
    const { clock, sliceAfter } = paced();
    expect(sliceAfter(0.05)).toBeCloseTo(0.055, 2);
    clock.setHertz(1e6);
    expect(sliceAfter(0.05)).toBeCloseTo(0.105, 5);
  });

  test('does not make up for a stop or a stall', () => {
    const { wall, pace, sliceAfter } = paced();
    wall.seconds += 60;
    pace.beginMotion(true);
    expect(sliceAfter(0)).toBeCloseTo(0.005, 2);
    expect(sliceAfter(60)).toBeCloseTo(0.105, 2);
    expect(sliceAfter(0)).toBeCloseTo(0.105, 2);
  });
});
