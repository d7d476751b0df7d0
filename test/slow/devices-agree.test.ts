/** Random firmware that uses devices gives one result: in every engine, however a run is divided, and after going back. */

import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { profileOf } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { VcdWriter, vcdOf } from '../../simulator/board/vcd';
import { Debugger, runToCycle, stepBackInstruction } from '../../simulator/debug';
import { assembled } from '../support/assembly';
import { seeded, seeds } from '../support/random';
import { type Input, randomFirmware } from '../support/random-firmware';
import { boot, finish, fixture, stateOf } from '../support/run';

const FIRST_SEED = Number(process.env.HARTBEAT_SEED ?? 1);
const SEEDS = Number(process.env.HARTBEAT_SEEDS ?? 1);
const MOST_CYCLES = 20_000_000;
const LOW_THRESHOLDS = [1, 3, 20, 150];
const PAGES = { hifive1: 0x80002000, virt: 0x80100000 };

const MACHINES = [
  ['hifive1', 'fe310'],
  ['hifive1', 'ideal'],
  ['hifive1', 'cramped.core.json'],
  ['virt', 'hazard3'],
  ['virt', 'picorv32'],
  ['virt', 'fe310'],
  ['virt', 'application-32.core.json'],
];

const digest = (data) => createHash('sha1').update(data).digest('hex');

function observe(machine) {
  const { bus, signals } = machine.system;
  return {
    ...structuredClone(stateOf(machine)),
    seconds: machine.seconds,
    counters: ['mcycle', 'mcycleh', 'minstret', 'time', 'mip'].map((name) => machine.readRegister(name)),
    memory: digest(machine.readMemory(PAGES[machine.board.name], 0x1000)),
    devices: bus.devices.map(({ device }) => device.registers.map((each) => each.value()).join()),
    waveform: digest(vcdOf(signals, machine.board.name, machine.seconds)),
  };
}

const resultOf = ({ machine, output }) => ({ ...observe(machine), output: output(), profile: profileOf(machine) });

/** Follows the signals while the machine runs, as `--vcd` does. Returns what gives the dump so far. */
function watchSignals(machine) {
  const writer = new VcdWriter();
  let dump = '';
  machine.system.signals.onChange = (change) => {
    dump += writer.change(change);
  };
  return () => digest(dump);
}

function apply(machine, input: Input) {
  if (input.kind === 'pin') machine.drivePin(input.pin, input.level);
  else machine.type(Buffer.from(input.text));
}

/** Stops at each input and at each of `pauses`, until the program exits. Returns the states at the pauses. */
function play(machine, inputs: Input[], pauses = [], session: Debugger = undefined) {
  const [waiting, states] = [[...inputs], []];
  const cycles = [...new Set([...inputs.map(({ cycle }) => cycle), ...pauses, MOST_CYCLES])].sort((a, b) => a - b);
  const runTo = (maxCycles) => (session ? finish(session.continue({ maxCycles })) : machine.run({ maxCycles }));
  for (const cycle of cycles) {
    const stop = runTo(cycle);
    if (stop.reason !== 'limit' || cycle === MOST_CYCLES) {
      expect(stop).toEqual({ reason: 'exit', exitCode: 0 });
      break;
    }
    // A long instruction can end past several inputs.
    while (waiting[0]?.cycle <= machine.cycles) {
      const input = waiting.shift();
      if (session) session.history.intervene(() => apply(machine, input));
      else apply(machine, input);
    }
    if (!pauses.includes(cycle)) continue;
    states.push(observe(machine));
    if (states.length % 3 === 0) session?.history.snapshots.take();
  }
  return states;
}

/** A program, with what the JavaScript interpreter makes of it in one run and in slices. */
function prepare(seed, board, core) {
  const { below } = seeded(-seed);
  const { source, inputs } = randomFirmware(seed, board);
  const settings = { board, core: core.endsWith('.json') ? fixture(`machines/${core}`) : core, march: 'rv32imc' };
  const firmware = firmwareOf(assembled(source, settings));
  const start = (options) => boot(firmware, { ...settings, profile: true, ...options });

  const whole = start({ engine: 'interpreter' });
  const dump = watchSignals(whole.machine);
  play(whole.machine, inputs);
  const expected = resultOf(whole);
  expect([expected.output, expected.registers.tp === 0]).toEqual([expect.stringMatching(/[A-P]{8}$/), false]);

  // Each pause has another just after it, so that some slices are shorter than a round of a loop.
  const pauses = Array.from({ length: 12 }, () => 1 + below(expected.cycles)).flatMap((at) => [at, at + below(40)]);
  const sliced = start({ engine: 'interpreter' });
  const states = play(sliced.machine, inputs, pauses);
  expect(resultOf(sliced), 'interpreted in slices').toEqual(expected);
  return { start, inputs, pauses, expected, expectedDump: dump(), states };
}

const PROGRAMS = MACHINES.flatMap(([board, core], index) =>
  seeds(SEEDS, FIRST_SEED).map((seed) => [seed, board, core, seed * MACHINES.length + index] as const),
);

describe.each(PROGRAMS)('seed %i on %s with %s', (_, board, core, seed) => {
  let program: ReturnType<typeof prepare>;
  beforeAll(() => {
    program = prepare(seed, board, core);
    return () => (program = undefined);
  });

  // By default threaded code runs most of a program, and only the long waits are translated.
  describe.each([
    ['by default', undefined],
    ['at a low threshold', seeded(seed).pick(LOW_THRESHOLDS)],
  ])('%s', (_, translateAfter) => {
    test('gives the same result when nothing observes it', () => {
      const { start, inputs, expected } = program;
      const { machine, output } = start({ profile: false, translateAfter });
      play(machine, inputs);
      const { tallies, profile } = expected;
      expect({ ...observe(machine), output: output(), tallies, profile }).toEqual(expected);
    });

    test('gives the same waveform and profile', () => {
      const { start, inputs, expected, expectedDump } = program;
      const watched = start({ translateAfter });
      const dump = watchSignals(watched.machine);
      play(watched.machine, inputs);
      expect([resultOf(watched), dump()]).toEqual([expected, expectedDump]);
    });

    test('has the same state at each pause, and after going back to it', () => {
      const { start, inputs, pauses, expected, states } = program;
      const { pick } = seeded(seed);
      const debugged = start({ reversible: true, translateAfter });
      const session = new Debugger(debugged.machine);
      expect(play(debugged.machine, inputs, pauses, session)).toEqual(states);
      for (const state of Array.from({ length: 4 }, () => pick(states))) {
        finish(runToCycle(session, state.cycles));
        expect(observe(debugged.machine), `back at cycle ${state.cycles}`).toEqual(state);
        finish(stepBackInstruction(session));
        finish(runToCycle(session, state.cycles));
        expect(observe(debugged.machine), `a step back and on to cycle ${state.cycles}`).toEqual(state);
      }
      expect([finish(session.continue()).reason, resultOf(debugged)], 'forwards again').toEqual(['exit', expected]);
    });
  });
});
