import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { Adapter, launch } from '../support/dap';

const scratch = scratchFolder();
const LOOP = 'main: li a0, 0\nloop: addi a0, a0, 1\n  nop\n  j loop\n';

async function launchAs(clientID, name) {
  const adapter = await launch(scratch(name, LOOP), { stopOnEntry: true }, { adapterID: 'hartbeat', clientID });
  await adapter.go('configurationDone');
  return adapter;
}

test.each([
  ['a mistake in the source', 'main: oops\n', {}, /oops/],
  ['a board that does not fit', LOOP, { arguments: { board: 'picosoc', harts: 2 } }, /at most 1 hart/],
])('VS Code, which would freeze on a refusal, is told of %s in a notice', async (name, text, request, reason) => {
  const adapter = await launchAs('vscode', `${name}.s`);
  scratch(`${name}.s`, text);
  await adapter.ask('restart', request);
  expect(adapter.bodies('hartbeat.notice')).toEqual([{ severity: 'error', text: expect.stringMatching(reason) }]);
  expect(await adapter.go('next')).toMatchObject({ reason: 'step' });
  scratch(`${name}.s`, LOOP);
  expect(await adapter.go('restart')).toMatchObject({ reason: 'entry' });
});

test('any other client gets a refusal, and a program that was running goes on', async () => {
  const adapter = await launchAs('other', 'other.s');
  await adapter.ask('continue');
  scratch('other.s', 'main: oops\n');
  await expect(adapter.ask('restart')).rejects.toThrow('oops');
  await adapter.waitForEvent('hartbeat.cycles');
  expect(await adapter.go('pause')).toMatchObject({ reason: 'pause' });
});

test('a data breakpoint on a label of assembly follows it', async () => {
  const text = (before) => `main: la t0, count\n li t1, 7\n sw t1, 0(t0)\n ret\n .data\n${before}count: .word 0\n`;
  const adapter = await launch(scratch('data.s', text('')), { stopOnEntry: true });
  await adapter.go('configurationDone');
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name: 'count' });
  await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  scratch('data.s', text('other: .zero 64\n'));
  await adapter.go('restart');
  expect(await adapter.go('continue')).toMatchObject({ reason: 'data breakpoint' });
});

test('a hit count names the same pass, however the run has gone back and forth', async () => {
  const source = scratch('hits.s', LOOP);
  const adapter = await launch(source, { stopOnEntry: true });
  await adapter.breakAt(source, [{ line: 3, hitCondition: '% 5' }]);
  await adapter.go('configurationDone');
  const move = fc.oneof(fc.constantFrom('stepBack', 'reverseContinue', 'next'), fc.integer({ min: 0, max: 120 }));
  for (const moves of fc.sample(fc.array(move, { minLength: 1, maxLength: 4 }), { seed: 15, numRuns: 25 })) {
    for (const each of moves)
      await (typeof each === 'number' ? adapter.go('hartbeat.runToCycle', { cycle: each }) : adapter.go(each));
    await adapter.go('continue');
    expect(Number(await adapter.value('$a0')) % 5, String(moves)).toBe(0);
  }
});

test('requests that follow the launch without waiting for it find the program loaded', async () => {
  const adapter = new Adapter();
  await adapter.initializeRequest();
  const source = scratch('eager.s', LOOP);
  const [, placed] = await Promise.all([
    adapter.ask('launch', { program: source }),
    adapter.breakAt(source, [{ line: 3 }]),
  ]);
  expect(placed).toMatchObject([{ verified: true, line: 3 }]);
});

test('two restarts at once leave one run going', async () => {
  const adapter = await launchAs('vscode', 'twice.s');
  await adapter.ask('continue');
  scratch('twice.s', 'main: oops\n');
  await Promise.all([adapter.ask('restart'), adapter.ask('restart')]);
  expect(await adapter.go('pause')).toMatchObject({ reason: 'pause' });
  expect(await adapter.go('next')).toMatchObject({ reason: 'step' });
  expect(adapter.printed('stderr')).not.toContain('internal error');
});
