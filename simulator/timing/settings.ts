/** What a core file can say of the time of instructions, of caches, and of a pipeline. */

import { neededOnceMerged } from '../support/hardware-schema';
import { flag, type Group, group, oneOf, removable, type ValueOf, whole } from '../support/schema';

/** @internal */
export const INSTRUCTION_TIMING = removable(
  group('Its times count from the cycle in which it issues.', {
    cycles: whole(1, 10000, 'From its issue until the next instruction can issue.'),
    cyclesPerStep: whole(0, 100, 'More cycles for each place of a shift, or each bit of a quotient.'),
    latency: whole(1, 1000, 'From its issue until its result can be used.'),
    interval: whole(1, 1000, 'From its issue until its unit takes another instruction.'),
    unit: {
      type: 'string',
      pattern: '^[\\w. -]{1,40}$',
      patternErrorMessage: 'a plain name',
      description: 'Instructions that name one unit share it.',
    },
  }),
);

export type InstructionTiming = ValueOf<typeof INSTRUCTION_TIMING>;

const CACHE = neededOnceMerged(
  removable(
    group('', {
      size: whole(8, 2 ** 20, 'In bytes.'),
      ways: whole(1, 64, 'The lines in each set. The oldest is replaced.'),
      lineSize: oneOf([4, 8, 16, 32, 64, 128, 256] as number[], 'In bytes.'),
      missCycles: whole(
        0,
        100000,
        "The cycles of a miss, on top of the memory's wait states for each word of the line.",
      ),
    }),
  ),
  ['size', 'ways', 'lineSize'],
);

export type CacheShape = ValueOf<typeof CACHE>;

/** @internal */
export const PIPELINE_SETTINGS = {
  stages: whole(2, 32, 'It gives the cost of a trap, the usual branch penalty, and the latency without forwarding.'),
  forwarding: flag('A result can be used before it is written to its register.'),
  writeHazards: flag('An instruction waits for an earlier one that writes the same register.'),
  branches: group('How branches are predicted, and what they cost.', {
    predictor: oneOf(['not-taken', 'backward-taken', 'dynamic'], 'Which way a conditional branch is expected to go.'),
    penalty: whole(0, 100, 'The cycles lost by a wrong prediction.'),
    jumpPenalty: whole(
      0,
      100,
      'With a static predictor, the cycles lost by jal and by a branch that is rightly predicted taken.',
    ),
    targets: whole(1, 1024, 'The entries of the target buffer.'),
    counters: whole(1, 16384, 'The two-bit counters. It is a power of two.'),
    returns: whole(0, 64, 'The entries of the return stack.'),
  }),
  instructionCache: { ...CACHE, description: 'The cache for fetches.' },
  dataCache: { ...CACHE, description: 'The cache for loads and stores.' },
};

export type PipelineParameters = ValueOf<Group<typeof PIPELINE_SETTINGS>> & {
  /** By class, and over that by name. */
  readonly instructions?: Readonly<Record<string, InstructionTiming>>;
};
