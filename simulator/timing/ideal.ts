/** One cycle for each standard instruction and each trap, whatever the board. Nothing waits for a result. */

import { customTiming, type Overrides } from './custom';
import type { Cost, TimingModel } from './model';

const NONE: Cost = { cycles: 0, state: 0 };
const ONE: Cost = { cycles: 1, state: 0 };

export function idealTiming(overrides: Overrides | undefined): TimingModel {
  return {
    afterJump: 0,
    trapCycles: 1,
    firstCounts: { cycle: 0, instret: 0 },
    issue: () => NONE,
    execute(_state, token, _taken, operand) {
      if (!token.custom) return ONE;
      const { cycles, cyclesPerStep, interval } = customTiming(token, overrides);
      return { cycles: Math.max(cycles + cyclesPerStep * operand, interval), state: 0 };
    },
  };
}
