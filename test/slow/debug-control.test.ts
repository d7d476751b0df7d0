import { copyFileSync, mkdirSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { assemble } from '../support/assemble';
import { lineOf, scratchFolder } from '../support/command';
import { launch, stopAt } from '../support/dap';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const CALLS = fixture('programs/calls.c');
const VALUES = fixture('programs/values.c');
const at = (tag) => lineOf(CALLS, tag);

async function walk(adapter, commands) {
  const places = [];
  for (const command of commands) {
    await adapter.go(command);
    const [{ name, line }] = await adapter.frames();
    places.push([name, line]);
  }
  return places;
}

async function watch(adapter, name, more = {}) {
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name });
  return (await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId, ...more }] })).breakpoints[0];
}

describe('breakpoints', () => {
  test.each([
    [{ condition: 'side == 12345' }, ['12345']],
    [{ hitCondition: '3' }, ['3']],
    [{ hitCondition: '% 9000' }, ['8997', '17997']],
    [{ condition: 'side > 100', hitCondition: '>= 19899' }, ['19999', '20000']],
  ])('%j stops at the right hits', async (conditions, expected) => {
    const adapter = await launch(fixture('programs/calls.elf'));
    await adapter.breakAt(CALLS, [{ line: at('square'), ...conditions }, { line: at('exit') }]);
    const sides = [];
    for (await adapter.go('configurationDone'); (await adapter.line()) !== at('exit'); await adapter.go('continue'))
      sides.push(await adapter.value('side'));
    expect(sides).toEqual(expected);
  });

  test('a log point prints and goes on; a faulty condition stops and says why; a faulty hit count is refused', async () => {
    const adapter = await launch(fixture('programs/calls.elf'));
    const [, , refused] = await adapter.breakAt(CALLS, [
      { line: at('square-return'), logMessage: '{side}² = {area,x} {nope}' },
      { line: at('second'), condition: 'smal == 1' },
      { line: at('first'), hitCondition: 'often' },
    ]);
    await adapter.go('configurationDone');
    expect(adapter.printed('console').split('\n').at(2)).toBe('3² = 0x9 <there is no "nope" here>');
    expect([await adapter.line(), adapter.printed('stderr')]).toEqual([
      at('second'),
      expect.stringContaining('there is no "smal" here'),
    ]);
    expect(refused).toMatchObject({ verified: false, message: expect.stringContaining('A hit count is a number') });
  });

  test('on a function stop after its prologue, and on an instruction at it', async () => {
    const adapter = await launch(fixture('programs/calls.elf'));
    const { breakpoints } = await adapter.ask('setFunctionBreakpoints', {
      breakpoints: [{ name: 'square' }, { name: 'cube' }],
    });
    expect(breakpoints).toMatchObject([
      { verified: true },
      { verified: false, message: 'There is no function "cube".' },
    ]);
    expect([(await adapter.go('configurationDone')).reason, await adapter.line(), await adapter.value('side')]).toEqual(
      ['function breakpoint', at('square'), '1'],
    );
    const { instructionPointerReference } = (await adapter.frames())[1];
    await adapter.ask('setInstructionBreakpoints', {
      breakpoints: [{ instructionReference: instructionPointerReference }],
    });
    expect([(await adapter.go('continue')).reason, await adapter.value('$pc')]).toEqual([
      'instruction breakpoint',
      instructionPointerReference,
    ]);
  });

  test('on a label stop at the instruction after it', async () => {
    const start = fixture('../../examples/common/start.S');
    const adapter = await launch(fixture('programs/calls.elf'));
    const [{ line }] = await adapter.breakAt(start, [{ line: 5 }]);
    expect([(await adapter.go('configurationDone')).reason, line, await adapter.value('$cycles')]).toEqual([
      'breakpoint',
      8,
      '0',
    ]);
  });

  test('on data stop after a write or a read, also in translated code and with a condition', async () => {
    const { adapter } = await stopAt('calls.c', 'second');
    await adapter.go('stepIn');
    const { id } = await watch(adapter, 'sum', { condition: 'sum > 2000000000' });
    expect(await adapter.go('continue')).toMatchObject({ reason: 'data breakpoint', hitBreakpointIds: [id] });
    expect([await adapter.value('index'), await adapter.value('sum')]).toEqual([
      '1817',
      String((1817 * 1818 * 3635) / 6),
    ]);
    await adapter.ask('setDataBreakpoints', { breakpoints: [] });
    await adapter.go('stepOut');
    await watch(adapter, 'small', { accessType: 'read' });
    expect([(await adapter.go('continue')).description, await adapter.line()]).toEqual([
      expect.stringMatching(/^Read/),
      at('print'),
    ]);
    expect(await adapter.ask('dataBreakpointInfo', { name: '$a0' })).toMatchObject({ dataId: null });
  });

  test.each([
    ['fault', 'bad', 'load access fault'],
    ['ecall', 'call', 'environment call from machine mode'],
    ['interrupt', 'handler', 'machine timer interrupt'],
  ])('on traps stop for the filter %s', async (filter, label, text) => {
    const { bytes, labels } = assemble(`la t0, handler; csrw mtvec, t0; call: ecall; bad: lw a0, 0(zero)
      li t0, 0x80; csrw mie, t0; csrsi mstatus, 8; nop; li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
      handler: csrw mie, zero; csrr t1, mepc; addi t1, t1, 4; csrw mepc, t1; mret`);
    const adapter = await launch(scratch('traps.bin', bytes));
    await adapter.ask('setExceptionBreakpoints', { filters: [filter] });
    expect(await adapter.go('configurationDone')).toMatchObject({
      reason: 'exception',
      text: expect.stringContaining(text),
    });
    expect(Number(await adapter.value('$pc'))).toBe(labels[label]);
    expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 0 });
  });
});

