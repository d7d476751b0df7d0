/** A loop that only polls skips its rounds, and no result shows that. */

import { describe, expect, test } from 'vitest';
import { profileOf } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { assembled } from '../support/assembly';
import { boot, stateOf } from '../support/run';

const BUTTON = 'li s0, 0x10012000; li t1, 4; sw t1, 4(s0); sw t1, 16(s0); li s1, 0x200bff8; li s2, 0x80002000';
const LOOPS = {
  'a pin': '1: lw a0, 0(s0); andi a0, a0, 4; bnez a0, 1b',
  'a pin, with a branch that is not taken': '1: lw a0, 0(s0); andi a1, a0, 4; beqz a1, 2f; j 1b; 2:',
  mtime: '2: lw t1, 0(s1); 1: lw a0, 0(s1); sub a0, a0, t1; sltiu a0, a0, 30; bnez a0, 1b; addi a2, a2, 1; j 2b',
  'mtime, on a path that depends on it': '1: lw a0, 0(s1); andi a0, a0, 3; bnez a0, 1b; addi a2, a2, 1; j 1b',
  'a pin, and counts the rounds': '1: lw a0, 0(s0); addi a2, a2, 1; andi a0, a0, 4; bnez a0, 1b',
  'a pin, and uses the value before': '1: mv a2, a0; lw a0, 0(s0); mv a3, a4; mv a4, a2; bnez a0, 1b',
  'a pin, and counts in memory': '1: lw a0, 0(s0); lw a1, 0(s2); addi a1, a1, 1; sw a1, 0(s2); bnez a0, 1b',
};

function start(loop, options) {
  const settings = { board: 'hifive1', march: 'rv32imc', profile: true, ...options };
  return boot(firmwareOf(assembled(`main: ${BUTTON}; ${loop}; 3: j 3b`, settings)), settings).machine;
}

describe.each(['fe310', 'hazard3', 'picorv32'])('on %s', (core) => {
  test.each(Object.entries(LOOPS))('a loop that polls %s is as in the interpreter at each limit', (_, loop) => {
    const [expected, translated] = [{ engine: 'interpreter' }, { translateAfter: 50 }].map((options) => {
      const machine = start(loop, { core, ...options });
      const states = [9001, 9002, 30_011, 50_000, 60_000].map((maxCycles) => {
        machine.run({ maxCycles });
        if (maxCycles === 50_000) machine.drivePin('GPIO0.2', false);
        return structuredClone(stateOf(machine));
      });
      return [states, profileOf(machine), machine.readMemory(0x80002000, 4)];
    });
    expect(translated).toEqual(expected);
  });
});

test('an hour of waiting for a pin has every round in its profile', () => {
  const machine = start(LOOPS['a pin'], { core: 'ideal' });
  const maxCycles = 3600 * 14_400_000;
  machine.run({ maxCycles });
  const counts = stateOf(machine).tallies.map(([, { instructions }]) => instructions);
  expect(counts.slice(-3).map((count) => Math.round(maxCycles / count))).toEqual([3, 3, 3]);
  expect([machine.cycles, machine.instructions, counts.reduce((sum, count) => sum + count)]).toEqual([
    maxCycles,
    maxCycles,
    maxCycles,
  ]);
});
