/** Declares the format of a `*.core.json` file. `schemas/core.schema.json` is generated from it. */

import { INSTRUCTION_CLASSES } from '../isa/instruction';
import { aboutTheFile, membersOfAll } from '../support/hardware-schema';
import { once } from '../support/once';
import { flag, group, oneOf, type Schema, text } from '../support/schema';
import { INSTRUCTION_TIMING } from '../timing/settings';
import { TLB_SETTINGS } from '../timing/tlb-shape';
import { CORES, TIMING_KINDS } from '.';
import { CORE_ENERGY } from './core-energy';

function timingSchema(): Schema {
  const kinds = Object.entries(TIMING_KINDS);
  const instructions: Schema = {
    type: 'object',
    description:
      'By class, and over that by the name of an instruction, such as lb or c.mul. Models other than pipeline take only the names of custom instructions.',
    properties: Object.fromEntries([...INSTRUCTION_CLASSES, 'csr_write'].map((name) => [name, INSTRUCTION_TIMING])),
    additionalProperties: INSTRUCTION_TIMING,
  };
  return group('How long instructions take.', {
    model: oneOf(Object.keys(TIMING_KINDS), 'By default that of the core that it extends, or else pipeline.'),
    instructions,
    ...membersOfAll(Object.fromEntries(kinds.map(([name, { settings }]) => [name, settings]))),
  });
}

export const coreFileSchema = once((): Schema => {
  const names = CORES.map(({ name }) => name);
  return group('A core: its instruction set and its timing.', {
    ...aboutTheFile('core', names, 'This one makes changes to it, and null takes a setting away.'),
    isa: {
      ...text('CSRs, fence.i and machine mode need no mention.'),
      examples: ['rv32imc', 'rv32ec', 'rv32imac_zba_zbb'],
    },
    misalignedAccess: flag('Whether loads and stores may be misaligned. If not, they trap.'),
    countersStopped: flag('mcycle and minstret do not count until mcountinhibit is cleared.'),
    eitherXlen: flag('The core has 32 or 64 bits as the program does, whatever isa starts with.'),
    energy: CORE_ENERGY,
    tlb: TLB_SETTINGS,
    timing: timingSchema(),
  });
});
