/** The prices that a core file gives to the events of its core, in picojoules. */

import { INSTRUCTION_CLASSES } from '../isa/instruction';
import { standardInstructionSet } from '../isa/instruction-set';
import { FULL_ISA } from '../isa/standard';
import { energyGroup, price } from '../support/energy-prices';
import type { Extending } from '../support/extending';
import { nearestName } from '../support/nearest';
import { flag, group, mapOf, removable, type ValueOf } from '../support/schema';
import type { TimingModel } from '../timing/model';

/** @internal */
export const CORE_ENERGY = energyGroup({
  instructions: removable(
    mapOf(
      price('Picojoules for each.'),
      'For each instruction that completes: by its name, or else by its class (alu, load, custom and so on), or else as other.',
    ),
  ),
  awake: price('For each cycle that is not spent in wfi.'),
  asleep: price('For each cycle in wfi.'),
  tlbMiss: price('For each miss of a first-level TLB.'),
  instructionCache: removable(
    group('The prices of the instruction cache in timing.', {
      read: price('For each instruction that completes.'),
      miss: price('For each line that is filled. Its words are also fetches of their memory.'),
    }),
  ),
  dataCache: removable(
    group('The prices of the data cache in timing.', {
      read: price('For each load from a memory.'),
      write: price('For each store to a memory.'),
      miss: price('For each line that is filled. Its words are also reads of their memory.'),
      writeThrough: removable(flag('Count each store as a write of its memory too. It changes no timing.')),
    }),
  ),
});

export type CoreEnergy = ValueOf<typeof CORE_ENERGY>;

export const PRICED_CLASSES: readonly string[] = [...INSTRUCTION_CLASSES, 'custom', 'other'];

/** @internal Refuses a price of the file's own that could never apply. */
export function checkEnergy(
  caches: Pick<TimingModel, 'instructionCache' | 'dataCache'>,
  file: Extending<{ readonly energy?: CoreEnergy }>,
): void {
  const { energy } = file.own;
  if (!energy) return;
  for (const cache of ['instructionCache', 'dataCache'] as const) {
    if (energy[cache] && !caches[cache])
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
