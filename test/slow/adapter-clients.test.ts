import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { Adapter, launch, stopAt } from '../support/dap';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const SOURCE = fixture('programs/values.c');
const LINE = lineOf(SOURCE, 'widen');

/** `client` is the arguments of `initialize`, and `path` and `line` are as that client gives them. */
async function stopFor(client, path = SOURCE, line = LINE) {
  const adapter = await launch(fixture('programs/values.elf'), {}, { adapterID: 'hartbeat', ...client });
  const [placed] = await adapter.breakAt(path, [{ line }]);
  await adapter.go('configurationDone');
  return { adapter, placed };
}

describe('a client', () => {
  test.each([0, 1])('counts lines and columns from %i', async (first) => {
    const line = LINE - 1 + first;
    const { adapter, placed } = await stopFor(
      { linesStartAt1: first === 1, columnsStartAt1: first === 1 },
      SOURCE,
      line,
    );
    const [frame] = await adapter.frames();
    const memoryReference = frame.instructionPointerReference;
    const { instructions } = await adapter.ask('disassemble', { memoryReference, instructionCount: 1 });
    expect([placed.line, frame.line, frame.column, instructions[0].line]).toEqual([line, line, first, line]);
    const wanted = [{ label: 'origin', start: 4 + first, length: 4 }];
    for (const request of [{ text: '1 + orig)' }, { text: '2 *\n1 + orig)', line: 1 + first }])
      expect((await adapter.ask('completions', { ...request, column: 8 + first })).targets).toMatchObject(wanted);
    expect(await adapter.breakAt(SOURCE, [{ line, column: 20 }])).toMatchObject([
      { verified: true, line, column: first, message: expect.stringContaining('whole line') },
    ]);
  });

  test('may spell paths as URIs, and in no third way', async () => {
    const uri = pathToFileURL(SOURCE).href;
    const { adapter } = await stopFor({ pathFormat: 'uri' }, uri);
    expect((await adapter.frames())[0]).toMatchObject({ line: LINE, source: { name: 'values.c', path: uri } });
    await expect(new Adapter().ask('initialize', { pathFormat: 'dos' })).rejects.toThrow('"path" or "uri"');
  });

  test.each([true, false, undefined])('that says %s to an event gets it only if that is true', async (supports) => {
    const { adapter } = await stopFor({ supportsInvalidatedEvent: supports, supportsMemoryEvent: supports });
    const memoryReference = '0x87000000';
    await adapter.ask('readMemory', { memoryReference, offset: 8, count: 16 });
    await adapter.ask('setExpression', { expression: 'origin.x', value: '9' });
    await adapter.go('next');
    expect(adapter.bodies('invalidated')).toHaveLength(supports ? 1 : 0);
    expect(adapter.bodies('memory')).toEqual(supports ? [{ memoryReference, offset: 8, count: 16 }] : []);
  });

  test.each([true, false])('that says %s to types and memory references is heeded', async (supports) => {
    const { adapter } = await stopFor({ supportsVariableType: supports, supportsMemoryReferences: supports });
    const body = await adapter.ask('evaluate', { expression: 'origin' });
    expect(['type' in body, 'memoryReference' in body]).toEqual([supports, supports]);
  });
});

test('the arguments of requests have their effect or a message', async () => {
  const { adapter } = await stopAt('calls.c', 'square');
  const named = async (format) => (await adapter.ask('stackTrace', { levels: 1, format })).stackFrames[0].name;
  const side = Number(await adapter.value('side'));
  expect(await named({ parameters: true })).toBe(`square(side = ${side})`);
  expect(await named({ parameterTypes: true, module: true })).toBe('calls.elf!square(int)');
  expect(await named({ parameterValues: true, hex: true, line: true })).toBe(
    `square(0x${side.toString(16)}), line ${await adapter.line()}`,
  );
  await expect(adapter.frames(99)).rejects.toThrow('no thread 99');

  const listing = async (resolveSymbols) =>
    JSON.stringify(
      await adapter.ask('disassemble', { memoryReference: '0x80000000', instructionCount: 40, resolveSymbols }),
    );
  expect(await listing(true)).toMatch(/"symbol".* <\w+/);
  expect(await listing(false)).not.toMatch(/"symbol"| <\w+/);

  const filters = { filters: ['fault', 'other'], filterOptions: [{ filterId: 'ecall', condition: '$a7 == 93' }] };
  expect((await adapter.ask('setExceptionBreakpoints', filters)).breakpoints).toEqual([
    { verified: true },
    { verified: false, message: expect.stringContaining('fault, ecall') },
    { verified: false, message: expect.stringContaining('condition') },
  ]);
  const request = {
    source: { path: fixture('programs/calls.c') },
    lines: [await adapter.line()],
    sourceModified: true,
  };
  expect((await adapter.ask('setBreakpoints', request)).breakpoints[0].message).toContain('source has changed');
});

