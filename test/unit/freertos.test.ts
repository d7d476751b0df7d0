import { expect, test } from 'vitest';
import { stopAt } from '../support/dap';

test('FreeRTOS tasks become threads, each with its own stack and locals', async () => {
  const { adapter, source, at } = await stopAt('tasks.c', 'before');
  const threads = async () => (await adapter.ask('threads')).threads;
  expect(await threads()).toEqual([{ id: 1, name: 'Hart 0' }]);

  await adapter.breakAt(source, [{ line: at('pong'), condition: 'round == 103' }]);
  const { threadId } = await adapter.go('continue');
  const [ping, pong, late] = await threads();
  expect([ping.name, pong, late.name]).toEqual([
    'ping (ready, priority 1)',
    { id: threadId, name: 'pong (running, priority 2)' },
    'late (blocked, priority 0)',
  ]);
  const frames = await adapter.frames(ping.id);
  expect(frames).toMatchObject([
    { name: 'yield', line: at('yield') },
    { name: 'ping', line: at('ping') },
  ]);
  expect([await adapter.value('round', { frameId: frames[1].id }), await adapter.value('round')]).toEqual(['3', '103']);
  expect(await adapter.frames(late.id)).toMatchObject([{ name: 'pong' }]);
});

test('a step over a task switch stays in its task, forwards and backwards', async () => {
  const { adapter, at } = await stopAt('tasks.c', 'ping');
  await adapter.go('next');
  expect([await adapter.line(), await adapter.value('round')]).toEqual([at('ping') - 1, '0']);
  await adapter.go('stepBack');
  expect(await adapter.line()).toBe(at('ping'));
});

test('the stack goes through a handler in assembly that changes stacks', async () => {
  const { adapter } = await stopAt('tasks.c', 'ping');
  await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'choose_task' }] });
  const { threadId } = await adapter.go('continue');
  expect((await adapter.frames(threadId)).map(({ name }) => name)).toEqual([
    'choose_task',
    'switch_task',
    'yield [environment call from machine mode]',
    'ping',
  ]);
});
