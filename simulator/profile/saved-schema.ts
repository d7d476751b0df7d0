/** Declares what a comparison reads of a saved profile. The whole format is `FullProfile`, in `model.ts`. */

import { amount, flag, listOf, oneOf, openGroup, text } from '../support/schema';
import { STALL_NAMES, type StallReason } from '../timing/stalls';
import { ANCHORS } from './anchors/fingerprint';

const NAME = text('Its name.');
const PICOJOULES = amount('The estimate of its energy.');
const ENERGY = openGroup('Present if the core or the board has prices.', { picojoules: PICOJOULES }, ['picojoules']);

const FIGURES = {
  count: amount('The number of passes.'),
  total: amount('The cycles of all passes.'),
  max: amount('The cycles of the slowest pass.'),
};
const SUMMARY = openGroup('In cycles.', FIGURES, ['count', 'total', 'max']);

const FUNCTION = openGroup(
  'The cost of a function.',
  {
    name: NAME,
    self: amount('The cycles of its own instructions.'),
    total: amount('Its cycles with those of all that it calls.'),
    calls: amount('The times that it was called.'),
    asleep: amount('The part of "total" that was spent in wfi.'),
    cutCalls: amount('The calls that the profile has only part of.'),
    energy: ENERGY,
  },
  ['name', 'self'],
);

const REGION = openGroup(
  'The cost of a region.',
  {
    name: NAME,
    ...FIGURES,
    min: amount('The cycles of the quickest pass.'),
    mean: amount('The mean cycles of a pass.'),
    where: text('Its place, as --region takes it.'),
    anchors: ANCHORS,
    passesUnknown: text('Why its passes cannot be told apart.'),
    energy: ENERGY,
  },
  ['name', 'count', 'total', 'max', 'min'],
);

const INTERRUPT = openGroup('The cost of an interrupt.', { name: NAME, latency: SUMMARY, duration: SUMMARY }, [
  'name',
  'latency',
  'duration',
]);

const STALLS = Object.fromEntries(Object.entries(STALL_NAMES).map(([key, name]) => [key, amount(name)])) as Record<
  StallReason,
  ReturnType<typeof amount>
>;

export const SAVED_PROFILE = openGroup(
  'A profile.',
  {
    version: { const: 1 },
    functions: listOf(FUNCTION, 'The functions that ran.'),
    core: text('The name of its core.'),
    board: text('The name of its board.'),
    cycles: amount('Of all harts.'),
    instructions: amount('Of all harts.'),
    stalls: openGroup('Cycles by their reason.', STALLS),
    seconds: amount('The simulated time that it covers.'),
    isComplete: flag('False if the run was cut off.'),
    ending: openGroup(
      'Why the run ended, unless the program exited with status 0.',
      {
        kind: oneOf(['exit', 'early', 'span', 'limit', 'cancel', 'stuck', 'crash'], 'The reason.'),
        text: text('The reason in words.'),
      },
      ['kind', 'text'],
    ),
    start: openGroup('Where counting began, if not at reset.', { seconds: amount('From reset.') }, ['seconds']),
    optimization: text('As -O2.'),
    harts: listOf({ type: 'object' }, 'The profile of each hart, of which only the number is read.'),
    energy: openGroup(
      'Present if the core or the board has prices.',
      { sources: listOf({ type: 'string' }, 'Where the prices come from.'), picojoules: PICOJOULES },
      ['sources', 'picojoules'],
    ),
    regions: listOf(REGION, 'The regions that were timed.'),
    interrupts: listOf(INTERRUPT, 'The interrupts that were taken.'),
  },
  ['version', 'functions', 'cycles', 'instructions'],
);
