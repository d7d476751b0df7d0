import { copyFileSync, cpSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { openSweepPoint } from '../../simulator';
import { POINT_KEYS, SETTING_KEYS, settingNamed } from '../../simulator/machine/settings';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { PTE, pagedProgram } from '../support/paged';
import { fixture, ROOT } from '../support/run';
import { KNOBS, SORT } from '../support/sweep';

const scratch = scratchFolder();

function saved(name, words, cwd = scratch()) {
  hartbeat(['sweep', ...words, '-o', scratch(name)], { cwd });
  return { file: scratch(name), points: JSON.parse(readFileSync(scratch(name), 'utf8')).points };
}

/** From the entry to the stop or the end. */
async function debugged(file, { point, end }) {
  const adapter = await launch(file, { point, stopOnEntry: true });
  await adapter.go('configurationDone');
  await adapter.go('continue', {}, end === 'exit' ? 'terminated' : 'stopped');
  const { cycles, instructions } = adapter.bodies('hartbeat.cycles').at(-1);
  return { cycles, instructions, output: adapter.printed() };
}

describe('any point opens with the same cycle count', () => {
  const all = {};
  const ENDS = ['exit', 'trap', 'limit', 'asleep', 'exit'];
  beforeAll(() => {
    const machine = [
      '--core=fe310',
      '--param=core.timing.instructionCache.size=128',
      '--param=board.memories.RAM.waitStates=2',
    ];
    const axes = ['--harts=1,2', '--set=ending=RETURN,TRAP,SPIN,SLEEP,ECHO', '--set=cleared=2500', '--text=typed'];
    Object.assign(all, saved('all.json', [KNOBS, ...machine, ...axes, '--turn=200', '--max-cycles=200000']));
  });

  test('however it ends', () => {
    expect(all.points.map(({ end }) => end)).toEqual([...ENDS, ...ENDS.with(3, 'limit')]);
    expect(all.points[4].output).toBe('typed');
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('point %i in the debug adapter', async (point) => {
    const result = all.points[point - 1];
    expect(result).toMatchObject(await debugged(all.file, result));
  });

  test.each([
    [1, 'verify'],
    [3, 'auto'],
    [5, 'interpreter'],
    [6, 'verify'],
    [8, 'auto'],
  ])('point %i under `run` with the engine %s', (point, engine) => {
    const words = ['run', all.file, `--point=${point}`, `--engine=${engine}`, '--report', scratch('report.json')];
    const { stdout } = hartbeat(words, { input: 'not this' });
    const { cycles, instructions, stop } = JSON.parse(readFileSync(scratch('report.json'), 'utf8'));
    expect(all.points[point - 1]).toMatchObject({ cycles, instructions, end: stop.reason, output: stdout });
  });

  test('under `profile`', () => {
    const { cycles, functions } = JSON.parse(hartbeat(['profile', all.file, '--point=1', '--format=json']).stdout);
    expect([cycles, functions[0].name]).toEqual([all.points[0].cycles, 'work']);
  });

  test('after breakpoints, steps, and going back to before its variables were set', async () => {
    const adapter = await launch(all.file, { point: 1 });
    const source = fixture('sweep/knobs.c');
    await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'reset' }] });
    await adapter.breakAt(source, [{ line: lineOf(source, 'second') }]);
    const seen = [];
    for (const command of ['configurationDone', 'continue', 'reverseContinue', 'continue', 'next']) {
      await adapter.go(command);
      seen.push(await adapter.value('cleared'));
    }
    expect(seen).toEqual(['0', '2500', '0', '2500', '2500']);
    await adapter.go('continue', {}, 'terminated');
    expect(adapter.bodies('hartbeat.cycles').at(-1).cycles).toBe(all.points[0].cycles);
    expect(adapter.printed('console')).toContain(`which took ${all.points[0].cycles.toLocaleString('en')} cycles`);
  });

  test('of assembly with a macro, which reads its input to the end', async () => {
    const loop = '1: li a0, 0\nmv a1, sp\nli a2, 1\nli a7, 63\necall\naddi s0, s0, 1\nbgtz a0, 1b';
    scratch('count.S', `main: addi sp, sp, -16\nli s0, FIRST\n${loop}\nmv a0, s0\nret\n`);
    const { file, points } = saved('count.json', [
      'count.S',
      '-DFIRST=0,100000',
      '--input',
      scratch('typed.txt', 'ab\b\nc'),
    ]);
    expect(points.map(({ exitCode }) => exitCode)).toEqual([6, 100_006]);
    for (const result of points) expect(result).toMatchObject(await debugged(file, result));
  });
});

test('a point stops at its entry and at a breakpoint, in the sources beside its program', async () => {
  for (const path of ['sort/sort.c', 'sort/sort.elf', 'common/start.S'])
    cpSync(`${ROOT}examples/${path}`, scratch(`project/${path.split('/')[1]}`));
  const cwd = scratch('project');
  const { file, points } = saved('project/results.json', ['sort.elf', '--core=picorv32', '--set=count=8,128'], cwd);
  const adapter = await launch(file, { point: 2, stopOnEntry: true, cwd });
  await adapter.breakAt(scratch('project/sort.c'), [{ line: 32 }]);
  const places = [];
  for (const command of ['configurationDone', 'continue']) {
    await adapter.go(command);
    const [{ source, line }] = await adapter.frames();
    places.push([source.path, line]);
  }
  expect(places).toEqual([
    [scratch('project/start.S'), 8],
    [scratch('project/sort.c'), 32],
  ]);
  await adapter.go('continue', {}, 'terminated');
  expect(adapter.bodies('hartbeat.cycles').at(-1).cycles).toBe(points[1].cycles);
});

