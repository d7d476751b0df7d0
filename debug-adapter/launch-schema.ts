/** Declares the arguments of a launch. `npm run generate` writes `LAUNCH_ATTRIBUTES` into package.json. */

import { SETTING_KEYS, schemasOf } from '../simulator/machine/settings/kinds';
import { ANCHORS } from '../simulator/profile/anchors/fingerprint';
import { count, flag, group, listOf, mapOf, oneOf, openGroup, text, type ValueOf } from '../simulator/support/schema';

export const MOST_INPUTS = 100_000;

const cycle = (description: string) => ({ ...count(description), errorMessage: 'a whole number of cycles' });

const time = (description: string) => ({ ...text(description), errorMessage: 'a time with its unit, such as "250ms"' });

const places = (description: string) => ({
  ...mapOf({ type: 'string' }, description),
  errorMessage: 'a map from names to places, as in {"loop": "main.c:10-20"}',
});

/** What comes from outside at one time: from a launch, or from a request. */
export const INPUT_ACTION = {
  text: text('What is typed into the UART.'),
  pin: { ...text('The pin that is driven, such as GPIO0.2.'), errorMessage: 'the name of a pin, such as "GPIO0.2"' },
  level: {
    ...flag("The pin's level. Without one, the pin is let go of."),
    errorMessage: 'true or false, or be left out to let go of the pin',
  },
};

export const REAL_TIME = {
  ...oneOf([true, false, 'auto'], 'Hold simulated time back to the wall clock. With auto, on a board that has LEDs.'),
  errorMessage: 'true, false or "auto"',
  default: 'auto',
};

const PROFILE = {
  regions: places('Regions by name. Each is a function, FILE:FIRST-LAST or FROM..TO.'),
  memory: flag('Also follow every load and store, which is much slower.'),
  whatIf: text('Other prices for instructions or functions, such as mul=2,sine=table:10:2.'),
  maxCycles: cycle('End the run after this many cycles.'),
  for: time('End the run after this much simulated time, such as 250ms.'),
  passes: text('End the run after so many passes of a region or a function, such as filter=100.'),
  after: time('Count nothing before this simulated time, such as 2s.'),
};

const ADDRESSES = listOf(count('An address.'), 'Those of its instructions.');

/** With the members that the extension and the adapter add, which the editor does not offer. */
const FULL_PROFILE = group('How to profile the run.', {
  ...PROFILE,
  optionalRegions: places('Regions that are left out if the program does not have them.'),
  anchors: mapOf(ANCHORS, 'By the name of a region of lines: the versions of the files that its numbers are for.'),
  groups: listOf(
    openGroup(
      'A candidate of hartbeat suggest.',
      {
        name: text('Its name in whatIf.'),
        sites: listOf(openGroup('One use.', { addresses: { ...ADDRESSES, minItems: 1 } }, ['addresses']), 'Its uses.'),
      },
      ['name', 'sites'],
    ),
    'The groups that whatIf may name. Only a run finds them, so the editor passes on those of the profile before.',
  ),
  fromCycle: cycle('Count nothing before this cycle.'),
  toCycle: cycle('End the run at this cycle.'),
});

export const LAUNCH_ATTRIBUTES = {
  program: text(
    "The ELF, Intel HEX, UF2 or binary file to run, or a source or a project's folder to build and run. " +
      'By default it follows from the active editor.',
  ),
  images: listOf(
    { type: 'string' },
    'More files to load, such as a kernel after its firmware. FILE@0xADDRESS places a raw binary.',
  ),
  cwd: text(
    'The folder in which a relative program and its sources are looked for. By default it is the workspace folder.',
  ),
  ...schemasOf(SETTING_KEYS),
  sourceMap: {
    ...mapOf({ type: 'string' }, 'Maps folders as the debug information names them to folders on this machine.'),
    errorMessage: 'a map from folders to folders, as in {"/build": "src"}',
  },
  stopOnEntry: { ...flag('Stop at the first instruction.'), default: true },
  stopAtCycle: cycle('Run to this cycle, past any breakpoint, and stop there.'),
  stopOnHart: count('The hart whose cycle stopAtCycle is. By default 0.'),
  hex: flag('Show integers in hexadecimal. By default the setting hartbeat.hex decides.'),
  realTime: REAL_TIME,
  point: count(
    'Run this point of a sweep, with its machine, input and variables. ' +
      'The program is then the JSON file that hartbeat sweep saved.',
    1,
  ),
  inputs: listOf(
    group(
      'Text for the UART, or a change of a pin.',
      { cycle: cycle('When it comes. With several harts, the sum of their cycles.'), ...INPUT_ACTION },
      ['cycle'],
    ),
    'Input at given cycles, as a profile records it, so that a run repeats exactly.',
    MOST_INPUTS,
  ),
  profile: {
    anyOf: [{ type: 'boolean' }, group('How to profile the run.', PROFILE)],
    default: true,
    description: 'Run to the end with no breakpoints, and show the Profile panel.',
  },
} as const;

/** All that the adapter takes. */
export const LAUNCH = group('', {
  ...LAUNCH_ATTRIBUTES,
  profile: { anyOf: [{ type: 'boolean' }, FULL_PROFILE] },
  noDebug: flag('Run Without Debugging.'),
  isInferred: flag('The user has named no program. "program" is the file in the editor, or its folder.'),
  sameRunAs: openGroup(
    'The identity of a run that this launch is to repeat.',
    { program: text('The digest of its program.'), machine: text('The digest of its machine.') },
    ['program', 'machine'],
  ),
});

/** The keys that VS Code gives any launch, and those by which the extension knows its sessions. The adapter passes them over. */
export const EDITORS_KEYS = [
  ...['type', 'request', 'name', 'preLaunchTask', 'postDebugTask', 'presentation', 'internalConsoleOptions'],
  ...['debugServer', 'serverReadyAction', 'suppressMultipleSessionWarning', 'windows', 'linux', 'osx'],
  ...['runId', 'isForComparison'],
];

export type LaunchArguments = ValueOf<typeof LAUNCH>;
/** Text for the console, or a pin that is driven or let go of. */
export type LoggedInput = ValueOf<typeof LAUNCH_ATTRIBUTES.inputs.items>;
export type ProfileSettings = ValueOf<typeof FULL_PROFILE>;
