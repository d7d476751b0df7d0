import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Firmware, Machine } from '../../simulator';
import { Debugger, pipelineAround, reverseContinue, runToCycle, stepBackInstruction } from '../../simulator/debug';
import { ABI_NAMES } from '../../simulator/isa/register-names';
import { lineOf } from '../support/command';
import { launch, stopAt } from '../support/dap';
import { seeded, seeds } from '../support/random';
import { bootAssembly, finish, fixture } from '../support/run';

const FOUR = { harts: 4, turn: 500 };

function boot(name, options) {
  return new Machine([Firmware.read(fixture(`programs/${name}`))], {
    harts: 4,
    profile: true,
    translateAfter: 3,
    ...options,
  });
}

function wholeState({ system, xlen }) {
  const harts = system.processors.map(({ hart, engine }) => ({
    cycles: system.timeOf(hart.id),
    place: [hart.pc, hart.retired, hart.privilege, hart.isWaiting],
    registers: ABI_NAMES.map((_, number) => hart.readFromFile(hart.isa.mainRegisters, number)),
    floats: ABI_NAMES.map((_, number) => hart.readFromFile(hart.isa.floats.registers, number)),
    csrs: { ...hart.csr },
    misses: { ...engine.mmu.misses },
    profiled: [...engine.tallies().values()].reduce((sum, { cycles }) => sum + cycles, 0),
  }));
  return { xlen, harts, memory: createHash('sha1').update(system.bus.peek(0x80000000, 0x8000)).digest('hex') };
}

test.each(seeds(6))('seed %i: going back and forth with four harts gives the states of a straight run', (seed) => {
  const { below } = seeded(seed);
  const name = seed % 2 ? 'harts.elf' : 'harts32.elf';
  const options = { turn: 200 + below(3000), core: seed % 3 ? 'application' : 'ideal' };
  const machine = boot(name, { ...options, reversible: true });
  const session = new Debugger(machine);
  const expectStraight = () => {
    const straight = boot(name, options);
    straight.run({ maxMoment: machine.system.moment });
    expect(wholeState(machine)).toEqual(wholeState(straight));
  };
  for (let jumps = 0; jumps < 12; jumps++) {
    const [hartId, cycle] = [below(4), 100 + below(15_000)];
    machine.hartId = hartId;
    expect([finish(runToCycle(session, cycle)).reason, machine.hartId]).toEqual(['step', hartId]);
    expect(machine.cycles - cycle).toSatisfy((beyond: number) => beyond >= 0 && beyond < 200);
    if (below(2) === 0) session.history.snapshots.take();
    machine.hartId = below(4);
    if (below(2) === 0) pipelineAround(session);
    finish(below(2) === 0 ? session.advance() : stepBackInstruction(session));
    expectStraight();
  }
  expect([finish(session.continue()).reason, machine.hartId]).toEqual(['trap', 2]);
  expectStraight();
});

/** Each hart sleeps until its own timer, and hart 0 also wakes hart 1. The handler mixes what is typed into a shared word. */
const SLEEPERS = `csrr s0, mhartid; la t0, handler; csrw mtvec, t0; li t0, 0x88; csrw mie, t0
  slli t0, s0, 3; li s1, 0x2004000; add s1, s1, t0; sw zero, 4(s1); sw zero, 0(s1); li s2, 0x80004000; csrsi mstatus, 8
  idle: wfi; addi s3, s3, 1; j idle
  handler: li t0, 0x200bff8; lw t1, 0(t0); slli t2, s0, 5; add t1, t1, t2; addi t1, t1, 150; sw t1, 0(s1)
  li t0, 0x10000000; lbu t1, 0(t0); lw t2, 0(s2); slli t2, t2, 1; add t2, t2, t1; add t2, t2, s0; sw t2, 0(s2)
  li t0, 0x2000004; sltiu t1, s0, 1; sw t1, 0(t0)
  leave: mret`;

