/** Puts the boards, cores, devices and parts that a program gives as objects through the checks that their files get. */

import { BOARDS, DEVICE_MODELS } from '../chips';
import type { Board, DeviceEntry, PartEntry } from '../chips/board';
import { NEEDED } from '../chips/board-file';
import { BOARD, BUTTON, DEVICE, LAST_INTERRUPT_LINE, LED, MEMORY, PART } from '../chips/board-schema';
import { BoardSource, LISTS, type List } from '../chips/board-source';
import { withoutDisplaced } from '../chips/fallback-devices';
import { sizeOfDevice } from '../chips/layout';
import { checkMap } from '../chips/map-checks';
import { checkInterrupts, checkOptions, checkWiring, lastInterruptLineOf } from '../chips/wiring-checks';
import { CORES, type Core } from '../cores';
import { checkCore } from '../cores/core-file';
import { coreFileSchema } from '../cores/core-schema';
import { PART_MODELS } from '../parts';
import { isChecked, markedChecked } from '../support/checked-objects';
import { type Members, oneOf, type Schema } from '../support/schema';
import { checked, type Input, inputOf, noSuchSetting, partOf } from '../support/validation';
import type { System } from './system';

const WHERE = 'the options of the machine';

const MEMBERS: Readonly<Record<List, Members>> = {
  memories: { ...MEMORY, contents: {} },
  devices: { ...DEVICE, model: {}, options: { type: 'object' } },
  parts: { ...PART, model: {}, options: { type: 'object' } },
  leds: LED,
  buttons: BUTTON,
};

const NEEDED_OF_BOARD = ['name', 'core', 'clockHz', 'timebaseHz', 'memories', 'devices'];

const MODEL_NAMES: Readonly<Partial<Record<List, readonly string[]>>> = {
  devices: Object.keys(DEVICE_MODELS),
  parts: Object.keys(PART_MODELS),
};

export interface Additions {
  /** Those of an SVD file, in place of the board's. */
  readonly peripherals?: Board['peripherals'];
  readonly devices?: readonly DeviceEntry[] | undefined;
  readonly parts?: readonly PartEntry[] | undefined;
}

export interface GivenBoard {
  readonly board: Board;
  /** What it has that has no effect. */
  readonly warnings: readonly string[];
  /** A device of the program may turn out to be an interrupt controller, so this has to wait until the devices are made. */
  checkInterruptLines(system: System): void;
}

export function checkedCore(core: Core): Core {
  if (CORES.includes(core) || isChecked(core)) return core;
  const input = partOf(inputOf(core, WHERE), ['core'], core);
  const { properties = {} } = coreFileSchema();
  const timing = { ...properties.timing, required: ['model'] };
  checked({ type: 'object', properties: { ...properties, timing }, required: ['isa', 'timing'] }, input, '"core"');
  checkCore(core, input);
  return markedChecked(core);
}

/** A device of `additions` hides the board's. */
export function givenBoard(own: Board, additions: Additions): GivenBoard {
  const { devices = [], parts = [], peripherals = own.peripherals } = additions;
  const options = inputOf({ devices, parts }, WHERE);
  const ofBoard = partOf(options, ['board'], own);
  const isUnchecked = !BOARDS.includes(own) && !isChecked(own);
  if (isUnchecked) checked({ type: 'object', properties: BOARD, required: NEEDED_OF_BOARD }, plain(ofBoard), '"board"');
  const sources = [
    ...(isUnchecked ? [checkedSource(own, ofBoard)] : []),
    ...(devices.length + parts.length > 0 ? [checkedSource({ devices, parts }, options)] : []),
  ];
  const whole = {
    ...own,
    peripherals,
    devices: [...devices, ...own.devices.filter((old) => !devices.some((added) => replaces(added, old)))],
    parts: [...(own.parts ?? []), ...parts],
  };
  // Each source is checked with what it has to fit, so that a fault is named where it is.
  const boards = sources.map((_, index) => (isUnchecked && index === 0 ? own : whole));
  for (const [index, source] of sources.entries()) {
    checkOptions(boards[index], source);
    boards[index] = withoutDisplaced(boards[index]);
    checkMap(boards[index], source);
    checkWiring(boards[index], source);
  }
  const board = withoutDisplaced(whole);
  return {
    board,
    warnings: [...(own.warnings ?? []), ...sources.flatMap(({ warnings }) => warnings)],
    checkInterruptLines({ circuit }) {
      const last = sources.length > 0 ? lastInterruptLineOf(board) : 0;
      for (const [index, source] of sources.entries())
        checkInterrupts(boards[index], last || (circuit.interrupts.goToDevice ? LAST_INTERRUPT_LINE : 0), source);
      if (isUnchecked && sources[0].warnings.length === 0) markedChecked(own);
    },
  };
}

/** A hidden device of the same name would go on driving the pins and lines that have that name. */
function replaces(added: DeviceEntry, old: DeviceEntry): boolean {
  return added.name === old.name && Number(added.base) === Number(old.base) && sizeOfDevice(added) >= sizeOfDevice(old);
}

/** Checks the type of each member of each entry. */
function checkedSource(lists: Partial<Pick<Board, List>>, input: Input): BoardSource {
  const source = new BoardSource(input.error, lists, true);
  for (const list of LISTS) {
    checked({ type: 'array', items: { type: 'object' } }, partOf(input, [list], lists[list] ?? []), `"${list}"`);
    for (const [index, entry] of (lists[list] ?? []).entries()) {
      const ofEntry = partOf(input, [list, index], entry);
      checked({ type: 'object', properties: MEMBERS[list], required: ['name', ...NEEDED[list]] }, plain(ofEntry));
      if ('model' in entry) checkModel(entry.model, MODEL_NAMES[list] ?? [], ofEntry);
      for (const key of Object.keys(entry).filter((each) => !Object.hasOwn(MEMBERS[list], each)))
        source.warnAt(list, entry, [key], noSuchSetting(key, Object.keys(MEMBERS[list])));
    }
  }
  return source;
}

function checkModel(model: unknown, names: readonly string[], entry: Input): void {
  const input = partOf(entry, ['model'], model);
  if (typeof model === 'string') checked(oneOf(names, '') as Schema, input, '"model"');
  else if (typeof (model as { create?: unknown } | null)?.create !== 'function')
    throw input.error([], '"model" must be the name of a built-in model, or an object with a function "create"');
}

/** A program may spell an address in any way that `Number` reads. */
function plain(input: Input): Input {
  const members = Object.entries(input.value ?? {}).map(([key, value]) => {
    const number =
      ['base', 'size', 'start', 'stack'].includes(key) && typeof value === 'string' ? Number(value) : Number.NaN;
    return [key, Number.isNaN(number) ? value : number];
  });
  return { ...input, value: Object.fromEntries(members) };
}