test('each stop gives the cycles since the last, and any cycle can be run to', async () => {
  const adapter = await launch(fixture('programs/calls.elf'), { stopOnEntry: true });
  await adapter.go('configurationDone');
  expect((await adapter.go('hartbeat.runToCycle', { cycle: 300_000 })).description).toBe('Step, +300,000 cycles');
  expect((await adapter.go('hartbeat.runToCycle', { cycle: 1000 })).description).toBe('Step, −299,000 cycles');
  expect([await adapter.value('$cycles'), adapter.bodies('hartbeat.cycles').at(-1).sinceLastStop]).toEqual([
    '1000',
    -299_000,
  ]);
});

test('a step over a line that is a long loop ends at the next line', async () => {
  const { adapter, at: tag } = await stopAt('delay.c', 'delay');
  expect([await walk(adapter, ['next']), await adapter.value('rounds')]).toEqual([
    [['wait', tag('after')]],
    '20000000',
  ]);
});

test('restart begins again, with the same breakpoints', async () => {
  const { adapter } = await stopAt('calls.c', 'print');
  await adapter.breakAt(CALLS, [{ line: at('square'), hitCondition: '2' }]);
  await adapter.go('restart');
  expect([await adapter.line(), await adapter.value('side')]).toEqual([at('square'), '2']);
});

test('sourceMap finds the sources of a program that has moved', async () => {
  mkdirSync(scratch('moved'));
  copyFileSync(fixture('programs/calls.elf'), scratch('moved/calls.elf'));
  const adapter = await launch(scratch('moved/calls.elf'), { sourceMap: { '.': fixture('programs') } });
  await adapter.breakAt(CALLS, [{ line: at('add') }]);
  await adapter.go('configurationDone');
  expect((await adapter.frames())[0].source.path).toBe(CALLS);
});

describe('stepping in optimised code', () => {
  const line = (tag) => lineOf(VALUES, tag);
  const stopIn = async (tag) => {
    const adapter = await launch(fixture('programs/values-optimised.elf'));
    await adapter.breakAt(VALUES, [{ line: line(tag) }]);
    await adapter.go('configurationDone');
    await adapter.breakAt(VALUES, []);
    return adapter;
  };

  test('goes over an inlined call, into it, and out of it', async () => {
    const over = await walk(await stopIn('walk'), ['next', 'next']);
    expect(over.filter(([name]) => name.includes('clamp'))).toEqual([]);
    const adapter = await stopIn('walk');
    expect((await walk(adapter, ['stepIn', 'stepIn'])).at(-1)[0]).toBe('clamp [inlined]');
    expect((await walk(adapter, ['stepOut']))[0][0]).toBe('total');
  });

  test('evaluates a condition in the inlined call that its line belongs to', async () => {
    const adapter = await launch(fixture('programs/values-optimised.elf'));
    await adapter.breakAt(VALUES, [{ line: line('inlined') - 2, condition: 'value == 8' }]);
    await adapter.go('configurationDone');
    expect([await adapter.value('value'), adapter.printed('stderr')]).toEqual(['8', '']);
  });

  test('shows a frame that a tail call has replaced', async () => {
    const adapter = await stopIn('forward');
    await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'consume' }] });
    await adapter.go('continue');
    expect((await adapter.frames()).map(({ name }) => name)).toEqual([
      'consume',
      'forward [tail call]',
      'main',
      '_start',
    ]);
  });
});

