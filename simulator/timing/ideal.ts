/** One cycle for each instruction and each trap, whatever the board. */

import type { Cost, TimingModel } from './model';

const NONE: Cost = { cycles: 0, state: 0 };
const ONE: Cost = { cycles: 1, state: 0 };

export const IDEAL_TIMING: TimingModel = {
  afterJump: 0,
  trapCycles: 1,
  firstCounts: { cycle: 0, instret: 0 },
  issue: () => NONE,
  execute: () => ONE,
};
