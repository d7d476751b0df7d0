import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, runToCycle, stepBackInstruction } from '../../simulator/debug';
import { RAM } from '../support/assemble';
import { assembled } from '../support/assembly';
import { seeded, seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { boot, bootAssembly, finish, fixture, stateOf } from '../support/run';

function debug(source, options = {}, budget = undefined) {
  const { machine, output } = bootAssembly(source, { profile: true, reversible: true, translateAfter: 3, ...options });
  return { machine, output, session: new Debugger(machine, budget) };
}

function wholeState(machine, memoryBytes = 0x80000) {
  const digest = (address, size) => createHash('sha1').update(machine.system.bus.peek(address, size)).digest('hex');
  const counters = ['mcycle', 'minstret', 'time'].map((name) => machine.readRegister(name));
  return {
    ...stateOf(machine),
    counters,
    memory: [digest(RAM, memoryBytes), digest(0x2004000, 8), digest(0x10000000, 8)],
  };
}

/** A random program whose timer handler also reads the UART and echoes it. */
const withInput = (seed) =>
  randomProgram(seed, { compressed: true, counters: true, timer: true, traps: true, selfModifying: true }).replace(
    'tick:',
    'tick: li t5, 0x10000000; lbu t6, 0(t5); add tp, tp, t6; beqz t6, quiet; sb t6, 0(t5); quiet:',
  );

const CORES = ['ideal', 'picorv32-small', 'hazard3', 'fe310', fixture('machines/cramped.core.json')];

test.each(seeds(10))(
  'seed %i: forwards, back and forwards again gives the same state, with interrupts and input',
  (seed) => {
    const { below } = seeded(seed);
    const { machine, session, output } = debug(withInput(seed), { core: CORES[seed % CORES.length] });
    const visited = [];
    while (finish(runToCycle(session, machine.cycles + 1 + below(20_000))).reason !== 'exit') {
      if (below(2) === 0) session.history.snapshots.take();
      if (below(3) === 0) session.type(Buffer.from(`<${visited.length}>`));
      if (below(9) === 0) session.writeRegister(10, below(1000));
      visited.push(wholeState(machine));
    }
    const [end, printed] = [wholeState(machine), output()];
    expect([visited.length > 3, printed]).toEqual([true, expect.stringMatching(/<\d+>/)]);

    for (let jumps = 0; jumps < 20; jumps++) {
      const state = visited[below(visited.length)];
      finish(runToCycle(session, state.cycles));
      expect(wholeState(machine)).toEqual(state);
    }
    expect([finish(session.continue()).reason, wholeState(machine), output()]).toEqual(['exit', end, printed]);
  },
);

test.each(seeds(3))('seed %i: stepping back by instruction retraces each step, through traps and sleep', (seed) => {
  const { machine, session } = debug(withInput(seed), { core: 'samara' });
  finish(runToCycle(session, 30_000));
  finish(session.advance());
  const trail = Array.from({ length: 400 }, () => {
    const state = stateOf(machine);
    finish(session.advance());
    return state;
  });
  for (const state of trail.reverse()) {
    finish(stepBackInstruction(session));
    expect(stateOf(machine)).toEqual(state);
  }
});

test('history stays within its budget by thinning, and still reaches every moment', () => {
  const budget = 4 * 2 ** 20;
  const source = `round: li a0, 0x80100000; li a1, 0x80140000; addi a2, a2, 1
    fill: sw a2, 0(a0); addi a0, a0, 64; bne a0, a1, fill; j round`;
  const { machine, session } = debug(source, {}, budget);
  const { snapshots } = session.history;
  const visited = Array.from({ length: 100 }, () => {
    finish(runToCycle(session, machine.cycles + 20_000));
    snapshots.take();
    expect(snapshots.bytes).toBeLessThanOrEqual(budget);
    return wholeState(machine, 0x140000);
  });
  const gaps = snapshots.all.slice(1).map(({ cycle }, index) => cycle - snapshots.all[index].cycle);
  expect([snapshots.all[0].cycle, gaps.at(0) > 5 * gaps.at(-1)]).toEqual([0, true]);
  for (const index of [97, 3, 50, 99, 0]) {
    finish(runToCycle(session, visited[index].cycles));
    expect(wholeState(machine, 0x140000)).toEqual(visited[index]);
  }
});

test('typing in the past discards what had been typed later', () => {
  const { session, output } = debug('li s0, 0x10000000; poll: lbu t0, 0(s0); beqz t0, poll; sb t0, 0(s0); j poll');
  for (const [cycle, text] of [
    [100, 'a'],
    [200, 'b'],
    [300, ''],
    [150, 'c'],
    [400, ''],
  ]) {
    finish(runToCycle(session, cycle));
    if (text) session.type(Buffer.from(text));
  }
  expect(output()).toBe('abc');
});

test('going back restores devices, pins, the clock rate and the flash timing of a HiFive1', () => {
  // The PWM runs by itself, while the loop changes the PLL and the flash's clock, and fills the UART.
  const source = `_start: li s0, 0x10012000; li t0, 1 << 19; sw t0, 0x38(s0); sw t0, 0x3c(s0)
    li s1, 0x10025000; li t0, 900; sw t0, 0x20(s1); li t0, 300; sw t0, 0x24(s1); li t0, 0x1200; sw t0, 0(s1)
    li s2, 0x10013000; li t0, 1; sw t0, 8(s2)
    1: addi a0, a0, 1; andi t0, a0, 15; addi t0, t0, 65; sw t0, 0(s2); sw a0, 0xc(s0)
    andi t0, a0, 3; li t1, 0x10014000; sw t0, 0(t1); la t1, _start; lw a1, 0(t1)
    andi t0, a0, 1; slli t0, t0, 16; li t1, 0x60000; or t0, t0, t1; li t1, 0x10008000; sw t0, 8(t1)
    j 1b`;
  const options = { board: 'hifive1', profile: true, reversible: true, translateAfter: 3 };
  const { machine } = boot(firmwareOf(assembled(source, options)), options);
  const session = new Debugger(machine);
  const { below } = seeded(5);
  const state = () => ({
    ...stateOf(machine),
    seconds: machine.seconds,
    registers: machine.system.bus.devices.map(({ device }) => device.registers.map((each) => each.value())),
    changes: machine.system.signals.changesSince(0).changes.map(({ signal, seconds }) => [signal.name, seconds]),
  });
  const visited = Array.from({ length: 12 }, () => {
    finish(runToCycle(session, machine.cycles + 5000 + below(20_000)));
    if (below(2) === 0) session.history.snapshots.take();
    return state();
  });
  expect(visited.at(-1).changes.length).toBeGreaterThan(100);
  for (let jumps = 0; jumps < 15; jumps++) {
    const earlier = visited[below(visited.length)];
    finish(runToCycle(session, earlier.cycles));
    expect(state()).toEqual(earlier);
  }
});
