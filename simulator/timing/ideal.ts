/** One cycle for each instruction and each trap, and the wait states of the board. */

import type { Cost, TimingModel } from './model';
import { stalls } from './stalls';

const NONE: Cost = { cycles: 0, state: 0 };
const ONE: Cost = { cycles: 1, state: 0 };

export const IDEAL_TIMING: TimingModel = {
  afterJump: 0,
  trapCycles: 1,
  firstCounts: { cycle: 0, instret: 0 },
  issue: () => NONE,
  execute: (_, { fetchWait, address, size }) => {
    const waitState = size === 4 || (address & 2) === 0 ? fetchWait : 0;
    return waitState === 0 ? ONE : { cycles: 1 + waitState, state: 0, stalls: stalls({ waitState }) };
  },
};
