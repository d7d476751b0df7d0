/**
 * Remembers what reads of device registers and counters gave, for as long as their registers promise. Translated code
 * repeats such a read by itself, so a polling loop runs as fast as any other, and an idle one skips its rounds.
 */

import { lowestBit } from '../../../support/bit-sets';
import type { LinearMemory } from '../../../support/linear-memory';
import type { PlainAccess } from '../analysis/plain-access';

export const STEADY_SLOTS = 32;
export const SLOT_SHIFT = 5;
export const STEADY_READ_BYTES = STEADY_SLOTS << SLOT_SHIFT;

/**
 * A slot holds for reads of its `kind` at its `address`, while more than `least` cycles are left of the burst. With `left`
 * cycles there, the read gives `value + (origin - left) / period`, or just `value` if the period is zero. If `queuesWrites`
 * is set, a write that changes none of the `loudBits` may be queued.
 */
export const SteadyField = {
  kind: 0,
  address: 4,
  least: 8,
  value: 12,
  origin: 16,
  period: 20,
  queuesWrites: 24,
  loudBits: 28,
} as const;

/** Equal for reads that give the same value in the same time, and never zero. */
export function kindOfRead({ kind, size, isSigned }: PlainAccess, waitStates: number): number {
  return 32 * waitStates + 16 * Number(kind === 'csr') + 8 * Number(isSigned) + size;
}

/** A CSR's number stands for an address. Those of neighbouring CSRs, and of the halves of a counter, get different slots. */
export function keyOfCsr(number: number): number {
  return (number << 16) | ((number ^ (number >> 4)) << 2);
}

export const slotOf = (address: number): number => (address >> 2) & (STEADY_SLOTS - 1);

export class SteadyReads {
  readonly offset: number;
  private readonly words: Int32Array;
  /** A bit for each slot that holds. */
  private filled = 0;

  constructor(linear: LinearMemory) {
    this.offset = linear.allocate(STEADY_READ_BYTES);
    this.words = linear.words.subarray(this.offset / 4, (this.offset + STEADY_READ_BYTES) / 4);
  }

  /** `address` is a signed word. */
  remember(kind: number, address: number, value: number, least: number, origin: number, period: number): void {
    const { words } = this;
    const at = slotOf(address) << (SLOT_SHIFT - 2);
    words[at + (SteadyField.kind >> 2)] = kind;
    words[at + (SteadyField.address >> 2)] = address;
    words[at + (SteadyField.least >> 2)] = least;
    words[at + (SteadyField.value >> 2)] = value;
    words[at + (SteadyField.origin >> 2)] = origin;
    words[at + (SteadyField.period >> 2)] = period;
    words[at + (SteadyField.queuesWrites >> 2)] = 0;
    this.filled |= 1 << slotOf(address);
  }

  /** For an address that has just been remembered. */
  allowQueuing(address: number, quietBits: number): void {
    const at = slotOf(address) << (SLOT_SHIFT - 2);
    this.words[at + (SteadyField.queuesWrites >> 2)] = 1;
    this.words[at + (SteadyField.loudBits >> 2)] = ~quietBits;
  }

  /** Whether the address was the last that its slot remembered. */
  hasBeenRead(address: number): boolean {
    return this.words[(slotOf(address) << (SLOT_SHIFT - 2)) + (SteadyField.address >> 2)] === address;
  }

  /** To be called after anything that ends a register's promise, and when the fuel is filled again. */
  forget(): void {
    for (let rest = this.filled; rest !== 0; rest &= rest - 1)
      this.words[(lowestBit(rest) << (SLOT_SHIFT - 2)) + (SteadyField.kind >> 2)] = 0;
    this.filled = 0;
  }
}
