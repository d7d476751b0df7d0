import { expect, test } from 'vitest';
import { figuresIn } from '../../extension/profile/lens-figures';
import { FIGURE_WIDTH, figureOf, HOT, heatOf } from '../../extension/profile/line-figures';
import { Sources } from '../../simulator';
import { profiled } from '../support/profile';
import { fixture, ROOT } from '../support/run';

test('a figure has one width, whatever its size', () => {
  const counts = [3, 9999, 10_000, 604_560, 999_600, 12_345_678, 7.5e12, 2 ** 53];
  const figures = counts.map((count) => figureOf(count, 0, count));
  expect(figures.map((figure) => figure.slice(0, 5).trim()).join(' ')).toBe(
    '3 9,999 10.0k 605k 1.00M 12.3M 7.50T 9.01P',
  );
  expect(figures.map(({ length }) => length)).toEqual(counts.map(() => FIGURE_WIDTH));
  expect([figureOf(61, 0, 100), figureOf(1, 0, 1000), figureOf(5000, 4990, 100)]).toEqual([
    '   61  61%',
    '    1     ',
    '5,000 idle',
  ]);
});

test.each([
  [[3, 3, 3, 3, 3], []],
  [[3, 3, 5, 3, 40, 3], [40]],
  [
    [3, 3, 3, 300, 500, 3, 3],
    [300, 500],
  ],
])('of lines that cost %j, %j are hot', (costs, hot) => {
  const all = costs.reduce((sum, cycles) => sum + cycles);
  expect(costs.filter((cycles) => heatOf(cycles, all, all / costs.length) >= HOT)).toEqual(hot);
});

function lensesOf(program, core) {
  const { profile } = profiled(program, { core });
  return { profile, ...figuresIn(program.replace(/elf$/, 'c'), { profile, sources: new Sources({ program }) }) };
}

test('a lens gives the share that the flame graph does, which leaves out sleep', () => {
  const { profile, ofFunction } = lensesOf(`${ROOT}examples/timer/timer.elf`, 'picorv32');
  const { total } = profile.functions.find(({ name }) => name === 'on_timer');
  const share = ((100 * total) / (profile.cycles - profile.stalls.sleep)).toFixed(1);
  expect(profile.stalls.sleep / profile.cycles).toBeGreaterThan(0.9);
  expect(ofFunction('on_timer', 10)).toBe(`${total} cycles awake (${share}%) in 5 calls`);
});

test('the lens of an inlined function has the cycles of its lines', () => {
  const { profile, ofFunction } = lensesOf(fixture('regions/hoisted.a.elf'), 'ideal');
  const share = ((100 * 404) / profile.cycles).toFixed(1);
  expect(ofFunction('mix', 2)).toBe(`404 cycles (${share}%) inlined`);
});
