import { describe, expect, test } from 'vitest';
import { compareProfiles } from '../../simulator';
import { anchorOf } from '../../simulator/profile/anchors/fingerprint';
import { followLines } from '../../simulator/profile/anchors/follow-lines';
import { scratchFolder } from '../support/command';
import { profiled } from '../support/profile';
import { seeded, seeds } from '../support/random';

const scratch = scratchFolder();

/** Each text has `|` between its lines, and the range in `[` and `]`. */
function follow(before, after) {
  const [old, now] = [before, after].map((text) => text.split('|'));
  const rangeIn = (lines) => ({
    first: lines.findIndex((line) => line.startsWith('[')) + 1,
    last: lines.findIndex((line) => line.endsWith(']')) + 1,
  });
  const [from, to] = [old, now].map((lines) =>
    anchorOf(
      'a.c',
      lines.map((line) => line.replace(/^\[|\]$/g, '')),
    ),
  );
  return { found: followLines(from, to, rangeIn(old)), wanted: rangeIn(now) };
}

describe('lines are followed', () => {
  const LOOP = 'a();|[for (;;) {|b();|}]|c();';
  test.each([
    ['past comments', 'a();|// why|/* and|how */||[for (;;) {|b(); // this|}]|c();'],
    ['past new code', 'a();|x();|[for (;;) {|b();|}]|y();|c();'],
    ['through another layout', 'a();|[for(;;)|{|\tb( );|}]|c();'],
    ['into a new body', 'a();|[for (;;) {|x();|y();|}]|c();'],
    ['into what replaces them all', 'a();|// new|[x();|while (y()) z();]|c();'],
    ['past a like loop above', 'a();|for (;;) {|x();|}|[for (;;) {|b();|}]|c();'],
    ['past a like loop below', 'a();|[for (;;) {|b();|}]|for (;;) {|x();|}|c();'],
    ['to where they were moved', 'a();|c();|d();|e();|f();|[for (;;) {|b();|}]'],
    ['when the line before has changed too', 'x();|[while (1) {|b();|}]|c();'],
  ])('%s', (_, after) => {
    const { found, wanted } = follow(LOOP, after);
    expect(found).toEqual({ ...wanted, isCertain: true });
  });

  test('to the right one of two equal lines', () => {
    const { found, wanted } = follow('a();|n++;|b();|[n++;]|c();', 'x();|a();|n++;|b();|y();|[n++;]|c();');
    expect(found).toEqual({ ...wanted, isCertain: true });
  });

  test('but not if they are gone, and not with certainty across one edit', () => {
    expect(follow(LOOP, 'a();|c();').found).toBeUndefined();
    expect(follow(LOOP, '[x();|y();|while (1) {|b();|}]|c();').found).toEqual({ first: 1, last: 5, isCertain: false });
  });

  test('through any edits that leave their ends', () => {
    for (const seed of seeds(300)) {
      const { below, pick } = seeded(seed);
      let count = 0;
      const some = (most) =>
        Array.from({ length: below(most) }, () => pick(['', '// x', '}', 'n++;', `f${count++}();`]));
      const edited = (lines) => lines.flatMap((line) => pick([[line], [line], [line], [line], [], [line, ...some(4)]]));
      const parts = [some(30), some(12), some(30)];
      const textOf = ([above, within, below]) => [...above, '[begin();', ...within, 'end();]', ...below].join('|');
      const { found, wanted } = follow(textOf(parts), textOf(parts.map(edited)));
      expect(found, `seed ${seed}`).toEqual({ ...wanted, isCertain: true });
    }
  });
});

describe('a region', () => {
  const source = (above, body) =>
    [
      ...above,
      'main: li t0, 50',
      'li t1, 0',
      'loop:',
      ...body,
      'addi t0, t0, -1',
      'bnez t0, loop',
      'li a0, 0',
      'ret',
      '',
    ].join('\n');
  const run = (text, regions) => profiled(scratch('loop.s', text), { requests: regions }).profile;
  const selected = (lines) => ({ name: `loop.s:${lines}`, where: `${scratch('loop.s')}:${lines}` });
  const [before, after] = [source([], ['nop', 'nop']), source(['# one', '# two', '# three'], ['nop'])];

  test('that is named by its lines gets the new ones, and is still compared with its old self', () => {
    const old = run(before, [selected('4-7')]);
    const now = run(after, old.regions);
    expect(now.regions).toMatchObject([{ name: 'loop.s:7-9', total: 150 }]);
    expect(compareProfiles([old, now])).toMatchObject({
      runs: [{ name: 'before' }, { name: 'after' }],
      regions: [{ name: 'loop.s:4-7', names: ['loop.s:4-7', 'loop.s:7-9'], total: [200, 150] }],
    });
  });

  test('is not compared with other code that has come to its old lines', () => {
    const [old, now] = [run(before, [selected('4-7')]), run(after, [selected('4-7')])];
    expect(compareProfiles([old, now]).regions.map(({ total }) => total)).toEqual([
      [200, null],
      [null, 52],
    ]);
    const [first, second] = [before, after].map((text) => run(text, [{ ...selected('4-7'), name: 'body' }]));
    expect(compareProfiles([first, second]).regions).toMatchObject([{ name: 'body', isOtherCode: true }]);
  });

  test('between two lines follows both', () => {
    const old = run(before, [{ name: 'all', where: 'loop.s:2..loop.s:8' }]);
    expect(run(after, old.regions).regions).toMatchObject([{ name: 'all', where: 'loop.s:5..loop.s:10', total: 151 }]);
  });

  test('whose code is gone is an error', () => {
    const old = run(before, [selected('4-5')]);
    expect(() => run(source([], []), old.regions)).toThrow('the code that was at loop.s:4-5 is gone');
  });
});
