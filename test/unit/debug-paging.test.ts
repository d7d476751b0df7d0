import { expect, test } from 'vitest';
import { explainStop, Firmware, Machine } from '../../simulator';
import { lineOf } from '../support/command';
import { launch, stopAt } from '../support/dap';
import { fixture, runAssembly } from '../support/run';

test.each([
  [
    'harts.elf',
    /satp = 0x80000000000800\w\w \(Sv39, ASID 0, table at 0x8000\w000\); level 2 at 0x8000\w008 = 0x000000002000\w+01 \(V\); level 1 at 0x8000\w008 = 0x0{16} \(no flags\)/,
  ],
  [
    'harts32.elf',
    /satp = 0x800800\w\w \(Sv32, ASID 0, table at 0x8000\w000\); level 1 at 0x8000\w400 = 0x2000\w+01 \(V\); level 0 at 0x8000\w804 = 0x0{8} \(no flags\)/,
  ],
])('a page fault in %s shows its walk', (name, walk) => {
  const machine = new Machine([Firmware.read(fixture(`programs/${name}`))], { harts: 4 });
  const text = explainStop(machine, machine.run());
  expect(text).toMatch(
    /store page fault at .* on hart 2: 0x40201008 is not mapped: the entry at level \d is not valid/,
  );
  expect(text).toMatch(walk);
  expect(text).toMatch(/No trap handler is set in stvec\.$/);
});

/** Runs `access` on 0x400000 in supervisor mode, with that address under `entry`. */
function faultWith(entry, access) {
  const { machine, stop } = runAssembly(`li t0, -1; csrw 0x3b0, t0; li t0, 0x1f; csrw 0x3a0, t0
    li t1, 0x80100000; li t0, ${entry}; sw t0, 4(t1); li t1, 0x80100800; li t0, 0x200000cf; sw t0, 0(t1)
    li t0, 0x80080100; csrw 0x180, t0; li t0, 0x800; csrw mstatus, t0; la t0, paged; csrw mepc, t0; mret
    paged: li a0, 0x400000; ${access}`);
  return explainStop(machine, stop);
}

test.each([
  ['0x200000c3', 'sw a0, 0(a0)', /its page is not writable.*= 0x200000c3 \(V R A D\)/],
  ['0x200000c7', 'jr a0', /instruction page fault.*its page is not executable/],
  ['0x200000df', 'lw a0, 0(a0)', /its page has U/],
  ['0x200004cf', 'lw a0, 0(a0)', /the large page at level 1 is not aligned/],
  ['0x200000c5', 'lw a0, 0(a0)', /reserved combination/],
  ['0x1', 'lw a0, 0(a0)', /load access fault.*the entry at 0x00000000 is not in memory/],
  ['0x100000cf', 'lw a0, 0(a0)', /0x00400000 translates to 0x40000000, and nothing is mapped at 0x40000000/],
])('the entry %s explains the fault of %s', (entry, access, reason) => {
  expect(faultWith(entry, access)).toMatch(reason);
});

test('a caught page fault has its walk in exceptionInfo', async () => {
  const { adapter } = await stopAt('harts.c', 'fault', { harts: 4 });
  await adapter.value('$stvec = on_call', { context: 'repl' });
  await adapter.ask('setExceptionBreakpoints', { filters: ['fault'] });
  expect((await adapter.go('continue')).threadId).toBe(3);
  await adapter.value('$pc', { frameId: (await adapter.frames(1))[0].id });
  expect(await adapter.ask('exceptionInfo', { threadId: 3 })).toMatchObject({
    breakMode: 'always',
    description: expect.stringMatching(/on hart 2.*The walk: satp = .*level 2 at .*level 1 at/),
  });
});

test('a frame that a trap into machine mode interrupted keeps its virtual addresses', async () => {
  const { adapter } = await stopAt('harts.c', 'handler');
  const [handler, work] = (await adapter.frames()).map(({ id }) => ({ frameId: id }));
  const pointer = await adapter.value('count', work);
  expect(pointer).toMatch(/^0xffffffffc000\w{4}$/);
  expect([
    await adapter.value('*count', work),
    await adapter.value('$priv', work),
    await adapter.value('$priv', handler),
  ]).toEqual(['500', 'supervisor', 'machine']);
  await expect(adapter.value(`*(long *)${pointer}`, handler)).rejects.toThrow(/cannot read 0xffffffffc000/);
  await adapter.value('*count = 7', { ...work, context: 'repl' });
  expect(await adapter.value('counts[0]', handler)).toBe('7');
  await adapter.ask('scopes', work);
  const { address, data } = await adapter.ask('readMemory', { memoryReference: pointer, count: 2 });
  expect([address, [...Buffer.from(data, 'base64')]]).toEqual([pointer, [7, 0]]);
});

test('a kernel at the top of the address space has breakpoints, frames, values, watches and a listing', async () => {
  const { adapter, at } = await stopAt('high.c', 'twice');
  const frames = await adapter.frames();
  expect(frames.map(({ name, line }) => [name, line])).toEqual([
    ['twice', at('twice')],
    ['kernel', at('kernel')],
  ]);
  expect(await adapter.value('result,x')).toBe('0x1ffffffff0000000');
  expect(await adapter.value('greeting')).toMatch(/^0xffffffff8020\w{4} "from above"$/);
  const memoryReference = frames[1].instructionPointerReference;
  const { instructions } = await adapter.ask('disassemble', {
    memoryReference,
    instructionOffset: -3,
    instructionCount: 4,
  });
  expect([instructions[3].address, instructions[3].line]).toEqual([memoryReference, at('kernel')]);
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name: 'results[1]' });
  await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  expect([(await adapter.go('continue')).reason, await adapter.value('results[1] == 0x1ffffffff0000000')]).toEqual([
    'data breakpoint',
    'true',
  ]);
});

test('the Peripherals view writes to a device that the page table does not map', async () => {
  const { adapter } = await stopAt('high.c', 'twice');
  const { peripherals } = await adapter.ask('hartbeat.peripherals');
  const peripheral = peripherals.findIndex(({ name }) => /uart/i.test(name));
  await adapter.ask('hartbeat.writeRegister', { peripheral, register: 0, value: 65 });
  await expect.poll(() => adapter.printed()).toBe('A');
});

test('the symbols and sources of a second image count', async () => {
  const source = fixture('programs/high.c');
  const adapter = await launch(fixture('programs/floats.elf'), {
    images: [fixture('programs/high.elf')],
    stopOnEntry: true,
  });
  const [placed] = await adapter.breakAt(source, [{ line: lineOf(source, 'twice') }]);
  const { breakpoints } = await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'kernel' }] });
  expect([placed.verified, breakpoints[0].verified]).toEqual([true, true]);
  await adapter.go('configurationDone');
  await adapter.value('$pc = 0x80200000', { context: 'repl' });
  await adapter.go('continue');
  await adapter.go('next');
  expect((await adapter.frames()).map(({ name, source }) => [name, source.name])).toEqual([
    ['twice', 'high.c'],
    ['kernel', 'high.c'],
  ]);
  expect([await adapter.value('result == 2 * value'), await adapter.value('scale')]).toEqual(['true', '1.5']);
});