test.each(seeds(4))('seed %i: harts that sleep, interrupt each other and read input repeat themselves', (seed) => {
  const { below } = seeded(seed);
  const options = {
    harts: 4,
    turn: 200 + below(2000),
    core: 'application',
    profile: true,
    reversible: true,
    translateAfter: 3,
  };
  const { machine, labels } = bootAssembly(SLEEPERS, { ...options, march: 'rv32imac' });
  const session = new Debugger(machine);
  const visited = Array.from({ length: 10 }, () => {
    const hartId = below(4);
    machine.hartId = hartId;
    finish(runToCycle(session, Math.max(...[0, 1, 2, 3].map((id) => machine.system.timeOf(id))) + 1 + below(9000)));
    if (below(2) === 0) session.history.snapshots.take();
    if (below(2) === 0) session.type(Buffer.from('x'));
    return { hartId, cycle: machine.cycles, state: wholeState(machine) };
  });
  expect([0, 1, 2, 3].every((id) => session.trapsOf(id).count > 3)).toBe(true);
  for (let jumps = 0; jumps < 15; jumps++) {
    const { hartId, cycle, state } = visited[below(visited.length)];
    machine.hartId = hartId;
    finish(runToCycle(session, cycle));
    expect(wholeState(machine)).toEqual(state);
  }

  session.triggers.add({ addresses: [labels.leave] });
  const hit = (motion) => [finish(motion).reason, machine.hartId, wholeState(machine)];
  const hits = Array.from({ length: 12 }, () => hit(session.continue({ maxCycles: 10_000_000 })));
  expect(hits.map(([reason]) => reason)).toEqual(Array(12).fill('breakpoint'));
  for (const earlier of hits.slice(0, -1).reverse()) expect(hit(reverseContinue(session))).toEqual(earlier);
});

test('steps back retrace the steps of one hart across the turns of the others', () => {
  const machine = boot('harts.elf', { turn: 200, core: 'application', reversible: true });
  const session = new Debugger(machine);
  machine.hartId = 2;
  finish(runToCycle(session, 1000));
  finish(session.advance());
  const { hart } = machine.system;
  const first = hart.retired;
  const trail = Array.from({ length: 300 }, () => {
    const state = wholeState(machine);
    finish(session.advance());
    return state;
  });
  expect([hart.retired - first, machine.system.timeOf(0) > 1300]).toEqual([300, true]);
  for (const state of trail.reverse()) {
    finish(stepBackInstruction(session));
    expect([machine.hartId, wholeState(machine)]).toEqual([2, state]);
  }
});

async function valueOn(adapter, threadId, expression, index = 0) {
  return adapter.value(expression, { frameId: (await adapter.frames(threadId))[index].id });
}

test('each hart is a thread with its own stack and registers, and a breakpoint holds on all', async () => {
  const { adapter, source, at } = await stopAt('harts.c', 'add', FOUR);
  expect((await adapter.ask('threads')).threads).toEqual(
    [0, 1, 2, 3].map((id) => ({ id: id + 1, name: `Hart ${id}` })),
  );
  // The harts start side by side, so the last is not far behind the first.
  expect((await adapter.frames(4)).map(({ name }) => name)).toEqual(['add', 'work']);
  await adapter.breakAt(source, [{ line: at('handler') }]);
  const stopped = [];
  for (let hit = 0; hit < 4; hit++) {
    const { threadId, description } = await adapter.go('continue');
    stopped.push(threadId);
    expect(description).toContain(`Breakpoint on hart ${threadId - 1}`);
    expect((await adapter.frames(threadId)).map(({ name }) => name)).toEqual([
      'on_call',
      'work [environment call from supervisor mode]',
    ]);
    expect([await valueOn(adapter, threadId, '$mhartid,d'), await valueOn(adapter, threadId, 'id', 1)]).toEqual(
      Array(2).fill(`${threadId - 1}`),
    );
  }
  expect(stopped.toSorted()).toEqual([1, 2, 3, 4]);
  expect((await adapter.go('reverseContinue')).threadId).toBe(stopped[2]);
  expect((await adapter.go('continue')).threadId).toBe(stopped[3]);
  const { lines, cycles } = adapter.bodies('hartbeat.lineCycles').at(-1);
  expect(lines.reduce((sum, line) => sum + line.cycles, 0) / cycles).toSatisfy(
    (share: number) => share > 0.99 && share <= 1,
  );
  expect(lines.find(({ line }) => line === at('ecall')).cycles).toBeGreaterThanOrEqual(4);
  expect(lines.find(({ line }) => line === at('add')).instructions % 2000).toBe(0);
});

