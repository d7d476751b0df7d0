/** Translated code repeats the reads of a polling loop by itself. A breakpoint in the loop still stops at each round. */

import { describe, expect, test } from 'vitest';
import type { MachineOptions } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, reverseContinue, runToCycle } from '../../simulator/debug';
import { assembled } from '../support/assembly';
import { FE310, store } from '../support/devices';
import { boot, finish, stateOf } from '../support/run';

/** The cycles after which a loop is hot, and long before its wait ends. */
const HOT = 200_000;
const ROUNDS = 20;
const LOOP_LENGTH = 3;

const slowUart = `${store(FE310.UART0 + 0x18, 0xffff)} ${store(FE310.UART0 + 8, 1)} ${store(FE310.UART0, 65).repeat(9)}`;

/** What comes before the loop, and its three instructions. */
const WAITS = [
  ['mtime', 'li a0, 0x200bff8; li a1, 30000', 'lw a2, 0(a0); sub a2, a2, a3; bltu a2, a1, poll'],
  ['mcycle', 'li a1, 10000000', 'csrr a2, mcycle; sub a2, a2, a3; bltu a2, a1, poll'],
  ['a UART', `${slowUart} li a0, ${FE310.UART0}`, 'lw a2, 0(a0); srli a2, a2, 31; bnez a2, poll'],
  ['a pin', `${store(FE310.GPIO + 4, 4)} li a0, ${FE310.GPIO}`, 'lw a2, 0(a0); andi a2, a2, 4; beqz a2, poll'],
];

describe.each(WAITS)('in a hot loop that waits for %s', (_, before, loop) => {
  const settings = { board: 'hifive1', profile: true, reversible: true };
  const firmware = firmwareOf(assembled(`.option norvc; _start: li a3, 0; ${before}\npoll: ${loop}; ebreak`, settings));

  /** Runs until the loop is hot. `inLoop` gives the address of one of its instructions. */
  function warmUp(options: MachineOptions = {}) {
    const { machine } = boot(firmware, { ...settings, ...options });
    const session = new Debugger(machine);
    finish(runToCycle(session, HOT));
    if (!options.engine) expect(machine.system.engine.translator.statistics.instructions).toBeGreaterThan(0);
    return { machine, session, inLoop: (index) => firmware.symbols.named('poll').address + 4 * index };
  }

  test.each([0, 1, 2])('a breakpoint on instruction %i stops at each round, forwards and backwards', (index) => {
    const [expected, actual] = [{ engine: 'interpreter' }, {}].map((options) => {
      const { machine, session, inLoop } = warmUp(options);
      session.triggers.add({ addresses: [inLoop(index)] });
      const stopsOf = (count, move) =>
        Array.from({ length: count }, () => ({ reason: finish(move()).reason, ...structuredClone(stateOf(machine)) }));
      // The way back goes on into rounds that ran before the breakpoint was set.
      return [stopsOf(ROUNDS, () => session.continue()), stopsOf(2 * ROUNDS, () => reverseContinue(session))];
    });
    expect(actual).toEqual(expected);
    for (const [direction, stops] of actual.entries()) {
      const step = direction === 0 ? LOOP_LENGTH : -LOOP_LENGTH;
      expect(stops.map(({ reason, instructions }) => [reason, instructions])).toEqual(
        stops.map((_, round) => ['breakpoint', stops[0].instructions + step * round]),
      );
    }
  });

  test('a condition is asked at each round', () => {
    const { machine, session, inLoop } = warmUp();
    const asked = [];
    session.triggers.add({ addresses: [inLoop(1)], test: () => asked.push(machine.instructions) === 3000 });
    expect(finish(session.continue()).reason).toBe('breakpoint');
    expect(asked).toEqual(Array.from({ length: 3000 }, (_, round) => asked[0] + LOOP_LENGTH * round));
  });
});
