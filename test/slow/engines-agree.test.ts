import { describe, expect, test } from 'vitest';
import { CORES, profileOf } from '../../simulator';
import { scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { bootAssembly, ENGINES, fixture, runAssembly, stateOf } from '../support/run';

const scratch = scratchFolder();
const FIRST_SEED = Number(process.env.HARTBEAT_SEED ?? 1);
const SEEDS = Number(process.env.HARTBEAT_SEEDS ?? 8);

function programFor(seed, core) {
  const choices = seeded(-seed);
  return randomProgram(seed, {
    compressed: true,
    counters: true,
    timer: true,
    selfModifying: seed % 2 === 0,
    traps: choices.below(2) === 0,
    atomics: !/picorv32|samara/.test(core),
    misaligned: core === 'ideal',
  });
}

// The last has caches so small that lines keep being evicted.
const NAMES = [...CORES.map(({ name }) => name), fixture('machines/cramped.core.json')];

describe.each(NAMES.map((name, index) => [name, index]))(
  'random programs with interrupts and self-modifying code on %s',
  (core, index) => {
    test.each(seeds(SEEDS, FIRST_SEED + 1000 * index))('seed %i gives one result in both engines', (seed) => {
      const source = programFor(seed, core);
      const expected = runAssembly(source, { core, engine: 'interpreter', profile: true });
      expect(expected.stop).toEqual({ reason: 'exit', exitCode: 0 });
      expect(expected.registers.tp, 'the handler ran').not.toBe(0);

      const translated = runAssembly(source, { core, profile: true, translateAfter: [1, 3, 20][seed % 3] });
      expect(translated.output).toBe(expected.output);
      expect(stateOf(translated.machine)).toEqual(stateOf(expected.machine));
      expect(translated.machine.system.engine.translator.statistics.instructions).toBeGreaterThan(0);
      const tallied = stateOf(translated.machine).tallies.reduce((sum, [, { cycles }]) => sum + cycles, 0);
      expect(tallied).toBe(expected.machine.cycles);
      const stalls = profileOf(translated.machine).lines.flatMap((line) => Object.values(line.stalls));
      expect(Math.min(...stalls)).toBe(0);
    });

    test.each(seeds(Math.ceil(SEEDS / 4), FIRST_SEED + 1000 * index + 300))(
      'seed %i gives one result in threaded code',
      (seed) => {
        const [expected, threaded] = [{ engine: 'interpreter' }, { translateAfter: 2 ** 29 }].map((options) => {
          // An odd seed gives no self-modifying code, which would keep threaded code from starting.
          const { machine, output } = bootAssembly(programFor(2 * seed + 1, core), { core, profile: true, ...options });
          const { threaded } = machine.system.engine.executors;
          if (threaded) threaded.startsAt = 0;
          const result = [machine.run({ maxCycles: 50_000_000 }), output(), stateOf(machine), profileOf(machine)];
          return { result, share: (threaded?.instructions ?? 0) / machine.instructions };
        });
        expect(threaded.result).toEqual(expected.result);
        expect(threaded.share).toBeGreaterThan(0.1);
      },
    );

    test.each(seeds(Math.ceil(SEEDS / 4), FIRST_SEED + 1000 * index + 500))('seed %i passes verification', (seed) => {
      expect(runAssembly(programFor(seed, core), { core, engine: 'verify' }).stop).toEqual({
        reason: 'exit',
        exitCode: 0,
      });
    });

    test.each(seeds(Math.ceil(SEEDS / 4), FIRST_SEED + 1000 * index + 700))(
      'seed %i agrees at every limit and breakpoint',
      (seed) => {
        const { below, pick } = seeded(seed);
        const source = programFor(seed, core);
        const pair = [{ engine: 'interpreter' }, { translateAfter: 2 }].map((options) =>
          bootAssembly(source, { core, ...options }),
        );
        const [reference, subject] = pair.map(({ machine }) => machine);
        const addresses = Object.values(pair[0].labels);
        for (let stop = { reason: 'limit' }; stop.reason !== 'exit'; ) {
          const breakpoint = below(8) === 0 ? pick(addresses) : 0;
          const maxCycles = reference.cycles + 1 + below(4000);
          const stops = [reference, subject].map((machine) => {
            machine.system.engine.setBreakpoint(breakpoint, true);
            const result = machine.run({ maxCycles });
            machine.system.engine.setBreakpoint(breakpoint, false);
            return result;
          });
          expect([stops[1], stateOf(subject)]).toEqual([stops[0], stateOf(reference)]);
          [stop] = stops;
        }
      },
    );
  },
);

describe.each(NAMES.map((name, index) => [name, index]))('random programs in slow memory on %s', (core, index) => {
  test.each(seeds(Math.ceil(SEEDS / 4), FIRST_SEED + 1000 * index + 900))('seed %i gives one result', (seed) => {
    const { below } = seeded(seed);
    const memories = [{ name: 'RAM', waitStates: below(4), fetchWaitStates: below(3) }];
    const devices = [{ name: 'CLINT', waitStates: 1 + below(3) }];
    const board = scratch('slow.board.json', JSON.stringify({ extends: 'virt', memories, devices }));
    const [expected, translated] = ENGINES.map(([, engine]) =>
      runAssembly(programFor(seed, core), { core, board, profile: true, ...engine }),
    );
    expect(expected.stop).toEqual({ reason: 'exit', exitCode: 0 });
    expect(stateOf(translated.machine)).toEqual(stateOf(expected.machine));
    expect(profileOf(translated.machine).stalls.waitState > 0).toBe(core !== 'ideal');
  });
});

test.each(['bltu a0, zero', 'bgeu a0, zero', 'bne a0, a0', 'beq zero, zero', 'blt zero, zero'])(
  '%s, whose outcome is certain, trains the predictor in both engines',
  (branch) => {
    // The two branches share a counter.
    const source = `li s1, 300; loop: ${branch}, one; nop; one: bnez s1, two; nop; two: addi s1, s1, -1; bnez s1, loop; ebreak`;
    const core = fixture('machines/cramped.core.json');
    const [one, other] = ENGINES.map(([, engine]) => runAssembly(source, { core, profile: true, ...engine }));
    expect([one.stop.reason, stateOf(other.machine)]).toEqual(['ebreak', stateOf(one.machine)]);
  },
);
