import { expect, test } from 'vitest';
import { hartbeat } from '../support/command';
import { fixture } from '../support/run';

test.each([
  ['programs/tasks.elf', '0'],
  ['profile/interrupted.s', '333'],
])('in the trace of %s, each end repeats its beginning, and no instruction overlaps the next', (program, from) => {
  const words = ['--board=virt', '--format=perfetto', `--from-cycle=${from}`, '--max-cycles=2000'];
  const { traceEvents } = JSON.parse(hartbeat(['trace', fixture(program), ...words], { maxBuffer: 2 ** 26 }).stdout);
  const stacks = new Map(traceEvents.map(({ tid }) => [tid, []]));
  const edges = traceEvents.filter(({ ph }) => ph === 'B' || ph === 'E');
  for (const { ph, tid, name, args } of edges) {
    if (ph === 'B') stacks.get(tid).push({ name, args });
    else expect({ name, args }).toEqual(stacks.get(tid).pop());
  }
  expect([edges.length > 20, [...stacks.values()].flat()]).toEqual([true, []]);

  // speedscope counts from the first event of a track.
  const slices = traceEvents.filter(({ ph }) => ph === 'X');
  const first = slices[0].ts;
  expect(slices.slice(1).filter(({ ts }, index) => slices[index].ts - first + slices[index].dur > ts - first)).toEqual(
    [],
  );
  for (const { dur } of slices) expect(dur).toBeCloseTo(0.01, 12);
});
