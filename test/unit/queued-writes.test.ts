/** Translated code queues writes to pins that only the waveform shows, and no result shows that. */

import { expect, test } from 'vitest';
import { firmwareOf } from '../../simulator/assembler';
import { vcdOf } from '../../simulator/board/vcd';
import { assembled } from '../support/assembly';
import { boot, stateOf } from '../support/run';

/** Pins 3 and 5 are outputs, and pin 3 is also an input. */
const START = 'main: li s0, 0x10012000; li t0, 0x28; sw t0, 8(s0); li t0, 8; sw t0, 4(s0); li s1, 0; 1: addi s1, s1, 1';
const flip = (mask) => `lw a0, 12(s0); xori a0, a0, ${mask}; sw a0, 12(s0)`;

test.each([
  ['more writes than the queue holds', flip(0x20)],
  [
    'a pin that is read back',
    `${flip(0x20)}; sw s1, 12(s0); lw a1, 0(s0); add a2, a2, a1; lw a1, 28(s0); add a2, a2, a1`,
  ],
  [
    'a pin that becomes an input',
    `${flip(0x20)}; lw a1, 0(s0); add a2, a2, a1; li t0, 700; bne s1, t0, 1b; li t0, 0x28; sw t0, 4(s0)`,
  ],
  ['a read of one byte', `${flip(0x20)}; lbu a1, 12(s0); add a2, a2, a1`],
])('%s give the state and the waveform of the interpreter', (_, body) => {
  const settings = { board: 'hifive1', profile: true };
  const firmware = firmwareOf(assembled(`${START}; ${body}; j 1b`, settings));
  const [expected, translated] = [{ engine: 'interpreter' as const }, { translateAfter: 20 }].map((options) => {
    const { machine } = boot(firmware, { ...settings, ...options });
    return [17_001, 17_004, 40_000].map((maxCycles) => {
      machine.run({ maxCycles });
      return [structuredClone(stateOf(machine)), vcdOf(machine.system.signals, 'hifive1', machine.seconds)];
    });
  });
  expect(translated).toEqual(expected);
  expect(String(translated[2][1]).split('\n#').length).toBeGreaterThan(1000);
});
