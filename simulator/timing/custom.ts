/** The time of a custom instruction: what its description says, unless the core's file names it. */

import type { Token } from './model';
import type { InstructionTiming } from './settings';

/** By the name of an instruction. */
export type Overrides = Readonly<Record<string, InstructionTiming>>;

const plain = (name: string): string => name.toLowerCase().replace(/[._]+/g, '_');

/** `cycles` grow by `cyclesPerStep` for each step of the timed operand. */
export function customTiming({ name, custom }: Token, overrides: Overrides = {}): Required<InstructionTiming> {
  const [, given = {}] = Object.entries(overrides).find(([key]) => plain(key) === plain(name)) ?? [];
  const isReplaced = given.cycles !== undefined || given.latency !== undefined;
  const { cycles = 1, interval, varies } = (isReplaced ? undefined : custom) ?? {};
  const described =
    interval === undefined ? { cycles, latency: 1, interval: 1 } : { cycles: 1, latency: cycles, interval };
  return { ...described, cyclesPerStep: Number(varies !== undefined), unit: name, ...given };
}

/** On a core that waits for each result before it goes on. */
export function blockingCycles(token: Token, operand: number, overrides: Overrides | undefined): number {
  const { cycles, cyclesPerStep, latency } = customTiming(token, overrides);
  return Math.max(cycles + cyclesPerStep * operand, latency);
}
