import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explainStop, Firmware, Machine } from '../../simulator';
import { callStack, Debugger, evaluate, formatValue, placeOnFunction } from '../../simulator/debug';
import { stopAt } from '../support/dap';
import { finish, fixture, runAssembly } from '../support/run';

function stoppedInConsume(bytes = readFileSync(fixture('programs/floats.elf'))) {
  const session = new Debugger(new Machine([new Firmware(bytes, 'floats.elf')], { reversible: true }));
  finish(session.run({ goal: { addresses: placeOnFunction(session.program, 'consume') } }));
  return session;
}

function shown(session, expression, index = 0) {
  const { value, radix } = evaluate(callStack(session).first(index + 1)[index], expression, true);
  return formatValue(session, value, radix);
}

describe('an expression on RV64', () => {
  const session = stoppedInConsume();
  test.each([
    ['value', 0, '3'],
    ['$fa0', 0, '3'],
    ['$f10 * 2', 0, '6'],
    ['left', 1, '1.5'],
    ['sum', 1, '3'],
    ['total', 2, '0.75'],
    ['times', 2, '2'],
    ['top,x', 0, '0xfffffffffffffff0'],
    ['sizeof(long) + sizeof(void *) + sizeof &count + sizeof(uintptr_t)', 0, '32'],
    ['1L << 40', 0, '1099511627776'],
    ['(char *)0xffffffc000000000 + 1', 0, '0xffffffc000000001'],
    ['(char *)0x123456789abcdef0 - (char *)0', 0, '1311768467463790320'],
    ['$sp', 0, expect.stringMatching(/^0x00000000800f\w{4}$/)],
    ['$mscratch = -2, x', 0, '0xfffffffffffffffe'],
    ['$t6 = 0x8000000000000001', 0, '0x8000000000000001'],
  ])('%s in frame %i', (expression, index, expected) => {
    expect(shown(session, expression, index)).toEqual(expected);
  });
});

test('a variable that an outer frame has in a floating-point register can be changed', () => {
  const session = stoppedInConsume();
  shown(session, 'total = -1000', 2);
  expect([shown(session, 'total', 2), finish(session.continue())]).toEqual(['-1000', { reason: 'exit', exitCode: 1 }]);
});

test('with no call frame information, each instruction has the same callers and saved registers', () => {
  const bytes = readFileSync(fixture('programs/floats.elf'));
  const stripped = Buffer.from(bytes.toString('latin1').replace(/\.(debug|eh)_frame/g, '.$1_other'), 'latin1');
  const sessions = [stoppedInConsume(), stoppedInConsume(stripped)];
  expect(sessions.map(({ program, machine }) => program.callFrames.rulesAt(machine.pc, 64) !== undefined)).toEqual([
    true,
    false,
  ]);
  for (let step = 0; step < 70; step++) {
    const [described, analysed] = sessions.map((session) =>
      callStack(session)
        .first(3)
        .map(({ physical: { pc, registers } }) => [
          pc,
          ...[2, 8, 9, 40, 41, 50].map((number) => registers[number]?.bits),
        ]),
    );
    expect(analysed).toEqual(described);
    for (const session of sessions) finish(session.advance());
  }
});

test('floating-point registers are numbers, and CSRs have their fields', async () => {
  const { adapter } = await stopAt('harts.c', 'fault', { harts: 4 });
  const { scopes } = await adapter.ask('scopes', { frameId: (await adapter.frames(3))[0].id });
  const open = async (reference) =>
    Object.fromEntries((await adapter.ask('variables', reference)).variables.map((each) => [each.name, each]));
  const [floating, control] = ['Floating-Point Registers', 'CSRs'].map((title) =>
    scopes.find(({ name }) => name === title),
  );
  const [floats, csrs] = [await open(floating), await open(control)];
  expect([floats.fa0.value, floats.fa5.value]).toEqual(['2.5 (single 0x40200000)', '252 (double 0x406f800000000000)']);
  expect(csrs.satp.value).toMatch(/^0x80000000000800\w\w \(MODE=Sv39 PPN=0x800\w\w\)$/);
  expect([csrs.sstatus.value, csrs.priv.value]).toEqual(['0x8000000200006000 (FS=dirty)', 'supervisor']);
  expect(csrs.mcause.value).toBe('0x0000000000000009 (environment call from supervisor mode)');
  await adapter.ask('setVariable', { ...floats.fcsr, name: 'RM', value: '1' });
  await adapter.ask('setVariable', { ...floating, name: 'fa0', value: '0.1 (single 0x40200000)' });
  const edited = await open(floating);
  expect([edited.fcsr.value, edited.fa0.value]).toEqual(['0x0000000000000020 (RM=rtz)', '0.1 (single 0x3dcccccd)']);
});

const UNIT_ON = 'li t0, 0x2000; csrs mstatus, t0';

test.each([
  ['.word 0x00b57553', {}, /fadd.s needs floating point, which is off in mstatus.FS/],
  ['csrr a0, 3', {}, /fcsr needs floating point, which is off/],
  [`${UNIT_ON}; .word 0x00b55553`, {}, /fadd.s has the rounding mode 5/],
  [`${UNIT_ON}; li t0, 6; csrw 2, t0; .word 0x00b57553`, {}, /takes from frm the rounding mode 6/],
  [
    '.word 0x02b57553',
    { core: 'five-stage', march: 'rv64imac' },
    /fadd.d needs the D extension.*core "application" has.*-march=rv64imac/,
  ],
  ['.word 0x00b5053b', {}, /as RV32. On RV64 it is addw/],
])('the illegal instruction in "%s" is explained', (source, options, reason) => {
  const { machine, stop } = runAssembly(source, options);
  expect(explainStop(machine, stop)).toMatch(reason);
});