test('a client that does not page reaches every element of a long array', async () => {
  const { adapter } = await stopFor({});
  const open = async ({ variablesReference }) => (await adapter.ask('variables', { variablesReference })).variables;
  const rows = await open(await adapter.ask('evaluate', { expression: '*(char *) 0x87000000 @ 10002' }));
  expect(rows).toHaveLength(10_001);
  expect((await open(rows[10_000])).map(({ name }) => name)).toEqual(['[10000]', '[10001]']);
});

describe('memory with gaps', () => {
  const memories = [
    { name: 'A', base: '0x1000', size: 256 },
    { name: 'B', base: '0x1100', size: 256 },
    { name: 'C', base: '0x1300', size: 256 },
  ];
  const board = scratch('gaps.board.json', JSON.stringify({ extends: 'virt', memories }));

  async function start(client = {}, program = scratch('idle.s', '_start: j _start\n')) {
    const adapter = await launch(program, { board, stopOnEntry: true }, { adapterID: 'hartbeat', ...client });
    await adapter.go('configurationDone');
    const read = async (address, count, offset) => {
      const body = await adapter.ask('readMemory', { memoryReference: `${address}`, count, offset });
      return [Buffer.from(body.data, 'base64').length, body.unreadableBytes];
    };
    return { adapter, read };
  }

  test('a read says how far it is to memory that can be read', async () => {
    const { read } = await start();
    expect(await read(0x10f0, 32)).toEqual([32, 0]);
    expect(await read(0x11f0, 0x200)).toEqual([16, 0x100]);
    expect(await read(0x12f8, 32)).toEqual([0, 8]);
    expect(await read(0x1200, 4)).toEqual([0, 0x100]);
    expect(await read(0, 4, -8)).toEqual([0, 0x1008]);
    expect(await read(0x90000000, 4)).toEqual([0, 4]);
  });

  test('VS Code is told that the rest of its range cannot be read', async () => {
    const { read } = await start({ clientID: 'vscode' });
    expect(await read(0x11f0, 0x200)).toEqual([16, 0x1f0]);
  });

  test('a page table has gaps too', async () => {
    const source = `_start: li t0, -1; csrw pmpaddr0, t0; li t0, 15; csrw pmpcfg0, t0
      li t0, 0x80400800; li t1, 0x200000cf; sw t1, 0(t0)
      li t0, 0x80080400; csrw satp, t0; la t0, 1f; csrw mepc, t0; li t0, 0x800; csrw mstatus, t0; mret
      1: ebreak`;
    const { adapter, read } = await start({}, scratch('paged.s', `${source}\n`));
    await adapter.go('continue');
    expect(await read(0x7fffd010, 0x4000)).toEqual([0, 0x2ff0]);
    expect(await read(0x803ffffc, 8)).toEqual([4, 4]);
  });

  test('a write is whole, unless it may be partial', async () => {
    const { adapter } = await start();
    const write = (offset, allowPartial) =>
      adapter.ask('writeMemory', { memoryReference: '0x1000', offset, data: 'AQIDBA==', allowPartial });
    expect(await write(0xfe)).toEqual({ bytesWritten: 4 });
    await expect(write(0x1fe)).rejects.toThrow('cannot write 0x00001200');
    expect(await adapter.value('*(short *) 0x11fe')).toBe('0');
    expect(await write(0x1fe, true)).toEqual({ offset: 0x1fe, bytesWritten: 2 });
    expect(await write(0x2fe, true)).toMatchObject({ bytesWritten: 0 });
    expect(await adapter.value('*(short *) 0x11fe + *(short *) 0x1100')).toBe(String(0x0201 + 0x0403));
  });
});
