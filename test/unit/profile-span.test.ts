import { describe, expect, test } from 'vitest';
import { parsePassCount, parseTime } from '../../simulator/profile/span';
import { describeExtent } from '../../simulator/profile/words';
import { profiled, sum, sumsOf } from '../support/profile';
import { ENGINES, fixture, ROOT } from '../support/run';

const INTERRUPTED = fixture('profile/interrupted.s');
const PRIMES = `${ROOT}examples/primes/primes.elf`;

const inBothEngines = (program, options) => {
  const [interpreted, translated] = ENGINES.map(([, engine]) => profiled(program, { ...options, ...engine }));
  expect(translated.profile).toEqual(interpreted.profile);
  expect(translated.machine.registers).toEqual(interpreted.machine.registers);
  const [actual, expected] = sumsOf(translated.profile);
  expect(actual).toEqual(expected);
  return translated;
};

describe.each(['picorv32', 'hazard3', 'five-stage'])('on %s', (core) => {
  test.each([
    [INTERRUPTED, 'work', 150],
    [INTERRUPTED, 'period=work..work', 120],
    [INTERRUPTED, 'loop=interrupted.s:29-30', 130],
    [PRIMES, 'is_prime', 700],
    [PRIMES, 'loop=primes.c:9-11', 701],
  ])('%s ends with the last pass of %s', (program, region, count) => {
    const [name] = region.split('=');
    const run = inBothEngines(program, { core, regions: [region], span: { passes: { region: name, count } } });
    expect(run.stop).toEqual({ reason: 'profiled', span: `${count} passes of ${name}` });
    expect(run.region(name)).toMatchObject({ count, unfinished: { count: 0 } });
    if (name === region) expect(run.fn(name)).toMatchObject({ calls: count, total: run.region(name).total });
    expect(run.machine.run().reason).toBe('exit');
  });

  test('a span of time is the difference of two runs from reset', () => {
    const upTo = (maxCycles) => profiled(INTERRUPTED, { core, maxCycles }).profile;
    const [early, late] = [upTo(5000), upTo(20_000)];
    const { profile, stop, region } = inBothEngines(INTERRUPTED, {
      ...{ core, regions: ['work'] },
      span: { after: 50e-6, seconds: 150e-6 },
    });
    expect(stop).toEqual({ reason: 'profiled', span: '150 µs of simulated time' });
    expect(profile.cycles).toBe(late.cycles - early.cycles);
    expect(profile.instructions).toBe(late.instructions - early.instructions);
    expect(profile.seconds).toBeCloseTo(profile.cycles / 1e8, 12);
    const work = (each) => each.functions.find(({ name }) => name === 'work');
    for (const key of ['self', 'total', 'calls']) expect(work(profile)[key]).toBe(work(late)[key] - work(early)[key]);
    const taken = (each) => each.interrupts[0].latency.count;
    expect(taken(profile)).toBe(taken(late) - taken(early));
    // The passes that the ends of the span cut are not among those that are counted.
    const whole = profiled(INTERRUPTED, { core, regions: ['work'] }).region('work');
    expect(region('work').min).toBeGreaterThanOrEqual(whole.min);
    expect(region('work').slowestAt).toBeGreaterThanOrEqual(5000);
    expect(region('work').count).toBeGreaterThanOrEqual(work(profile).calls - 1);
  });
});

test('a region of lines agrees with its lines over a span', () => {
  const { profile, region } = inBothEngines(PRIMES, {
    ...{ core: 'picorv32', regions: ['loop=primes.c:9-11'] },
    span: { after: 1.2345e-3, passes: { region: 'loop', count: 300 } },
  });
  const lines = profile.lines.filter(({ file, line }) => file.endsWith('primes.c') && line >= 9 && line <= 11);
  const { count, total, unfinished } = region('loop');
  expect(count).toBe(300);
  expect(Math.abs(sum(lines, 'cycles') - total)).toBeLessThanOrEqual(unfinished.max);
});

test('the passes of all harts count together', () => {
  const span = { passes: { region: 'work', count: 30 } };
  const { region, stop } = inBothEngines(INTERRUPTED, { harts: 2, turn: 500, span });
  expect([stop.reason, region('work').count]).toEqual(['profiled', 30]);
});

test('a program that exits first ends the profile as usual', () => {
  expect(profiled(INTERRUPTED, { span: { seconds: 1 } }).profile.isComplete).toBe(true);
});

test('passes before the start do not count, and a run that ends before the start says so', () => {
  const span = { after: 1e-4, passes: { region: 'work', count: 5 } };
  const { profile, region } = inBothEngines(INTERRUPTED, { span });
  expect([profile.start.cycle, region('work').count]).toEqual([10_000, 5]);
  const early = profiled(INTERRUPTED, { span: { after: 1 } }).profile;
  expect(describeExtent(early)).toBe(
    'The program exited (before counting was to start, so the profile is from reset).',
  );
});

test('a span is read from text, and a wrong one is refused', () => {
  expect(['2s', '250 ms', '.5us', '1e3ns', '40µs'].map(parseTime)).toEqual([2, 0.25, 5e-7, 1e-6, 4e-5]);
  expect(parsePassCount('operator== = 1,000')).toEqual({ region: 'operator==', count: 1000 });
  for (const text of ['250', '0ms', '-1s', '2min', '1e9s']) expect(() => parseTime(text)).toThrow('is not a time');
  for (const text of ['100', 'a=0', 'a=1.5']) expect(() => parsePassCount(text)).toThrow('is not a number of passes');
  const passes = { region: 'wrok', count: 1 };
  expect(() => profiled(INTERRUPTED, { span: { passes } })).toThrow('no such region or function. Nearest: "work"');
  expect(() => profiled(INTERRUPTED, { span: { after: 1 }, memory: true })).toThrow('starts at reset');
});
