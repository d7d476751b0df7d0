import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { profiled } from '../support/profile';
import { seeds } from '../support/random';
import { judged, loopsWithPasses, statementsWithPasses } from '../support/region-oracle';
import { fixture } from '../support/run';
import { compile } from '../support/tools';

const scratch = scratchFolder();
const LEVELS = ['-O0', '-Og', '-O1', '-O2', '-O3', '-Os', '-Oz'];
const BUILDS = ['gcc', 'clang'].flatMap((compiler) => LEVELS.map((level) => [compiler, level]));
const CORES = ['five-stage', 'fe310', 'hazard3'];
const SEEDS = seeds(Number(process.env.HARTBEAT_SEEDS ?? 3), Number(process.env.HARTBEAT_SEED ?? 1));

describe('in random loops', () => {
  const programs = new Map();
  const programOf = (seed) => programs.get(seed) ?? programs.set(seed, loopsWithPasses(seed, scratch())).get(seed);

  test.each(BUILDS)(
    'from %s %s, totals are those of the lines, and passes are those of the source or unknown',
    (compiler, level) => {
      const verdicts = { right: 0, unknown: 0, wrong: 0 };
      for (const seed of SEEDS) {
        const { profiles, results } = judged(programOf(seed), compiler, level, CORES[seed % CORES.length]);
        expect(profiles[1], `seed ${seed}`).toEqual(profiles[0]);
        for (const { cost, total, passes, verdict } of results) {
          const expected = [total, cost.passesUnknown ? 0 : passes];
          expect.soft([cost.total, cost.count], `seed ${seed}, ${cost.where}`).toEqual(expected);
          if (passes > 0) verdicts[verdict]++;
        }
      }
      if (process.env.HARTBEAT_SEEDS) console.log(compiler, level, verdicts);
      if (level === '-O0') expect(verdicts.unknown).toBe(0);
      else if (SEEDS.length >= 3) expect(verdicts.right).toBeGreaterThan(verdicts.unknown);
    },
    SEEDS.length * 60_000,
  );
});

test.each([
  ['a copy of an inner loop is summed up', 407, 'clang', '-O2'],
  ['an outer loop is skipped where its inner loop is empty', 458, 'gcc', '-O3'],
  ['a first round that does nothing is peeled off', 486, 'gcc', '-O1'],
  ['such a round leaves no test behind', 2075, 'gcc', '-O2'],
  ['a condition from the body skips the whole loop', 3023, 'clang', '-O3'],
  ['such a condition takes the place of the first test', 4098, 'clang', '-O3'],
  ['a branch joins the end of one condition to the next', 3094, 'clang', '-O2'],
  ['a branch joins a condition to a test with another line', 5061, 'clang', '-O1'],
  ['two equal cases share all but a load', 5099, 'gcc', '-Os'],
  ['a round jumps into the middle of the next', 5014, 'gcc', '-O2'],
  ['a loop is split in two', 2055, 'gcc', '-O3'],
])('no pass is miscounted where %s', (_, seed, compiler, level) => {
  const { results } = judged(loopsWithPasses(seed, scratch()), compiler, level, 'five-stage');
  expect(new Set(results.map(({ verdict }) => verdict))).toEqual(new Set(['right', 'unknown']));
});

test.each(BUILDS)('textbook algorithms from %s %s have exact totals, and no wrong passes', (compiler, level) => {
  const program = statementsWithPasses(fixture('regions/textbook.c'), scratch());
  const { results } = judged(program, compiler, level, 'five-stage');
  expect(results.filter(({ cost, total, verdict }) => verdict === 'wrong' || cost.total !== total)).toEqual([]);
  expect(results.filter(({ verdict }) => verdict === 'right').length).toBeGreaterThan(program.regions.length / 2);
});

test.each([...BUILDS, ['gcc', '-O2 -march=rv64imac -mabi=lp64 -mcmodel=medany'], ['gcc', '-O2 -funroll-loops']])(
  'ordinary loops and inlined functions from %s %s have their passes',
  (compiler, flags) => {
    const source = fixture('regions/ordinary.c');
    const marked = readFileSync(source, 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const [, name, lines, passes] = /\/\* (\w+) (\d+) (\d+) \*\//.exec(text) ?? [];
        const where = text.startsWith('static') ? name : `ordinary.c:${index + 1}-${index + Number(lines)}`;
        return name ? { name, where, passes: Number(passes) } : [];
      });
    const program = compile(compiler, [source], scratch('ordinary.elf'), ['-fno-builtin', ...flags.split(' ')]);
    const { profile } = profiled(program, { regions: marked.map(({ name, where }) => `${name}=${where}`) });
    const unknown = profile.regions.filter(({ passesUnknown }) => passesUnknown).map(({ name }) => name);
    // The loop around `each` runs twice, and is unrolled. These flags copy other loops too.
    const copiesLoops = flags.includes('unroll') || `${compiler} ${flags}` === 'clang -O3';
    if (!copiesLoops) expect(unknown.filter((name) => name !== 'each')).toEqual([]);
    expect(profile.regions.map(({ name, count }) => [name, count])).toEqual(
      marked.map(({ name, passes }) => [name, unknown.includes(name) ? 0 : passes]),
    );
  },
);

test.each(BUILDS.filter(([, level]) => ['-O0', '-O2', '-Os'].includes(level)))(
  'a loop between two rdcycles from %s %s changes as they do, and markers at them give their difference',
  (compiler, level) => {
    const [before, after] = ['sum += data[i] / (i + 1);', 'sum += data[i] * data[i] + data[i + 1];'].map((body) => {
      const text = `volatile int count = 50, sink; int data[64];
        static inline __attribute__((always_inline)) unsigned cycles(void) {
          unsigned now; __asm__ volatile("rdcycle %0" : "=r"(now)::"memory"); return now;
        }
        int main(void) {
          int sum = 0;
          // hartbeat: begin marked
          unsigned start = cycles();
          for (int i = 0; i < count; i++) {
            ${body}
          }
          // hartbeat: end marked
          unsigned end = cycles();
          sink = sum;
          return end - start;
        }`;
      const program = compile(compiler, [scratch('timed.c', text)], scratch('timed.elf'), [level]);
      const { region, stop } = profiled(program, { core: 'five-stage', regions: ['loop=timed.c:9-11'] });
      expect([region('marked').total, region('loop').count]).toEqual([stop.exitCode, 1]);
      return { loop: region('loop').total, measured: stop.exitCode };
    });
    expect(before.loop - after.loop).toBe(before.measured - after.measured);
  },
);
