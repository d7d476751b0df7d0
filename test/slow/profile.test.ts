import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { Distribution } from '../../simulator/profile/calls/distribution';
import { assembled } from '../support/assembly';
import { lineOf } from '../support/command';
import { profiled, stacksOf, sum, sumsOf } from '../support/profile';
import { seeded, seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { boot, ENGINES, fixture, ROOT, RV32_CORES, stateOf } from '../support/run';

const SHAPES = fixture('profile/shapes.s');
const INTERRUPTED = fixture('profile/interrupted.s');
const WRITERS = fixture('profile/writers.s');

describe.each(RV32_CORES)('on %s', (core) => {
  test.each([
    [SHAPES, ['sum_to', 'outer', 'catcher', 'span=maybe..last']],
    [INTERRUPTED, ['work', 'handler', 'period=work..work']],
    [WRITERS, ['on_trap']],
    [`${ROOT}examples/primes/primes.elf`, ['is_prime', 'loop=primes.c:9-11']],
    [`${ROOT}examples/timer/timer.elf`, ['on_timer', 'wait=timer.c:20-24']],
    [fixture('programs/classes.elf'), []],
  ])('%s adds up, in both engines alike, and runs as it does with no profile', (program, regions) => {
    const [interpreted, translated] = ENGINES.map(([, engine]) => profiled(program, { core, regions, ...engine }));
    const [actual, expected] = sumsOf(interpreted.profile);
    expect(actual).toEqual(expected);
    expect(translated.profile).toEqual(interpreted.profile);

    const { machine } = boot(interpreted.machine.programs[0], { core });
    expect(machine.run()).toEqual(translated.stop);
    expect({ ...stateOf(translated.machine), tallies: [] }).toEqual(stateOf(machine));
  });

  test.each(ENGINES)('a region between two rdcycles is what the firmware measures, in %s', (_, engine) => {
    const source = `
      main: ${core === 'hazard3' ? 'csrw mcountinhibit, zero' : ''}
        li s0, 40; li s1, 0; li s2, 0; la s3, data; li a1, 7
      again: lw a2, 0(s3)
      from: rdcycle t0
        lw a0, 0(s3); add a0, a0, a2; mul a0, a0, s0; div a0, a0, a1; sll a0, a0, s0
        andi t2, s0, 3; beqz t2, 1f; jal helper
      1: lw t1, 0(s3)
      to: rdcycle t1
        sub t1, t1, t0; add s1, s1, t1
        bgeu s2, t1, 2f; mv s2, t1
      2: addi s0, s0, -1; bnez s0, again
        ebreak
      helper: sw a0, 4(s3); ret
      .data
      data: .word 123456, 0`;
    const { machine, region } = profiled(firmwareOf(assembled(source, { core })), {
      ...{ core, ...engine },
      regions: ['timed=from..to'],
    });
    expect(region('timed')).toMatchObject({ count: 40, total: machine.registers.s1, max: machine.registers.s2 });
  });

  test.each(seeds(3, 100 * RV32_CORES.indexOf(core)))('random program %i has one profile in both engines', (seed) => {
    const source = randomProgram(seed, { timer: true, traps: true, counters: true });
    const firmware = firmwareOf(assembled(source, { core, board: 'virt' }));
    const { pick } = seeded(seed);
    const names = firmware.symbols.functions.map(({ name }) => name);
    const regions = [1, 2, 3].flatMap((n) => [`f${n}=${pick(names)}`, `s${n}=${pick(names)}..${pick(names)}`]);
    regions.push(`lines=test.s:${40 + (seed % 50)}-${140 + (seed % 50)}`);
    const [interpreted, translated] = ENGINES.map(([, engine]) => profiled(firmware, { core, regions, ...engine }));
    expect(interpreted.stop.reason).toBe('exit');
    const [actual, expected] = sumsOf(translated.profile);
    expect(actual).toEqual(expected);
    expect(translated.profile).toEqual(interpreted.profile);
  });
});

describe.each(ENGINES)('with one cycle an instruction, in %s', (_, engine) => {
  const run = (program, regions, more = {}) => profiled(program, { core: 'ideal', regions, ...engine, ...more });

  test('stacks follow recursion, tail calls, pointers and a long jump', () => {
    const { profile, fn } = run(SHAPES, []);
    const stacks = Object.entries(stacksOf(profile)).filter(([path]) => path.startsWith('main '));
    expect(Object.fromEntries(stacks)).toEqual({
      'main sum_to': 6 * 2 + 15 * 11,
      'main maybe': 3 * 2 + 3 * 5,
      'main outer': 6 * 2,
      'main outer leaf': 6 * 3,
      'main leaf': 7 * 3,
      'main catcher': 10,
      'main catcher thrower': 2,
      'main catcher thrower long_jump': 3,
    });
    expect(fn('sum_to')).toMatchObject({ self: 177, total: 177, calls: 21 });
    expect(fn('outer')).toMatchObject({ self: 12, total: 30, calls: 6 });
    expect(fn('leaf')).toMatchObject({ calls: 13, file: expect.stringContaining('shapes.s') });
    expect(fn('main').total).toBe(profile.cycles);
  });

  test('a pass of a function is its outermost call, with its tail calls, up to its return or a long jump', () => {
    const { region } = run(SHAPES, ['sum_to', 'outer', 'thrower', 'unused']);
    expect(region('sum_to')).toMatchObject({ count: 6, total: 177, min: 2, mean: 29.5, max: 57 });
    expect(
      sum(
        region('sum_to').histogram.counts.map((count) => ({ count })),
        'count',
      ),
    ).toBe(6);
    expect(region('outer')).toMatchObject({ count: 6, min: 5, max: 5 });
    expect(region('thrower')).toMatchObject({ count: 1, total: 5 });
    expect(region('unused')).toMatchObject({ count: 0, total: 0, min: 0, max: 0 });
  });

  test('an early exit ends a pass, however the region is given', () => {
    const [first, last] = ['test', 'last'].map((tag) => lineOf(SHAPES, tag));
    const ways = [
      `a=maybe..last`,
      `b=shapes.s:${first}..${last}`,
      `c=shapes.s:${first}-${last - 1}`,
      'd=maybe..maybe+8',
    ];
    const { region } = run(SHAPES, ways, { march: 'rv32im' });
    for (const name of ['a', 'b', 'c', 'odd']) expect(region(name), name).toMatchObject({ count: 6, min: 1, max: 3 });
    expect(region('d')).toMatchObject({ count: 6, min: 1, max: 2 });
  });

  test('a loop is one pass, and its body is one for each round', () => {
    const [first, last] = ['loop', 'again'].map((tag) => lineOf(SHAPES, tag));
    const { region } = run(SHAPES, [`all=shapes.s:${first}-${last}`, `body=shapes.s:${first}-${last - 1}`]);
    expect([region('all').count, region('body').count]).toEqual([1, 6]);
    expect(region('all').total).toBe(region('body').total + 6);
  });

  test('the slowest pass begins at the cycle that is given for it', () => {
    const { region, machine } = run(SHAPES, ['sum_to']);
    const again = boot(machine.programs[0], { core: 'ideal' }).machine;
    again.run({ maxCycles: region('sum_to').slowestAt });
    expect([again.pc, again.registers.a0]).toEqual([machine.programs[0].symbols.named('sum_to').address, 5]);
  });

  test('interrupts are kept apart, and an exception is the work of the code that raised it', () => {
    const { profile, region, fn, machine } = run(INTERRUPTED, ['work', 'asks']);
    const [timer] = profile.interrupts;
    expect(timer).toMatchObject({ name: 'machine timer interrupt', latency: { count: machine.registers.s4 } });
    expect(timer.latency.count).toBeGreaterThan(40);
    expect(timer.duration.min).toBe(timer.duration.max);
    expect(region('work')).toMatchObject({ count: 200, min: 102, max: 102, interrupted: { max: timer.duration.max } });
    expect(region('work').seconds.max).toBeCloseTo(102 / 1e8, 12);
    expect(fn('work').total).toBe(200 * 102);
    const stacks = stacksOf(profile);
    expect(stacks['machine timer interrupt handler']).toBe(timer.duration.total);
    expect(region('asks').total).toBe(stacks['main asks'] + stacks['main asks handler']);
  });

  test('a run that is cut off leaves its pass unfinished, and can go on', () => {
    const { region, machine, profiler } = run(INTERRUPTED, ['work'], { maxCycles: 170 });
    expect(region('work')).toMatchObject({ count: 1, unfinished: { count: 1 } });
    expect(profiler.report(machine.run())).toEqual(run(INTERRUPTED, ['work']).profile);
  });

  test('each task keeps its own stack, and a pass leaves out the other tasks', () => {
    const { profile, region } = run(fixture('programs/tasks.elf'), ['yield'], { maxCycles: 20_000 });
    const paths = Object.keys(stacksOf(profile));
    expect(paths).toEqual(expect.arrayContaining(['ping yield switch_task choose_task', 'pong yield switch_task']));
    expect(paths.filter((path) => /ping.*pong|pong.*ping|main.*p[io]ng/.test(path))).toEqual([]);
    expect(region('yield').min).toBe(region('yield').max);
    expect(region('yield').interrupted.total).toBeGreaterThan(region('yield').total / 2);
  });

  test('recursion without end takes no more memory, and keeps the sums', () => {
    const firmware = firmwareOf(assembled('main: jal a\na: jal b\nb: jal a'));
    const { profile } = run(firmware, ['a'], { maxCycles: 700_000 });
    expect(stacksOf(profile)).toEqual({ main: 1, 'main a': 1, 'main a b': 349_999, 'main a b a': 349_999 });
  });
});

test('the latency of an interrupt includes the time for which interrupts were off', () => {
  const source = `
    main: la t0, handler; csrw mtvec, t0; li t0, 8; csrw mie, t0
      li t0, 0x2000000; li t1, 1; sw t1, 0(t0)
      .rept 25; nop; .endr
      csrsi mstatus, 8
      csrw mtvec, zero; ebreak
      .balign 4
    handler: sw zero, 0(t0); mret`;
  const [{ name, latency, duration }] = profiled(firmwareOf(assembled(source)), { board: 'virt', maxCycles: 60 })
    .profile.interrupts;
  expect([name, latency.count, duration.count]).toEqual(['machine software interrupt', 1, 1]);
  expect(latency.max - (duration.max - 2)).toBe(27);
});

test('firmware with no symbols has regions by address', () => {
  const { machine } = profiled(fixture('programs/calls.elf'));
  const { address } = machine.programs[0].symbols.named('main');
  const hexFile = Firmware.read(fixture('programs/calls.hex'));
  const { profile, region } = profiled(hexFile, { regions: [`start=0x80000000..${address}`] });
  expect(profile.functions).toMatchObject([{ name: '(unknown)', self: machine.cycles, total: machine.cycles }]);
  expect(region('start')).toMatchObject({ count: 1, total: 3 });
});

test('the memory profile has the depth of each stack, and the RAM that was never touched', () => {
  const { memory } = profiled(WRITERS, { memory: true, board: 'virt' }).profile;
  expect(memory.stacks).toMatchObject([
    { task: 'first_task', size: 32, within: { name: 'first_stack', size: 256 } },
    { task: 'second_task', size: 96, function: 'second', line: lineOf(WRITERS, 'deepest') },
  ]);
  const untouched = memory.memories[0].untouched.flatMap(({ symbols }) => symbols);
  expect(untouched).toEqual(['first_stack', 'second_stack', 'third_buffer']);
  const rows = memory.bands.flatMap(({ labels, rows }) => labels.map((label, index) => [label, rows[index]]));
  expect(rows.filter(([label, row]) => label.endsWith('_buffer') && row !== '')).toEqual([
    ['first_buffer', expect.stringMatching(/^w{256,512}$/)],
    ['second_buffer', expect.stringMatching(/^w{256,512}$/)],
  ]);
});

test('a histogram holds each value in its bin, in whatever order they come', () => {
  const values = fc.array(
    fc.oneof(
      fc.nat(50),
      fc.nat(1e6),
      fc.maxSafeNat().map((n) => n % 2 ** 40),
    ),
    { minLength: 1 },
  );
  const holds = (list) => {
    const distribution = new Distribution();
    for (const value of list) distribution.add(value);
    const { min, max, histogram } = distribution.summary();
    const { start, width, counts } = histogram;
    expect([min, max]).toEqual([Math.min(...list), Math.max(...list)]);
    expect(counts.length).toBeLessThanOrEqual(32);
    expect(counts).toEqual(counts.map((_, bin) => list.filter((n) => Math.floor((n - start) / width) === bin).length));
    expect(counts.reduce((a, b) => a + b)).toBe(list.length);
  };
  fc.assert(fc.property(values, holds), { seed: 6 });
});
