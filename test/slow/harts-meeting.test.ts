import { describe, expect, test } from 'vitest';
import { declareRegisters, Profiler } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, stepBackInstruction, stepInstruction } from '../../simulator/debug';
import { System } from '../../simulator/machine/system';
import { assembled } from '../support/assembly';
import { exchange, mailbox, WAITS } from '../support/mailbox';
import { seeded, seeds } from '../support/random';
import { boot, finish } from '../support/run';
import { EXITED, stateOfAll } from '../support/system';

const bootTwo = (source, options = {}) =>
  boot(firmwareOf(assembled(source, { march: 'rv32imac' })), { harts: 2, ...mailbox, ...options }).machine;

/** The cycles of a run in which the harts alternate at every instruction. */
function cyclesInLockstep({ board, core, system, programs }) {
  const options = { harts: 2, turn: 1, translation: undefined, checksFences: false, isProfiled: false };
  const lockstep = new System(board, core, system.hart.isa, { ...options, isReversible: false });
  lockstep.load(programs);
  expect(lockstep.run({ maxCycles: 50_000_000 })).toEqual(EXITED);
  return lockstep.timeOf(0);
}

describe.each(Object.entries(WAITS))('harts that wait by %s', (name, wait) => {
  test.each([
    ['ideal', [0, 0]],
    ['hazard3', [0, 0]],
    ['fe310', [3, 40]],
    ['five-stage', [700, 100]],
  ])('exchange 1,000 messages on %s, with %j rounds of work, in the cycles of a run in lockstep', (core, work) => {
    const machine = bootTwo(exchange(wait, 1000, work), { core });
    expect([machine.run({ maxCycles: 50_000_000 }), machine.registers.a2]).toEqual([EXITED, 1000]);
    // A hart that neither sleeps nor reaches a device can be a little ahead when it is interrupted.
    const isExact = !/mip|handler/.test(name);
    expect(Math.abs(machine.cycles / cyclesInLockstep(machine) - 1)).toBeLessThanOrEqual(isExact ? 0 : 0.05);
  });

  test('end alike in every engine, however the run is divided', () => {
    const { below } = seeded(name.length);
    const [whole, ...others] = [{ engine: 'interpreter' }, { translateAfter: 2 }, { engine: 'verify' }].map((engine) =>
      bootTwo(exchange(wait, 60, [50, 400]), { core: 'fe310', profile: true, ...engine }),
    );
    expect(whole.run()).toEqual(EXITED);
    for (const machine of others) {
      let stop = { reason: 'yield' };
      while (stop.reason === 'yield' || stop.reason === 'limit')
        stop = machine.run(below(2) ? { quantum: 1 + below(300) } : { maxCycles: machine.cycles + below(900) });
      expect([stop, stateOfAll(machine)]).toEqual([EXITED, stateOfAll(whole)]);
    }
  });
});

test('ten round trips take some dozens of cycles', () => {
  const machine = bootTwo(exchange(WAITS['polling the mailbox'], 20));
  expect([machine.run(), machine.registers.s1 < 150]).toEqual([EXITED, true]);
});

test.each(seeds(6))('seed %i: a device sees the accesses of all harts in order of time', (seed) => {
  const { below, pick } = seeded(seed);
  const seen = [];
  const model = {
    description: 'Log',
    size: 4,
    create({ clock, accessingHart }) {
      const write = () => seen.push([clock.now, accessingHart()]);
      return { registers: declareRegisters({ log: { offset: 0, description: '', write } }).registers, states: [] };
    },
  };
  const delays = seeds(4, 0).map((id) => {
    const steps = seeds(30).map(
      () => `li t1, ${1 + below(pick([3, 90, 9000]))}; 1: addi t1, t1, -1; bnez t1, 1b; sw t1, 0(s0)`,
    );
    return `li t0, ${id}; beq a0, t0, 2f; j 3f; 2: ${steps.join('\n')}; 3:`;
  });
  const machine = bootTwo(`.globl _start; _start: li s0, 0x40000000; ${delays.join('\n')} 9: wfi; j 9b`, {
    harts: 4,
    core: pick(['ideal', 'five-stage', 'picorv32']),
    devices: [{ name: 'LOG', model, base: '0x40000000' }],
  });
  expect([machine.run().reason, seen.length]).toEqual(['asleep', 120]);
  expect(seen).toEqual(seen.toSorted(([a, first], [b, second]) => a - b || first - second));
});

test('an exit that an alarm makes ends the run, also while all harts sleep', () => {
  const model = {
    description: 'Fuse',
    size: 4,
    create({ clock, exit }) {
      clock.set(
        clock.createAlarm(() => exit(7)),
        5000,
      );
      return { registers: [], states: [] };
    },
  };
  const machine = bootTwo('.globl _start; _start: wfi; j _start', {
    devices: [{ name: 'FUSE', model, base: '0x40000000' }],
  });
  expect([machine.run(), machine.cycles]).toEqual([{ reason: 'exit', exitCode: 7 }, 5000]);
});

describe('an access that has to wait for another hart', () => {
  const source = exchange({ send: 'call post', receive: WAITS['polling the mailbox'].receive }, 20, [30, 0]).concat(
    '\npost: sw a2, 4(s2)\nposted: ret',
  );

  test('stops at its breakpoint once', () => {
    const session = new Debugger(bootTwo(source, { reversible: true }));
    const { machine } = session;
    session.triggers.add({ addresses: [machine.programs[0].symbols.named('post').address] });
    const sent = [];
    for (let stop = finish(session.start()); stop.reason !== 'exit'; stop = finish(session.continue()))
      sent.push(machine.registers.a2);
    expect(sent).toEqual(seeds(20, 1));
  });

  test('is one pass of a region', () => {
    const machine = bootTwo(source, { profile: true });
    const profiler = new Profiler(machine, { regions: [{ name: 'post', where: 'post..posted' }] });
    expect(profiler.report(machine.run()).regions).toMatchObject([{ count: 20, total: 20 }]);
  });

  test('is one step, forwards and back', () => {
    const session = new Debugger(bootTwo(source, { reversible: true }));
    const { machine } = session;
    const visited = seeds(150).map(() => {
      const before = [machine.hartId, machine.pc, machine.cycles, machine.registers.a2];
      finish(stepInstruction(session, true));
      return before;
    });
    expect(visited.map(([id, , cycles]) => [id, cycles])).toEqual(seeds(150, 0).map((cycle) => [0, cycle]));
    for (const before of visited.reverse()) {
      finish(stepBackInstruction(session));
      expect([machine.hartId, machine.pc, machine.cycles, machine.registers.a2]).toEqual(before);
    }
  });
});
