import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { profiled, stacksOf, sum, sumsOf } from '../support/profile';
import { ENGINES, fixture } from '../support/run';
import { compile, gnu, QEMU, tool } from '../support/tools';

const scratch = scratchFolder();
const SOURCE = fixture('profile/compiled.c');
const at = (tag) => lineOf(SOURCE, tag);
const [ROUNDS, LIMIT] = [7, 12];
const REGIONS = [
  ...['fibonacci', 'scaled', 'tail', 'descend', 'catcher'],
  `body=compiled.c:${at('body')}-${at('call')}`,
  `call=compiled.c:${at('call')}`,
  `loop=compiled.c:${at('loop')}-${at('end')}`,
  `inlined=compiled.c:${at('inlined')}-${at('inlined') + 1}`,
  `switch=compiled.c:${at('switch')}-${at('switched')}`,
  `case=compiled.c:${at('case')}`,
  `timed=compiled.c:${at('from')}..compiled.c:${at('to')}`,
];

const BUILDS = [
  ...['-O0', '-Og', '-O1', '-O2', '-Os', '-Os -msave-restore', '-O3'].map((flags) => ['gcc', flags]),
  ...['-O0', '-O1', '-O2', '-Os'].map((flags) => ['clang', flags]),
];

describe.each(BUILDS)('built by %s %s', (compiler, flags) => {
  const build = () =>
    compile(compiler, [SOURCE, fixture('profile/jump.s')], scratch(`${compiler}${flags}.elf`), flags.split(' '));

  test('regions count what the source says, and both engines agree', () => {
    const program = build();
    const [interpreted, translated] = ENGINES.map(([, engine]) =>
      profiled(program, { core: 'fe310', regions: REGIONS, ...engine }),
    );
    const { profile, region, fn, stop, warnings } = translated;
    expect(profile).toEqual(interpreted.profile);
    const [actual, expected] = sumsOf(profile);
    expect([actual, warnings]).toEqual([expected, []]);

    expect(Object.fromEntries(profile.regions.map(({ name, count }) => [name, count]))).toEqual({
      ...Object.fromEntries(
        ['fibonacci', 'tail', 'descend', 'catcher', 'loop', 'switch', 'scan', 'across'].map((name) => [name, ROUNDS]),
      ),
      scaled: ROUNDS * LIMIT + 1,
      inlined: ROUNDS * LIMIT + 1,
      body: ROUNDS * LIMIT,
      call: ROUNDS * LIMIT,
      case: 1,
      timed: 1,
    });
    expect(region('timed').total).toBe(stop.exitCode);
    for (const name of ['fibonacci', 'tail', 'catcher']) expect(region(name).total, name).toBe(fn(name).total);
    expect(region('loop').total).toBeGreaterThan(region('body').total);
    expect(region('body').total).toBeGreaterThan(region('call').total);

    const paths = Object.keys(stacksOf(profile)).filter((path) => path.endsWith('callee'));
    expect(paths.map((path) => path.replace(/ __riscv_\w+/g, '')).sort()).toEqual(
      ['catcher', 'chooser', 'tail'].map((caller) => `_start main ${caller} callee`),
    );
  });

  test('a loop costs what its lines do', () => {
    const { profile, region } = profiled(build(), {
      core: 'ideal',
      regions: [`all=compiled.c:${at('outer') - 1}-${at('end') + 4}`],
    });
    const ofFunction = profile.functions.find(({ name }) => name === 'loops').self;
    expect(region('all').count).toBe(1);
    expect(ofFunction - region('all').total).toBeLessThanOrEqual(12);
  });
});

test('the count of each line in LCOV is the one that QEMU and binutils give', () => {
  const source = scratch(
    'counted.c',
    `volatile int sink;
     void never(void) {
       sink = 1;
     }
     int main(void) {
       for (int i = 0; i < 9; i++) {
         if (i % 3 == 0) sink += i;
         if (sink < 0)
           never();
       }
       return 0;
     }`,
  );
  const program = compile('gcc', [source], scratch('counted.elf'), ['-O0']);
  const log = scratch('qemu.log');
  tool('qemu-system-riscv32', [...QEMU, '-singlestep', '-d', 'exec,nochain', '-D', log, '-kernel', program]);
  const runs = new Map();
  for (const [, pc] of readFileSync(log, 'utf8').matchAll(/\/(8000[\da-f]{4})\//g))
    runs.set(pc, (runs.get(pc) ?? 0) + 1);
  const expected = {};
  for (const [, line, pc] of gnu('objdump', ['--dwarf=decodedline', program]).matchAll(
    /^counted\.c +(\d+) +0x(\w+)/gm,
  )) {
    expected[line] = Math.max(expected[line] ?? 0, runs.get(pc) ?? 0);
  }
  const { stdout } = hartbeat(['profile', program, '--format', 'lcov']);
  const record = stdout.split('end_of_record').find((each) => each.includes('counted.c'));
  const counts = Array.from(record.matchAll(/^DA:(\d+),(\d+)$/gm), ([, line, count]) => ({
    line,
    count: Number(count),
  }));
  expect(Object.fromEntries(counts.map(({ line, count }) => [line, count]))).toEqual(expected);
  expect([expected[3], expected[7], sum(counts, 'count') > 0]).toEqual([0, 9, true]);
  expect(record).toContain('FN:2,never\nFN:5,main\nFNDA:0,never\nFNDA:1,main\n');

  const traced = hartbeat(['trace', program, '--events', 'instructions']).stdout.trimEnd().split('\n').slice(1);
  const inQemu = Array.from(readFileSync(log, 'utf8').matchAll(/\/(8000[\da-f]{4})\//g), ([, pc]) => `0x${pc}`);
  expect(traced.map((line) => line.split('\t')[3])).toEqual(inQemu.slice(0, traced.length));
  expect(inQemu.length - traced.length).toBeLessThan(2);
});

test('a name that two files have is ambiguous, and each file can be chosen', () => {
  const helper = (name, value) =>
    `static int helper(void) { return ${value}; }\nint ${name}(void) { return helper(); }\n`;
  const sources = [
    scratch('one.c', `${helper('one', 1)}int two(void);\nint main(void) { return one() + two() + two() - 5; }`),
    scratch('two.c', helper('two', 2)),
  ];
  const program = compile('gcc', sources, scratch('twice.elf'), ['-O0']);
  expect(() => profiled(program, { regions: ['helper'] })).toThrow(
    '"helper" is ambiguous. Choose one of "one.c:helper", "two.c:helper".',
  );
  const { profile } = profiled(program, { regions: ['one.c:helper', 'two.c:helper'] });
  expect(profile.regions.map(({ count }) => count)).toEqual([1, 2]);
});

test('C++ overloads are told apart by their parameters', () => {
  const text = `namespace n { int f(int a) { return a; }
    int f(char a) { return a; } }
    int main() { return n::f(1) + n::f('a') + n::f('b') - 196; }`;
  const program = compile('gcc', [scratch('over.cpp', text)], scratch('over.elf'), ['-O0']);
  expect(() => profiled(program, { regions: ['f'] })).toThrow('Choose one of "n::f(char)", "n::f(int)".');
  const { profile } = profiled(program, { regions: ['a=n::f(int)', 'b=f(char)'] });
  expect(profile.regions.map(({ count }) => count)).toEqual([1, 2]);
});
