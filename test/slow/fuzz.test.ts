import { expect, test } from 'vitest';
import { createFuzzer, TARGET_NAMES } from '../fuzz/fuzz.mjs';
import { scratchFolder } from '../support/command';

/** The cap on time is here to catch a hang. `npm run fuzz` has a tight one. */
const SECONDS = 40;
const COUNT = 50;

const scratch = scratchFolder();
const fuzz = await createFuzzer(scratch(), SECONDS);

test.each(TARGET_NAMES)(
  'damaged input for %s is used or refused, and breaks nothing',
  async (name) => {
    const { used, refused, faults } = await fuzz(name, COUNT);
    expect(faults).toEqual([]);
    expect([used + refused, used > 0]).toEqual([COUNT, true]);
  },
  180_000,
);
