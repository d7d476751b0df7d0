import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MOST_FRAMES } from '../../simulator/debug';
import { HARTBEAT, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { startServer } from '../support/lsp';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const FLOOD = fixture('assembly/flood.s');
const ended = (child) => once(child, 'exit').then(([, signal]) => signal ?? 'by itself');

describe('a process ends when its client is gone', () => {
  test.each([FLOOD, fixture('programs/spin.elf')])('the adapter, while it runs %s', async (program) => {
    const adapter = await launch(program);
    await adapter.go('configurationDone', {}, 'hartbeat.cycles');
    for (const stream of [adapter.process.stdin, adapter.process.stdout]) stream.destroy();
    expect(await ended(adapter.process)).toBe('by itself');
  });

  test('the language server', async () => {
    const { child, open } = await startServer(scratch());
    await open(scratch('main.s'), 'main: ret\n');
    child.stdin.destroy();
    expect(await ended(child)).toBe('by itself');
  });

  test('the stub, when GDB dies while the firmware runs', async () => {
    const child = spawn(process.execPath, [HARTBEAT, 'gdb', fixture('programs/spin.elf'), '--port', '0']);
    onTestFinished(() => void child.kill());
    const [, port] = /127\.0\.0\.1:(\d+)/.exec(await once(child.stderr, 'data'));
    const socket = connect(Number(port), '127.0.0.1');
    socket.write('$c#63');
    await once(socket, 'data');
    socket.destroy();
    expect(await ended(child)).toBe('by itself');
  });

  test('a run, when nothing reads what it prints', async () => {
    const child = spawn(process.execPath, [HARTBEAT, 'run', FLOOD]);
    onTestFinished(() => void child.kill());
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended(child)).toBe('by itself');
  });
});

test('firmware that floods the UART can be paused, and sends it in pieces of bounded size', async () => {
  const adapter = await launch(FLOOD);
  await adapter.ask('configurationDone');
  await expect.poll(() => adapter.printed().length).toBeGreaterThan(300_000);
  expect(await adapter.go('pause')).toMatchObject({ reason: 'pause' });
  expect(Math.max(...adapter.bodies('output').map(({ output }) => output.length))).toBeLessThanOrEqual(32_768);
});

test('endless recursion shows a stack of limited depth, and ends in a trap', async () => {
  const adapter = await launch(fixture('assembly/recursion.s'), { stopAtCycle: 1_000_000 });
  await adapter.go('configurationDone');
  expect((await adapter.ask('stackTrace', { levels: 20 })).stackFrames).toHaveLength(20);
  expect((await adapter.frames()).length).toBeLessThanOrEqual(MOST_FRAMES + 1);
  expect(await adapter.go('continue')).toMatchObject({ reason: 'exception' });
  expect((await adapter.ask('exceptionInfo')).description).toContain('the stack has run over the code');
});
