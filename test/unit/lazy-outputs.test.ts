import { expect, test } from 'vitest';
import { Profiler } from '../../simulator';
import { Debugger, runToCycle } from '../../simulator/debug';
import { bootSource, FE310, store } from '../support/devices';
import { seeded, seeds } from '../support/random';
import { outcomeOf, randomOutputs } from '../support/random-outputs';
import { finish } from '../support/run';

const { GPIO, PWM1, UART0 } = FE310;
const PWM0 = 0x10015000;
const ALWAYS_FROM_ZERO = 0x1200;

/** A listener on every signal makes each edge ring on time. */
function watchAll({ system }) {
  for (const signal of system.signals.all) signal.listeners.push(() => {});
}

function expectSame(lazy, eager) {
  expect(outcomeOf(lazy)).toEqual(outcomeOf(eager));
  for (const { index, secondsHigh } of eager.system.signals.all)
    expect(lazy.system.signals.all[index].secondsHigh).toBeCloseTo(secondsHigh, 10);
}

test.each(seeds(16))('seed %i: deferred edges give the same run, waveform and profile as watched ones', (seed) => {
  const random = seeded(seed);
  const source = randomOutputs(random);
  const options = { core: random.pick(['fe310', 'ideal', 'hazard3']), profile: seed % 2 === 0 };
  const lazy = bootSource(source, { ...options, translateAfter: 2 });
  const eager = bootSource(source, { ...options, engine: 'interpreter' });
  const machines = [lazy.machine, eager.machine];
  const profilers = options.profile ? machines.map((machine) => new Profiler(machine)) : [];
  watchAll(eager.machine);
  for (const maxCycles of [random.below(50_000), 50_000 + random.below(100_000), 250_000]) {
    const stops = machines.map((machine) => machine.run({ maxCycles }));
    expect([stops[0], lazy.output()]).toEqual([stops[1], eager.output()]);
    expectSame(...machines);
    const [pin, level] = [`GPIO0.${random.pick([0, 2, 11, 19])}`, random.pick([true, false, undefined])];
    for (const machine of machines) machine.drivePin(pin, level);
  }
  const [deferred, watched] = profilers.map((profiler) => profiler.report({ reason: 'limit' }));
  expect(deferred).toEqual(watched);
});

test.each(seeds(5, 100))('seed %i: going backwards and forwards over deferred edges repeats the run', (seed) => {
  const random = seeded(seed);
  const { machine } = bootSource(randomOutputs(random), { core: 'fe310', reversible: true, translateAfter: 2 });
  const session = new Debugger(machine);
  const visited = Array.from({ length: 6 }, () => {
    finish(runToCycle(session, machine.cycles + 1 + random.below(8000)));
    if (random.below(2) === 0) session.history.snapshots.take();
    return outcomeOf(machine);
  });
  for (let jumps = 0; jumps < 8; jumps++) {
    const outcome = random.pick(visited);
    finish(runToCycle(session, outcome.cycles));
    expect(outcomeOf(machine)).toEqual(outcome);
  }
});

test('two PWMs whose edges share a cycle both keep their edges when periods are skipped', () => {
  for (const delay of seeds(8, 0)) {
    const start = (pwm, limit) => store(pwm + 0x20, limit) + store(pwm, ALWAYS_FROM_ZERO);
    const source = `${start(PWM0, 15)} ${'nop;'.repeat(delay)} ${start(PWM1, 7)} 1: j 1b`;
    const machines = [bootSource(source).machine, bootSource(source).machine];
    watchAll(machines[1]);
    for (let maxCycles = 500; maxCycles < 10_000; maxCycles += 501)
      for (const machine of machines) machine.run({ maxCycles });
    expectSame(...machines);
  }
});

test('the edges of a PWM and a UART stop the run only while something watches them', () => {
  const { machine } = bootSource(`${store(GPIO + 0x3c, 1 << 19)} ${store(GPIO + 0x38, (1 << 19) | (1 << 17))}
    ${store(PWM1 + 0x20, 255)} ${store(PWM1 + 0x24, 100)} ${store(PWM1, ALWAYS_FROM_ZERO)} ${store(UART0 + 8, 1)}
    li t0, ${UART0}; 1: sw t0, 0(t0); j 1b`);
  const { clock, signals } = machine.system;
  const ringDueAlarms = clock.ringDueAlarms.bind(clock);
  const stopsIn = (cycles) => {
    let stops = 0;
    clock.ringDueAlarms = () => {
      stops += Number(clock.nextAlarm <= clock.now);
      ringDueAlarms();
    };
    machine.run({ maxCycles: machine.cycles + cycles });
    return stops;
  };
  expect(stopsIn(50_000)).toBeLessThan(20);
  signals.onChange = () => {};
  expect(stopsIn(50_000)).toBeGreaterThan(500);
});