test('a point opens in a checkout that has moved, and says what has changed', () => {
  mkdirSync(scratch('here/results'), { recursive: true });
  copyFileSync(SORT, scratch('here/sort.elf'));
  scratch('here/my.core.json', '{ "extends": "five-stage" }');
  scratch('here/in.txt', 'known');
  const words = ['sort.elf', '--core=my.core.json', '--set=count=40', '--input=in.txt'];
  const [{ cycles }] = saved('here/results/sweep.json', words, scratch('here')).points;
  renameSync(scratch('here'), scratch('there'));
  const run = () => hartbeat(['run', scratch('there/results/sweep.json'), '--point=1']);
  expect(run().stderr).toContain(`status 0 after ${cycles.toLocaleString('en')} cycles`);
  expect(run().stderr).not.toContain('warning');
  scratch('there/my.core.json', '{ "extends": "fe310" }');
  expect(run().stderr).toMatch(
    /warning: .*my\.core\.json has changed since the sweep, so the cycles of point 1 may differ/,
  );
  scratch('there/in.txt', 'not known to the sweep');
  expect(run()).toMatchObject({
    status: 125,
    stderr: expect.stringContaining('in.txt: error: the input of point 1 is missing, or has changed'),
  });
});

describe('the command, a launch and the library agree on the settings of a point', () => {
  const optionOf = (key) => /--[\w-]+/.exec(settingNamed(key).option)[0];

  /** For each check, a program that it warns of, the core on which it does, and the warning. */
  const FAULTY = {
    checkFenceI: [
      `.option norvc
      _start: call patched; la t0, patched; li t1, 0x00200513; sw t1, 0(t0); call patched; ebreak
      patched: li a0, 1; ret`,
      'fe310',
      'no fence.i',
    ],
    checkSfence: [
      pagedProgram(64, {
        setUp: (h) => h.map(0, 1, PTE.RW),
        body: (h) => `li s0, ${h.address(0)}; lw a0, 0(s0); ${h.map(0, 2, PTE.RW)}; lw a0, 0(s0)`,
      }),
      'application',
      'stale translation',
    ],
  };

  test.each(POINT_KEYS)('%s is taken', async (key) => {
    const [source, core, warning] = FAULTY[key];
    const { file, points } = saved(`${key}.json`, [scratch(`${key}.s`, source), `--core=${core}`]);
    const launched = async (configuration) => {
      const adapter = await launch(file, { point: 1, noDebug: true, ...configuration });
      await adapter.go('configurationDone', {}, 'terminated');
      return adapter.printed('console');
    };
    expect(await launched({ [key]: true })).toContain(warning);
    expect(await launched({})).not.toContain(warning);
    expect(hartbeat(['run', file, '--point=1', optionOf(key)]).stderr).toContain(warning);
    const warnings = [];
    const { machine } = await openSweepPoint(file, 1, { [key]: true, onWarning: (each) => warnings.push(each) });
    machine.run();
    expect([warnings, machine.cycles]).toEqual([[expect.stringContaining(warning)], points[0].cycles]);
  });

  test.each(SETTING_KEYS.filter((key) => !POINT_KEYS.includes(key)))('%s is not', async (key) => {
    const file = fixture('sweep/saved.json');
    const { type, enum: choices, minimum } = settingNamed(key).schema;
    const value = choices?.[0] ?? minimum ?? (type === 'array' ? ['x'] : 'x');
    expect(hartbeat(['run', file, '--point=1', `${optionOf(key)}=${value}`]).stderr).toContain(
      `${optionOf(key)} cannot be given for a point`,
    );
    await expect(launch(file, { point: 1, [key]: value })).rejects.toThrow(`"${key}" cannot be set for a point`);
    const warnings = [];
    await openSweepPoint(file, 1, { [key]: value, onWarning: (each) => warnings.push(each) });
    expect(warnings).toContainEqual(expect.stringMatching(`^the option "${key}" .*has no effect`));
  });
});

describe('a point is refused', () => {
  const file = fixture('sweep/saved.json');

  test.each([
    [[file], 'give its JSON file as the one program, and --point'],
    [[SORT, '--point=1'], 'give its JSON file as the one program, and --point'],
    [[file, '--point=99'], 'there is no point 99: this sweep has 1 to 8'],
    [[file, '--point=1', '--core=ideal'], '--core cannot be given for a point of a sweep'],
    [[fixture('profile/flat.json'), '--point=1'], 'flat.json:1:1: error: this is not a saved sweep'],
  ])('by the command: %#', (words, message) => {
    expect(hartbeat(['run', ...words])).toMatchObject({ status: 125, stderr: expect.stringContaining(message) });
  });

  test.each([
    [{}, 'give its JSON file as "program" and its number as "point"'],
    [{ point: '1' }, '"point" in the launch configuration must be a whole number, at least 1'],
    [{ point: 1.5 }, '"point" in the launch configuration must be a whole number'],
    [{ point: 9 }, 'there is no point 9'],
    [{ point: 1, core: 'ideal' }, '"core" cannot be set for a point of a sweep'],
    [{ point: 7 }, 'cannot set ending to "=1+1"'],
  ])('by the adapter: %j', (configuration, message) => expect(launch(file, configuration)).rejects.toThrow(message));
});
