import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { testFor } from '../../debug-adapter/conditions';
import { HitLog } from '../../debug-adapter/hit-log';
import { Debugger, reverseContinue, runToCycle } from '../../simulator/debug';
import { seeded, seeds } from '../support/random';
import { bootAssembly, ENGINES, finish, stateOf } from '../support/run';

describe.each(ENGINES)('a breakpoint in a hot loop, in %s', (_, engine) => {
  const SOURCE = `li a1, 5000
    first: addi a0, a0, 1
    bne a0, a1, first
    between: li a2, 30000
    second: addi a2, a2, -1
    bnez a2, second
    ebreak`;

  function debug(label, conditions) {
    const { machine, labels } = bootAssembly(SOURCE, { profile: true, reversible: true, ...engine });
    const session = new Debugger(machine);
    const said = [];
    const client = { log: (line) => said.push(line), note: (text) => said.push(text) };
    const arm = () => {
      const addresses = [labels[label]];
      session.triggers.add({ addresses, test: testFor(session, client, conditions, undefined) });
    };
    const go = (motion) => [finish(motion).reason, machine.system.hart.readRegister(10)];
    return { machine, session, said, arm, go };
  }

  test('stops where its condition holds, in both directions', () => {
    const { session, arm, go } = debug('first', { condition: 'a0 % 2000 == 1999' });
    arm();
    expect([go(session.start()), go(session.continue()), go(session.continue())]).toEqual([
      ['breakpoint', 1999],
      ['breakpoint', 3999],
      ['ebreak', 5000],
    ]);
    expect([1, 2, 3].map(() => go(reverseContinue(session)))).toEqual([
      ['breakpoint', 3999],
      ['breakpoint', 1999],
      ['start', 0],
    ]);
  });

  test.each([
    ['first', 4999],
    ['between', 5000],
  ])('is found at %s from far behind it, with no snapshot on the way', (label, a0) => {
    const { session, arm, go } = debug(label, {});
    session.history.snapshots.take = () => {};
    finish(session.start());
    arm();
    expect(go(reverseContinue(session))).toEqual(['breakpoint', a0]);
  });

  test('changes nothing if it never stops, and can be paused all along', () => {
    const [plain, armed] = [1, 2].map(() => debug('first', { condition: 'a0 < 0' }));
    armed.arm();
    finish(plain.session.start());
    expect([...armed.session.start()].length).toBeGreaterThanOrEqual(5000 / 250);
    expect(stateOf(armed.machine)).toEqual(stateOf(plain.machine));
  });

  test('can be paused after each hit if its condition is slow', () => {
    const { session, arm } = debug('first', { condition: 'a0 < 0' });
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 10));
    onTestFinished(() => clock.mockRestore());
    arm();
    const chances = [...session.start({ maxCycles: 1000 })].length;
    expect(chances).toBeGreaterThanOrEqual(session.hits);
    expect(session.hits).toBeGreaterThan(50);
  });

  test('counts only the hits whose condition holds, and again after going back', () => {
    const { session, arm, go } = debug('first', { condition: 'a0 & 1', hitCondition: '1000' });
    arm();
    expect(go(session.start())).toEqual(['breakpoint', 1999]);
    expect(go(session.continue())).toEqual(['ebreak', 5000]);
    finish(runToCycle(session, 500));
    expect(go(session.continue())).toEqual(['breakpoint', 1999]);
  });

  test('logs each hit once, and none going backwards', () => {
    const { session, said, arm, go } = debug('first', { condition: 'a0 % 10 == 0', logMessage: '{a0,d} of {a1,d}{}' });
    arm();
    expect([go(session.start())[0], go(reverseContinue(session))[0]]).toEqual(['ebreak', 'start']);
    expect(said).toEqual(Array.from({ length: 500 }, (_, index) => `${10 * index} of 5000{}`));
  });

  test('stops at the hit at which its condition fails, and says why', () => {
    const { session, said, arm, go } = debug('first', { condition: '1 / (a0 - 3000) > 1' });
    arm();
    expect([go(session.start()), said]).toEqual([['breakpoint', 3000], [expect.stringContaining('division by zero')]]);
  });
});

test.each(seeds(3))('seed %i: the log of hits counts as a list of their moments does', (seed) => {
  const { below } = seeded(seed);
  const [whole, limited] = [new HitLog(Infinity), new HitLog(50)];
  let moments = [];
  for (let hit = 0, moment = 0; hit < 2000; hit++) {
    const count = moments.length;
    moments = [...moments.filter((earlier) => earlier < moment), moment];
    expect([whole.add(moment), limited.add(moment)]).toEqual([moments.length, Math.min(50, moments.length)]);
    moment =
      below(40) === 0 ? moments[below(Math.min(count, moments.length) || 1)] : moment + 2 ** below(36) + below(2);
  }
});