test('a step moves the chosen thread, forwards and back, while the others have their turns', async () => {
  const { adapter, at } = await stopAt('harts.c', 'add', FOUR);
  await adapter.go('hartbeat.runToCycle', { cycle: 1900 });
  const place = async () => [(await adapter.frames(3))[0].line, await valueOn(adapter, 3, 'counts[2]')];
  while ((await place())[0] !== at('add')) await adapter.go('stepIn', { threadId: 3 });
  const [[, count], others] = [await place(), Number(await valueOn(adapter, 1, '$cycles'))];
  expect(others).toBeGreaterThan(1900);
  expect((await adapter.go('next', { threadId: 3 })).threadId).toBe(3);
  expect(await place()).toEqual([at('atomic'), `${Number(count) + 1}`]);
  const { rows, next } = await adapter.ask('hartbeat.pipeline');
  expect([rows[next - 1].line, rows[next].line]).toEqual([at('add'), at('atomic')]);
  await adapter.frames(1);
  expect((await adapter.go('stepBack', { threadId: 3 })).threadId).toBe(3);
  expect(await place()).toEqual([at('add'), count]);
  await adapter.go('stepOut', { threadId: 3 });
  expect((await adapter.frames(3))[0].name).toBe('work');
});

test('a data breakpoint stops whichever hart writes, also backwards', async () => {
  const { adapter, at } = await stopAt('harts.c', 'add', FOUR);
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name: 'finished' });
  await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  const writers = [];
  for (const count of ['1', '2', '3', '4']) {
    writers.push((await adapter.go('continue')).threadId);
    expect(await adapter.value('finished')).toBe(count);
  }
  expect(writers.toSorted()).toEqual([1, 2, 3, 4]);
  for (const index of [3, 2]) {
    const { threadId } = await adapter.go('reverseContinue');
    expect([threadId, (await adapter.frames(threadId))[0].line]).toEqual([writers[index], at('finished')]);
  }
});

test('an edit to a hart that waits for its turn is that hart’s alone, and is replayed', async () => {
  const { adapter } = await stopAt('harts.c', 'add', FOUR);
  const [{ id: frameId }] = await adapter.frames(4);
  await adapter.ask('setExpression', { expression: '$s11', value: '0x123456789abcdef0', frameId });
  await adapter.go('hartbeat.runToCycle', { cycle: 5000 });
  await adapter.go('hartbeat.runToCycle', { cycle: 3000 });
  expect([await valueOn(adapter, 4, '$s11'), await valueOn(adapter, 1, '$s11')]).toEqual([
    '0x123456789abcdef0',
    '0x0000000000000000',
  ]);
});

test('four harts run in real time up to their fault', async () => {
  const adapter = await launch(fixture('programs/harts.elf'), { harts: 4, realTime: true });
  const { threadId, reason } = await adapter.go('configurationDone');
  expect([threadId, reason, (await adapter.frames(3))[0].line]).toEqual([
    3,
    'exception',
    lineOf(fixture('programs/harts.c'), 'fault'),
  ]);
});

test('a launch can stop at a cycle of any hart', async () => {
  const adapter = await launch(fixture('programs/harts.elf'), { ...FOUR, stopAtCycle: 1500, stopOnHart: 2 });
  expect((await adapter.go('configurationDone')).threadId).toBe(3);
  expect(await valueOn(adapter, 3, '$cycles')).toBe('1500');
});
