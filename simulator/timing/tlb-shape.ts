/** The translation lookaside buffers of a core, as its file gives them. */

import { neededOnceMerged } from '../support/hardware-schema';
import { flag, group, type ValueOf, whole } from '../support/schema';

const SHAPE = {
  entries: whole(2, 65536, 'Each maps 4 KiB. The oldest of a set is replaced.'),
  ways: whole(1, 1024, 'The entries of a set. By default all.'),
};

/** @internal */
export const TLB_SETTINGS = neededOnceMerged(
  group('The translation lookaside buffers, for an ISA with ss.', {
    instructions: neededOnceMerged(group('The first level for fetches.', SHAPE), ['entries']),
    data: neededOnceMerged(group('The first level for loads and stores.', SHAPE), ['entries']),
    second: neededOnceMerged(
      group('A second level, for both.', {
        ...SHAPE,
        hitCycles: whole(0, 10000, 'What asking it takes, hit or miss.'),
        shared: flag('All harts have the same one.'),
        sharedAsids: flag("An ASID means the same on every hart, so one can use another's entries."),
      }),
      ['entries'],
    ),
    walkCycles: whole(0, 10000, 'For each level of the page table that is read.'),
    asidBits: whole(0, 16, 'The bits of an address-space id that exist.'),
  }),
  ['instructions', 'data', 'walkCycles', 'asidBits'],
);

export type TlbShapes = ValueOf<typeof TLB_SETTINGS>;
export type TlbShape = TlbShapes['data'];

/** For what a core does not give: large, and free to fill. */
export const DEFAULT_TLBS: TlbShapes = {
  instructions: { entries: 256, ways: 4 },
  data: { entries: 1024, ways: 4 },
  walkCycles: 0,
  asidBits: 16,
};
