import { describe, expect, test } from 'vitest';
import {
  BOARDS,
  CORES,
  Firmware,
  InputError,
  Machine,
  openSweepPoint,
  Profiler,
  parseWhatIf,
  runSweep,
  settingsFor,
  suggest,
  Tracer,
  WhatIf,
} from '../../simulator';
import { scratchFolder } from '../support/command';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const PROGRAM = fixture('programs/calls.elf');
const machineWith = (options) => new Machine([Firmware.read(PROGRAM)], options);
const refusal = (message) => expect.objectContaining({ name: 'InputError', message });

function warningsOf(make) {
  const warnings = [];
  make((warning) => warnings.push(warning));
  return warnings;
}

describe('a Machine', () => {
  test.each([
    [{ engine: 'fast' }, 'the option "engine" must be one of auto, interpreter, verify'],
    [{ harts: 'two' }, 'the option "harts" must be a whole number'],
    [{ harts: 0 }, 'the option "harts" must be from 1 to 16'],
    [{ turn: 10 }, 'the option "turn" must be a whole number, at least 200'],
    [{ dialect: 'x' }, 'the option "dialect" must be one of auto, gnu, rars, venus'],
    [{ checkSfence: 'yes' }, 'the option "checkSfence" must be true or false'],
    [{ core: 7 }, 'the option "core" must be a name, the path of a .core.json file, or a core'],
    [{ extensions: 'a.core_desc' }, 'the option "extensions" must be a list in square brackets'],
    [{ extensions: [{}] }, 'each of the option "extensions" must be a path, or { file, text }, at extensions[0]'],
    [{ codeBudget: Number.NaN }, 'the option "codeBudget" must be a number that is not negative'],
    [{ onOutput: [] }, 'the option "onOutput" must be a function'],
    [{ onWarning: true, hart: 2 }, 'the option "onWarning" must be a function'],
    [{ prices: { mul: 2 } }, 'the option "prices" must be the "prices" of a WhatIf'],
    ['virt', 'the options must be an object in braces'],
    [null, 'the options must be an object in braces'],
  ])('refuses %j', (options, message) => {
    expect(() => machineWith(options)).toThrow(InputError);
    expect(() => machineWith(options)).toThrow(refusal(message));
  });

  test('is checked alike when the check has been compiled', () => {
    const attempts = Array.from({ length: 150 }, () => () => machineWith({ engine: 'fast' }));
    for (const attempt of attempts) expect(attempt).toThrow('the option "engine" must be one of');
    expect(machineWith({ codeBudget: Infinity, onOutput() {} }).run().reason).toBe('exit');
  });

  test('warns of an unknown key with the nearest name, and runs', () => {
    const warnings = [];
    const machine = machineWith({ hart: 2, title: 'mine', unset: undefined, onWarning: (each) => warnings.push(each) });
    expect(warnings).toEqual([
      'the option "hart" is unknown, and has no effect; did you mean "harts"?',
      'the option "title" is unknown, and has no effect',
    ]);
    expect([machine.harts, machine.run().reason]).toEqual([1, 'exit']);
  });

  test('takes all of hartbeat.json without a warning', () => {
    scratch(
      'hartbeat.json',
      '{ "core": "hazard3", "include": ["a"], "define": ["B"], "optimize": "2", "build": false }',
    );
    const settings = settingsFor(scratch('main.elf'));
    expect(warningsOf((onWarning) => machineWith({ ...settings, onWarning }))).toEqual([]);
    expect(machineWith(settings).core.name).toBe('hazard3');
  });

  test('takes null for no value, no limit as Infinity, and a board and a core as objects', () => {
    const [board, core] = [BOARDS[0], CORES.find(({ name }) => name === 'hazard3')];
    const machine = machineWith({ board, core, svd: null, onOutput: null, harts: null, codeBudget: Infinity });
    expect([machine.core.name, machine.run().reason]).toEqual(['hazard3', 'exit']);
  });

  test('takes options that are inherited, and leaves them as they were', () => {
    const options = Object.freeze(Object.create({ core: 'hazard3' }));
    expect(machineWith(options).core.name).toBe('hazard3');
  });
});