describe('going backwards', () => {
  test('by line goes over calls, and out of a function to its call', async () => {
    const { adapter } = await stopAt('calls.c', 'print');
    expect(await walk(adapter, ['stepBack', 'stepBack', 'next', 'stepIn', 'stepBack'])).toEqual([
      ['main', at('second')],
      ['main', at('first')],
      ['main', at('second')],
      ['sum_of_squares', at('comment') - 1],
      ['main', at('second')],
    ]);
  });

  test('by line undoes a step, through interrupts', async () => {
    const { adapter, at: tag } = await stopAt('ticking.c', 'second');
    const value = await adapter.value('value');
    await adapter.go('next');
    await adapter.go('stepBack');
    expect([await adapter.line(), await adapter.value('value')]).toEqual([tag('second'), value]);
  });

  test('finds who last wrote a variable, and then the start of history', async () => {
    const { adapter, at: tag } = await stopAt('values.c', 'end');
    await watch(adapter, 'counter');
    expect(await walk(adapter, ['reverseContinue', 'reverseContinue'])).toEqual([
      ['main', tag('second-write')],
      ['main', tag('start')],
    ]);
    expect([(await adapter.go('reverseContinue')).description, await adapter.value('$cycles')]).toEqual([
      expect.stringMatching(/^Start of history/),
      '0',
    ]);
  });

  test('stops at the last breakpoint whose condition holds', async () => {
    const { adapter } = await stopAt('calls.c', 'print');
    await adapter.breakAt(CALLS, [{ line: at('square'), condition: 'side % 7000 == 0' }]);
    await adapter.go('reverseContinue');
    expect(await adapter.value('side')).toBe('14000');
  });

  test('does not print twice, until an edit changes the future', async () => {
    const { adapter } = await stopAt('calls.c', 'exit');
    await walk(adapter, ['stepBack', 'stepBack', 'next', 'next']);
    expect(adapter.printed()).toBe('14 é\n');
    await walk(adapter, ['stepBack', 'stepBack']);
    await adapter.value('small = 5', { context: 'repl' });
    await adapter.go('continue', {}, 'terminated');
    expect(adapter.printed()).toBe('14 é\n5 é\n');
  });

  test('leaves a trap that has no handler', async () => {
    const adapter = await launch(fixture('programs/fault.elf'));
    await adapter.go('configurationDone');
    expect((await walk(adapter, ['stepBack', 'stepBack'])).map(([name]) => name)).toEqual(['start_uart', 'main']);
  });
});

test('disassembly goes backwards over mixed sizes, names targets, and carries source lines', async () => {
  const { adapter } = await stopAt('calls.c', 'add');
  const memoryReference = await adapter.value('$pc');
  const list = async (instructionOffset, instructionCount) =>
    (await adapter.ask('disassemble', { memoryReference, instructionOffset, instructionCount })).instructions;
  const around = await list(-200, 400);
  expect([around.length, around[0].presentationHint, around[200].address]).toEqual([400, 'invalid', memoryReference]);
  expect(around[201]).toMatchObject({
    instruction: expect.stringMatching(/^c\.jal 0x8000\w+ <square>$/),
    line: at('add'),
    location: { path: CALLS },
  });
  expect([await list(-3, 2), await list(5, 3)]).toEqual([around.slice(197, 199), around.slice(205, 208)]);
});

test('a source file with no compiler gets told what to install', async () => {
  vi.stubEnv('PATH', scratch());
  vi.stubEnv('HOME', scratch());
  try {
    await expect(launch(CALLS)).rejects.toThrow(
      /building needs a RISC-V compiler, and none is on the PATH\. Install one: .*gcc/,
    );
  } finally {
    vi.unstubAllEnvs();
  }
});
