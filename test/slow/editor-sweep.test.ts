import { fork } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkSweep, listParameters } from '../../extension/lazy/sweeps';
import { formatSweep, readSavedSweep } from '../../simulator';
import { EDITOR_ARGUMENT } from '../../simulator/sweep/options';
import { keysOf } from '../../simulator/sweep/parameters';
import { HARTBEAT, scratchFolder } from '../support/command';
import { parseCsv, SORT, sweep } from '../support/sweep';

const scratch = scratchFolder();

/** Runs the process as the extension does, and gives its messages other than progress. */
async function runJob(job, onProgress = () => {}) {
  const child = fork(HARTBEAT, [EDITOR_ARGUMENT], { execArgv: [] });
  const messages = [];
  child.on('message', (message) => {
    if (message.kind === 'progress') return onProgress(child);
    messages.push(message);
    if (message.kind !== 'warning') child.disconnect();
  });
  child.send({ configuration: {}, settingsFrom: job.program, ...job, answers: { regions: [], ...job.answers } });
  await once(child, 'exit');
  return messages;
}

test("the points have the launch's machine, and the hartbeat.json of the source and not of the build folder", async () => {
  for (const folder of ['src', 'build']) mkdirSync(scratch(folder));
  copyFileSync(SORT, scratch('build/sort.elf'));
  scratch('src/hartbeat.json', '{ "core": "slow.core.json" }');
  scratch('src/slow.core.json', '{ "extends": "picorv32" }');
  const file = scratch('sort.sweep.json');
  const messages = await runJob({
    configuration: { cwd: scratch(), board: 'virt', semihostingFolder: 'data' },
    program: scratch('build/sort.elf'),
    settingsFrom: scratch('src/sort.c'),
    answers: { axes: [['set', 'count=16,64']], regions: ['sort'] },
    file,
  });
  expect(messages).toEqual([
    { kind: 'warning', text: expect.stringContaining('semihostingFolder') },
    { kind: 'saved' },
  ]);
  const words = ['build/sort.elf', '--set=count=16,64', '--core=src/slow.core.json', '--board=virt', '--region=sort'];
  expect(readFileSync(file, 'utf8')).toBe(sweep(words, { cwd: scratch() }).stdout);
});

test("a varied macro replaces the launch's own", async () => {
  const program = scratch('status.S', '.globl _start\n_start: li a0, A + B\nli a7, 93\necall\n');
  const file = scratch('status.sweep.json');
  await runJob({ configuration: { define: ['B=10', 'A=1'] }, program, answers: { axes: [['define', 'A=1,2']] }, file });
  expect(readSavedSweep(file).points.map(({ exitCode }) => exitCode)).toEqual([11, 12]);
});

test('a mistake is a message, and a sweep that ends before its first point writes nothing', async () => {
  const file = scratch('none.sweep.json');
  expect(await runJob({ program: SORT, answers: { axes: [['set', 'cuont=1']] }, file })).toEqual([
    { kind: 'error', text: expect.stringContaining('did you mean "count"') },
  ]);
  const endless = { program: scratch('endless.s', '_start: addi a0, a0, 1\nj _start\n'), file };
  const job = { ...endless, answers: { axes: [], maxCycles: 1e15 } };
  expect(await runJob(job, (child) => child.send('cancel', () => {}))).toEqual([{ kind: 'cancelled' }]);
  expect(await runJob(job, (child) => child.connected && child.disconnect())).toEqual([]);
  expect(existsSync(file)).toBe(false);
});

test('every parameter that is offered is taken, and answers are checked before the build', () => {
  const paths = listParameters().map(({ path }) => path);
  expect(paths).toEqual(expect.arrayContaining(['core.timing.stages', 'board.memories.NAME.waitStates']));
  for (const path of paths) expect(() => keysOf(path), path).not.toThrow();
  const check = (...axes) => checkSweep({ axes, regions: [] });
  expect(check(['core', 'ideal,fe310'], ['define', 'N=4..6'])).toEqual({ count: 6, macros: ['N=4'] });
  expect(() => check(['param', 'core.stages=3'])).toThrow('try core.timing.stages');
  expect(() => check(['set', 'a=1..1000'], ['set', 'b=1..1000'])).toThrow('the limit is 65,536');
});

test('a region whose passes are unknown shows its total and no other figure, also from a saved sweep', () => {
  const saved = JSON.parse(sweep([SORT, '--region=sort']).stdout);
  saved.points[0].regions = [{ name: 'sort', count: 0, total: 77, min: 0, max: 0, passesUnknown: 'it is unrolled' }];
  const [titles, row] = parseCsv(formatSweep('csv', readSavedSweep(scratch('unknown.json', JSON.stringify(saved)))));
  const figures = ['count', 'total', 'min', 'max'].map((key) => row[titles.indexOf(`sort.${key}`)]);
  expect(figures).toEqual(['', '77', '', '']);
});
