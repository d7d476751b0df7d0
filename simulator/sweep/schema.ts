/** Declares the plan of a sweep and the file of its results. Their types are in `model.ts`, and `plan.ts` has the rules between members. */

import { keysOfKind, POINT_KEYS, schemasOf } from '../machine/settings/kinds';
import { amount, count, group, listOf, mapOf, oneOf, openGroup, type Schema, text, whole } from '../support/schema';
import { ENDINGS, NAMED_AXES, PLAIN_AXES, SWEEP_LIMITS } from './model';

const MOST_PATHS = 1024;

const short = (description: string, maxLength: number = SWEEP_LIMITS.value) => ({ ...text(description), maxLength });

/** The settings that are axes of a plan, even where they have one value. */
export const AXIS_KEYS = ['core', 'board', 'harts'] as const;

/** The settings that all points share, which the plan records. */
export const RECORDED_KEYS = keysOfKind('machine', 'source').filter(
  (key): key is Exclude<typeof key, (typeof AXIS_KEYS)[number]> => !AXIS_KEYS.some((axis) => axis === key),
);

/** The same schemas with a limit on each text and list, since a saved sweep may be anybody's. */
function limited<Declared extends Readonly<Record<string, Schema>>>(members: Declared): Declared {
  const limit = (schema: Schema): Schema =>
    schema.items
      ? { ...schema, items: limit(schema.items), maxItems: MOST_PATHS }
      : { ...schema, maxLength: SWEEP_LIMITS.value };
  return Object.fromEntries(Object.entries(members).map(([key, schema]) => [key, limit(schema)])) as Declared;
}

export const SWEEP_SETTINGS = group(
  "What all points share. As on the command line, it overrides the program's hartbeat.json.",
  limited(schemasOf(RECORDED_KEYS)),
);

export const POINT_SETTINGS = group('The settings that a point takes when it is opened.', schemasOf(POINT_KEYS));

const AXIS = group(
  'What is varied, and its values.',
  {
    kind: oneOf([...PLAIN_AXES, ...NAMED_AXES], 'What the values are of.'),
    name: short('That of the variable, the macro or the parameter.'),
    values: listOf(
      { type: ['number', 'string', 'boolean', 'null'], maxLength: SWEEP_LIMITS.value },
      'One for each step along the axis.',
      SWEEP_LIMITS.points,
    ),
  },
  ['kind', 'values'],
);

export const PLAN = group(
  'What a sweep runs.',
  {
    programs: listOf(short('A path.'), 'They are loaded together, and the first gives the entry point.', MOST_PATHS),
    axes: listOf(
      AXIS,
      'There is a point for each combination of their values. The last axis changes fastest.',
      SWEEP_LIMITS.axes,
    ),
    settings: SWEEP_SETTINGS,
    regions: listOf(
      openGroup('', { name: short('Its title.'), where: short('A function, FILE:FIRST-LAST or FROM..TO.') }, [
        'name',
        'where',
      ]),
      'The regions that each point times.',
      SWEEP_LIMITS.regions,
    ),
    setAt: short('The label or function at which variables are set. By default `main`, or with no `main`, at reset.'),
    maxCycles: count('The limit of each point. By default 1,000,000,000.'),
  },
  ['programs', 'axes'],
);

export const SHARD = group(
  'A part of the grid.',
  { index: count('Which part, from 1.'), count: count('The number of parts.') },
  ['index', 'count'],
);

export const REGION_RESULT = openGroup(
  'The passes through one region.',
  {
    name: short('That of the region.'),
    count: count('The number of passes.'),
    total: count('The cycles of all passes.'),
    min: count('The cycles of the quickest pass.'),
    max: count('The cycles of the slowest pass.'),
    passesUnknown: short(
      'Why its passes cannot be told apart, if so. Only `total` holds, and the other figures are 0.',
    ),
  },
  ['name', 'count', 'total', 'min', 'max'],
);

export const OUTCOME = openGroup(
  'How a point has ended.',
  {
    end: oneOf(ENDINGS, 'A point that is invalid or crashed has only its message.'),
    exitCode: whole(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, 'The status with which the program exited.'),
    core: short('The name of its core.'),
    board: short('The name of its board.'),
    cycles: count('The cycles that it took.'),
    instructions: count('The instructions that it ran.'),
    seconds: { ...amount('The simulated time that it took.'), maximum: Number.MAX_SAFE_INTEGER },
    regions: listOf(REGION_RESULT, 'One for each region of the plan.', SWEEP_LIMITS.regions),
    output: short('The start of what it printed.', SWEEP_LIMITS.output),
    outputBytes: count('The length of all that it printed.'),
    message: short('Why it did not end by itself.'),
    warnings: listOf(short('A warning.'), 'Its first warnings.', SWEEP_LIMITS.warnings),
  },
  ['end'],
);

/** What follows from these members, such as the values of each point and the summary, is worked out again and not read. */
export const SAVED_SWEEP_SCHEMA = openGroup(
  'The results of a sweep.',
  {
    version: { const: 1 },
    plan: PLAN,
    shard: SHARD,
    points: listOf(
      openGroup('One point.', { point: count('Its number, from 1.'), ...OUTCOME.properties }, ['point', 'end']),
      'The points that were run.',
      SWEEP_LIMITS.points,
    ),
    hartbeat: short('The release that ran it.'),
    files: mapOf(short('A SHA-256.'), 'The files that it read.'),
  },
  ['version', 'plan', 'points', 'hartbeat', 'files'],
);
