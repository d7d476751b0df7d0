import { expect, test } from 'vitest';
import { wipedMemoryOf } from '../../simulator/machine/recycling';
import { seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { runAssembly, stateOf } from '../support/run';

const programOf = (seed) => randomProgram(seed, { compressed: true, timer: true, selfModifying: true, atomics: true });
const ZEROS = Buffer.alloc(2 ** 20);

test.each(seeds(3, 1))(
  'seed %i leaves no byte in a wiped memory, and the next machine runs as on a new one',
  (seed) => {
    const options = {
      core: ['ideal', 'fe310', 'hazard3'][seed % 3],
      translateAfter: 2,
      profile: true,
      reversible: true,
    };
    const spareMemory = wipedMemoryOf(runAssembly(programOf(seed), options).machine.system);
    const bytes = Buffer.from(spareMemory.bytes.buffer);
    for (let at = 0; at < bytes.length; at += ZEROS.length) {
      const part = bytes.subarray(at, at + ZEROS.length);
      expect(part.equals(ZEROS.subarray(0, part.length)), `the MiB at ${at}`).toBe(true);
    }
    const { machine } = runAssembly(programOf(seed + 10), { ...options, spareMemory });
    expect(machine.system.hart.linear === spareMemory).toBe(true);
    expect(stateOf(machine)).toEqual(stateOf(runAssembly(programOf(seed + 10), options).machine));
  },
);
