/**
 * Remembers what reads of device registers and counters gave, for as long as their registers promise. Translated code
 * repeats such a read by itself, so a polling loop runs as fast as any other, and every round of it still runs.
 */

import type { LinearMemory } from '../../../support/linear-memory';

const SLOTS = 32;
const SLOT_BYTES = 32;
export const STEADY_READ_BYTES = SLOTS * SLOT_BYTES;

/**
 * A slot holds for the site whose outcome is `owner`, while its base register is `base` and more than `least` cycles
 * are in the fuel. With `left` cycles there, the read gives `value + (origin - left) / period`.
 */
export const SteadyField = { owner: 0, base: 4, least: 8, value: 12, origin: 16, period: 20 } as const;

/** Longer than any burst, so that it stands for a value which does not count. */
export const LONGEST_PERIOD = 2 ** 29;

export class SteadyReads {
  private readonly offset: number;
  /** A bit for each slot that has an owner. */
  private filled = 0;

  constructor(private readonly linear: LinearMemory) {
    this.offset = linear.allocate(STEADY_READ_BYTES);
  }

  slotOf(outcome: number): number {
    return this.offset + SLOT_BYTES * ((outcome >> 1) & (SLOTS - 1));
  }

  remember(outcome: number, base: number, value: number, least: number, origin: number, period: number): void {
    const { words } = this.linear;
    const slot = this.slotOf(outcome) >> 2;
    words[slot + SteadyField.owner / 4] = outcome;
    words[slot + SteadyField.base / 4] = base;
    words[slot + SteadyField.least / 4] = least;
    words[slot + SteadyField.value / 4] = value;
    words[slot + SteadyField.origin / 4] = origin;
    words[slot + SteadyField.period / 4] = period;
    this.filled |= 1 << ((outcome >> 1) & (SLOTS - 1));
  }

  /** To be called after anything that ends a register's promise, and when the fuel is filled again. */
  forget(): void {
    const { words } = this.linear;
    for (let rest = this.filled; rest !== 0; rest &= rest - 1)
      words[(this.offset + SLOT_BYTES * (31 - Math.clz32(rest & -rest)) + SteadyField.owner) >> 2] = 0;
    this.filled = 0;
  }
}