describe('a Profiler', () => {
  const profilerWith = (options, machine = machineWith({ profile: true })) => new Profiler(machine, options);

  test.each([
    [{ regions: { main: 'main' } }, 'the option "regions" must be a list in square brackets'],
    [{ regions: [{ name: 'main' }] }, 'the option "where" is missing here, at regions[0]'],
    [{ budgets: { main: 100 } }, 'the option "budgets" must be a Map from names to cycles'],
    [{ span: { seconds: '250ms' } }, 'the option "seconds" must be above 0, and at most 1000000 seconds'],
    [{ span: { seconds: 0 } }, 'the option "seconds" must be above 0, and at most 1000000 seconds'],
    [{ span: { passes: { region: 'main', count: 0 } } }, 'the option "count" must be a whole number, at least 1'],
    [{ sources: ['src'] }, 'the option "sources" must be made with new Sources()'],
  ])('refuses %j', (options, message) => expect(() => profilerWith(options)).toThrow(refusal(message)));

  test('warns of an unknown key of its span', () => {
    expect(warningsOf((onWarning) => profilerWith({ span: { second: 1 }, onWarning }))).toEqual([
      'the option "second" is unknown, and has no effect; did you mean "seconds"?',
    ]);
  });

  test('takes the regions of an earlier profile, with their figures', () => {
    const machine = machineWith({ profile: true });
    const profiler = profilerWith({ regions: [{ name: 'all', where: 'main' }] }, machine);
    const { regions } = profiler.report(machine.run());
    expect(regions).toMatchObject([{ count: 1 }]);
    expect(warningsOf((onWarning) => profilerWith({ regions, onWarning }))).toEqual([]);
  });
});

test.each([
  [(machine) => new Tracer(machine, { mode: 'kernel' }), 'the option "mode" must be one of user, supervisor, machine'],
  [(machine) => new Tracer(machine, { functions: 'main' }), 'the option "functions" must be a list in square brackets'],
  [(machine) => suggest(machine, { top: '5' }), 'the option "top" must be a whole number'],
  [(machine) => new WhatIf(machine, parseWhatIf('mul=2'), { groups: [] }), 'the option "groups" must be a function'],
])('%s is refused', (use, message) => expect(() => use(machineWith({ profile: true }))).toThrow(refusal(message)));

describe('a sweep', () => {
  const plan = { programs: [PROGRAM], axes: [] };

  test.each([
    [plan, { workers: 'all' }, 'the option "workers" must be a whole number'],
    [plan, { shard: '1/2' }, 'the option "shard" must be an object in braces'],
    [plan, { signal: new AbortController() }, 'the option "signal" must be an AbortSignal'],
    [{ programs: [PROGRAM] }, {}, '"axes" in the plan is missing here'],
    [{ ...plan, settings: { dialect: 'x' } }, {}, '"dialect" in the plan must be one of auto, gnu, rars, venus'],
    [
      { ...plan, axes: [{ kind: 'variable', values: [1] }] },
      {},
      'an axis of the kind "variable" needs a "name", at axes[0]',
    ],
    [
      { ...plan, axes: [{ kind: 'harts', values: [1, 'two'] }] },
      {},
      'each of the "values" of "harts" must be a whole number, at axes[0].values[1]',
    ],
  ])('%#: is refused', (given, options, message) => expect(runSweep(given, options)).rejects.toThrow(refusal(message)));

  test('warns of unknown keys in its plan and its options', async () => {
    const warnings = [];
    const options = { worker: 1, signal: AbortSignal.abort(), onWarning: (each) => warnings.push(each) };
    const sweep = await runSweep({ ...plan, maxCycle: 5 }, options);
    expect(sweep.plan).toEqual({ ...plan, maxCycles: 1e9 });
    expect(warnings).toEqual([
      'the option "worker" is unknown, and has no effect; did you mean "workers"?',
      '"maxCycle" in the plan is unknown, and has no effect; did you mean "maxCycles"?',
    ]);
  });

  test('has the options of a point checked', async () => {
    await expect(openSweepPoint(fixture('sweep/saved.json'), 1, { engine: 'fast' })).rejects.toThrow(
      'the option "engine" must be one of',
    );
  });
});
