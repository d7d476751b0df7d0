/**
 * Translated code keeps time in one 64-bit local, the fuel. Its upper part is the cycles left until the horizon, and
 * its lower part counts instructions down, so one subtraction charges both.
 */

import type { Memory } from '../../../board/bus';
import type { Stalls } from '../../../timing/stalls';
import type { Predecoded } from '../../predecoded';

export const FUEL_SHIFT = 22;
export const CYCLE = 2 ** FUEL_SHIFT;
/**
 * The most cycles in a _burst_, which is a run of translated code on one filling of fuel. Every instruction takes a
 * cycle, so within this many the instruction count cannot borrow from the cycles.
 */
export const LONGEST_BURST = CYCLE - 1;

/** Whether an instruction jumped, and where the hart went next. `to` is absent for a jump that may go anywhere. */
export interface Way {
  readonly taken: boolean;
  readonly to: number | undefined;
}

/** Cycles, and the instruction that they are counted against. */
export interface Charge {
  readonly instruction: Predecoded;
  readonly cycles: number;
  /** 1 if the instruction completes with this charge, or 0. */
  readonly retired: number;
  readonly stalls?: Stalls | undefined;
  /** Present if the instruction completes. */
  readonly way?: Way;
  /** The memory that the instruction's loads and stores reach in this translation. */
  readonly memory?: Memory | undefined;
}

export function fuelFor(cycles: number): number {
  return cycles * CYCLE + LONGEST_BURST;
}

export function cyclesLeft(fuel: number): number {
  return Math.floor(fuel / CYCLE);
}

export function instructionsUsed(fuel: number): number {
  return LONGEST_BURST - (fuel - cyclesLeft(fuel) * CYCLE);
}

export function fuelCostOf(charges: readonly Charge[]): number {
  let cost = 0;
  for (const { cycles, retired } of charges) cost += cycles * CYCLE + retired;
  return cost;
}
