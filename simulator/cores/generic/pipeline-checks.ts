/** Refuses the settings of a pipeline that do not go together. */

import { INSTRUCTION_CLASSES } from '../../isa/instruction';
import { standardInstructionSet } from '../../isa/instruction-set';
import { FULL_ISA } from '../../isa/standard';
import { nearestName } from '../../support/nearest';
import type { Input } from '../../support/validation';
import type { PipelineParameters } from '../../timing/settings';

export function checkPipeline(
  { instructions = {}, branches, ...caches }: PipelineParameters,
  file: Pick<Input, 'error'>,
): void {
  const isPowerOfTwo = (value: number): boolean => Number.isInteger(Math.log2(value));
  if (!isPowerOfTwo(branches?.counters ?? 1))
    throw file.error(['timing', 'branches', 'counters'], '"counters" must be a power of two');
  for (const key of ['instructionCache', 'dataCache'] as const) {
    const cache = caches[key];
    const missing = cache && (['size', 'ways', 'lineSize'] as const).find((member) => cache[member] === undefined);
    if (missing) throw file.error(['timing', key], `"${missing}" is missing here`);
    const sets = cache ? cache.size / cache.ways / cache.lineSize : 2;
    if (sets < 2 || !isPowerOfTwo(sets)) {
      throw file.error(
        ['timing', key, 'size'],
        `the size must be the ways times the line size times 2, 4, 8 and so on, and not times ${sets}`,
      );
    }
  }
  // Any other name may be that of a custom instruction, so only what is close to a known one is taken for a slip.
  const classes: readonly string[] = [...INSTRUCTION_CLASSES, 'csr_write'];
  for (const key of Object.keys(instructions).filter((each) => !classes.includes(each))) {
    const meant = nearestName(key, classes);
    const isKnown = standardInstructionSet(FULL_ISA).instructions.some(({ mnemonic }) => mnemonic === key);
    if (meant && !isKnown)
      throw file.error(['timing', 'instructions', key], `there is no class "${key}"; did you mean "${meant}"?`);
  }
}
