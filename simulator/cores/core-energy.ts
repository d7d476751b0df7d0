/** The prices that a core file gives to the events of its core, in picojoules. */

import { INSTRUCTION_CLASSES } from '../isa/instruction';
import { standardInstructionSet } from '../isa/instruction-set';
import { FULL_ISA } from '../isa/standard';
import type { EnergyPrices } from '../support/energy-prices';
import type { Extending } from '../support/extending';
import { nearestName } from '../support/nearest';
import type { Core } from '.';

export interface CoreEnergy extends EnergyPrices {
  /** By name, or else by class, or else as `other`. */
  readonly instructions?: Readonly<Record<string, number>>;
  /** For each cycle. */
  readonly awake?: number;
  readonly asleep?: number;
  readonly tlbMiss?: number;
  readonly instructionCache?: { readonly read?: number; readonly miss?: number };
  readonly dataCache?: {
    readonly read?: number;
    readonly write?: number;
    readonly miss?: number;
    /** Each store is also a write of its memory. */
    readonly writeThrough?: boolean;
  };
}

export const PRICED_CLASSES: readonly string[] = [...INSTRUCTION_CLASSES, 'custom', 'other'];

/** @internal Refuses a price of the file's own that could never apply. */
export function checkEnergy({ timing }: Core, file: Extending<Core>): void {
  const { energy } = file.own;
  if (!energy) return;
  for (const cache of ['instructionCache', 'dataCache'] as const) {
    if (energy[cache] && !(timing.model === 'pipeline' && timing[cache]))
      throw file.error(
        ['energy', cache],
        `this core has no "${cache}" in its "timing", so these prices would never apply`,
      );
  }
  // Any other name may be that of a custom instruction, so only what is close to a class is taken for a slip.
  for (const key of Object.keys(energy.instructions ?? {}).filter((each) => !PRICED_CLASSES.includes(each))) {
    const meant = nearestName(key, PRICED_CLASSES);
    if (meant && !standardInstructionSet(FULL_ISA).instructions.some(({ mnemonic }) => mnemonic === key))
      throw file.error(['energy', 'instructions', key], `there is no class "${key}"; did you mean "${meant}"?`);
  }
}
