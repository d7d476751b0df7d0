import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assemble } from '../support/assemble';
import { lineOf, scratchFolder } from '../support/command';
import { Adapter, launch, stopAt } from '../support/dap';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const PROGRAM = fixture('programs/calls.elf');
const SOURCE = fixture('programs/calls.c');
const at = (tag) => lineOf(SOURCE, tag);

test('a run sends the UART, the cycles of each line and the exit status', async () => {
  const adapter = await launch(PROGRAM, { core: 'picorv32' });
  await adapter.go('configurationDone', {}, 'terminated');
  const { lines, cycles, core } = adapter.bodies('hartbeat.lineCycles').at(-1);
  expect([adapter.printed(), adapter.bodies('exited'), core]).toEqual(['14 é\n', [{ exitCode: 7 }], 'picorv32']);
  expect(lines.reduce((sum, line) => sum + line.cycles, 0)).toBe(cycles);
  expect(lines).toContainEqual(expect.objectContaining({ path: SOURCE, line: at('square'), instructions: 3 * 20_003 }));
});

describe('a source breakpoint', () => {
  test('stops each time, with the line and the registers', async () => {
    const adapter = await launch(PROGRAM);
    const [breakpoint] = await adapter.breakAt(SOURCE, [{ line: at('square') }]);
    expect(await adapter.go('configurationDone')).toMatchObject({
      reason: 'breakpoint',
      hitBreakpointIds: [breakpoint.id],
    });
    await adapter.go('continue');
    const [frame] = await adapter.frames();
    expect(frame).toMatchObject({ name: 'square', line: at('square'), source: { path: SOURCE } });
    const registers = (await adapter.ask('scopes', { frameId: frame.id })).scopes.find(
      ({ name }) => name === 'Registers',
    );
    expect((await adapter.ask('variables', registers)).variables).toContainEqual(
      expect.objectContaining({ name: 'a0', value: '0x00000002' }),
    );
  });

  test('on a comment moves to the next line with code, and past the end says why it cannot', async () => {
    const adapter = await launch(PROGRAM);
    expect(await adapter.breakAt(SOURCE, [{ line: at('comment') }, { line: 500 }])).toMatchObject([
      { verified: true, line: at('loop') },
      { verified: false, message: 'calls.elf has no code at or after this line.' },
    ]);
  });

  test('works when it is set before the launch', async () => {
    const adapter = new Adapter();
    await adapter.initializeRequest();
    await adapter.breakAt(SOURCE, [{ line: at('print') }]);
    await adapter.ask('configurationDone');
    await adapter.go('launch', { program: PROGRAM });
    expect([await adapter.line(), adapter.bodies('breakpoint')[0].breakpoint.verified]).toEqual([at('print'), true]);
  });

  test('works with a Windows path, and is not set in another file of the same name', async () => {
    copyFileSync(PROGRAM, scratch('calls.elf'));
    const moved = await launch(scratch('calls.elf'));
    expect(await moved.breakAt('c:\\Work\\CALLS.C', [{ line: at('add') }])).toMatchObject([{ verified: true }]);
    const adapter = await launch(PROGRAM);
    expect(await adapter.breakAt(scratch('calls.c', ''), [{ line: at('add') }])).toMatchObject([{ verified: false }]);
  });

  test('is ignored by Run Without Debugging', async () => {
    const adapter = await launch(PROGRAM, { noDebug: true });
    await adapter.breakAt(SOURCE, [{ line: at('add') }]);
    await adapter.go('configurationDone', {}, 'terminated');
    expect(adapter.bodies('stopped')).toEqual([]);
  });
});

describe('stepping', () => {
  const walk = async (adapter, commands) => {
    const lines = [];
    for (const command of commands) {
      await adapter.go(command);
      lines.push(await adapter.line());
    }
    return lines;
  };

  test('goes over calls, however long they are', async () => {
    const { adapter } = await stopAt('calls.c', 'first');
    expect(await walk(adapter, ['next', 'next'])).toEqual([at('second'), at('print')]);
  });

  test('goes in and out', async () => {
    const { adapter } = await stopAt('calls.c', 'add');
    await adapter.go('stepIn');
    expect((await adapter.frames())[0].name).toBe('square');
    expect(await walk(adapter, ['stepOut', 'next', 'next', 'stepOut'])).toEqual([
      at('add'),
      at('loop'),
      at('add'),
      at('first'),
    ]);
  });

  test('over a call stops at a breakpoint inside it', async () => {
    const { adapter } = await stopAt('calls.c', 'first');
    await adapter.breakAt(SOURCE, [{ line: at('square-return') }]);
    expect([(await adapter.go('next')).reason, await adapter.line()]).toEqual(['breakpoint', at('square-return')]);
  });

  test('by instruction runs one', async () => {
    const adapter = await launch(PROGRAM, { stopOnEntry: true });
    expect([(await adapter.go('configurationDone')).reason, await adapter.value('$cycles')]).toEqual(['entry', '0']);
    await adapter.go('next', { granularity: 'instruction' });
    expect([await adapter.value('$instructions'), await adapter.value('$pc')]).toEqual(['1', '0x80000004']);
  });

  test('is not dragged into a timer interrupt', async () => {
    const { adapter, at: tag } = await stopAt('ticking.c', 'first');
    expect(await walk(adapter, ['stepIn', 'next'])).toEqual([tag('second'), tag('third')]);
  });
});

test.each(['continue', 'next'])('an endless loop can be paused during %s', async (command) => {
  const { adapter, at: tag } = await stopAt('spin.c', 'spin');
  await adapter.go(command, {}, 'hartbeat.cycles');
  expect([(await adapter.go('pause')).reason, await adapter.line()]).toEqual(['pause', tag('spin')]);
});

test('an unhandled trap stops at its line, and going on ends the run', async () => {
  const adapter = await launch(fixture('programs/fault.elf'));
  expect(await adapter.go('configurationDone')).toMatchObject({
    reason: 'exception',
    text: expect.stringContaining('store access fault'),
  });
  expect(await adapter.line()).toBe(lineOf(fixture('programs/fault.c'), 'fault'));
  expect((await adapter.ask('exceptionInfo')).description).toContain('nothing is mapped at 0x10013000');
  expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 123 });
});

test('ebreak pauses, and the program goes on after it', async () => {
  const adapter = await launch(scratch('a.bin', assemble('li a0, 1; ebreak; li a0, 2; ebreak').bytes));
  await adapter.go('configurationDone');
  await adapter.go('continue');
  expect([await adapter.value('$a0'), await adapter.value('$pc')]).toEqual(['0x00000002', '0x8000000c']);
});

test('a bad launch or request is an error, and the adapter goes on until its client leaves', async () => {
  const adapter = new Adapter();
  await adapter.initializeRequest();
  await expect(adapter.ask('threads2')).rejects.toThrow('the request "threads2" is not supported');
  await expect(adapter.ask('launch', { program: scratch('cut.elf', '\x7fELF') })).rejects.toThrow(
    'the ELF file is truncated',
  );
  await expect(adapter.ask('launch', { program: PROGRAM, core: 7 })).rejects.toThrow(
    '"core" in the launch configuration must be a string',
  );
  await adapter.ask('launch', { program: fixture('programs/spin.elf') });
  await adapter.ask('configurationDone');
  adapter.process.stdin.end();
  expect(await once(adapter.process, 'exit')).toEqual([0, null]);
});
