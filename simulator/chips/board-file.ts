/** Makes a board of a `*.board.json` file, and refuses one whose parts do not go together. */

import { type Board, modelOf, sizeOfDevice, startOf } from '../board/board';
import { pinnedField } from '../board/svd/named-registers';
import { readSvd } from '../board/svd/read';
import { findCore } from '../cores';
import { energyOf } from '../support/energy-prices';
import { type Extending, resolveName } from '../support/extending';
import { byteSize, hex } from '../support/format';
import { nearestName } from '../support/nearest';
import type { JsonPath } from '../support/validation';
import { withoutDisplaced } from './fallback-devices';

export interface BoardFile extends Board {
  readonly svd?: string;
  /** The names of what it leaves out of the board that it extends. */
  readonly without?: readonly string[];
}

/** Each byte takes two of the 4 GiB that WebAssembly can have. */
const MOST_MEMORY = 2 ** 30;
const ADDRESS_SPACE = 2 ** 32;
const LISTS = ['memories', 'devices', 'leds', 'buttons'] as const;

type List = (typeof LISTS)[number];

export function boardFrom(file: Extending<BoardFile>): Board {
  const { own, base, name } = file;
  const inherited = LISTS.flatMap((list) => base?.[list]?.map((each) => each.name) ?? []);
  const stray = own.without?.findIndex((each) => !inherited.includes(each)) ?? -1;
  if (stray >= 0) throw file.error(['without', stray], `the board that this extends has no "${own.without?.[stray]}"`);
  const lists = Object.fromEntries(LISTS.map((list) => [list, joined(file, list)])) as unknown as Pick<Board, List>;
  const board = withoutDisplaced({
    ...{ description: '', clockHz: 100e6, timebaseHz: 10e6, ...base, ...own, ...lists, name },
    core: own.core === undefined ? (base?.core ?? 'ideal') : resolveName(file.resolve('.'), own.core),
    peripherals:
      own.svd === undefined ? base?.peripherals : file.at(['svd'], () => readSvd(file.resolve(own.svd as string))),
    pinned: { ...base?.pinned, ...own.pinned },
    energy: energyOf(file),
  });
  file.at(['core'], () => findCore(board.core));
  const pathOf = (list: List, entry: { name: string }): JsonPath => [
    list,
    own[list]?.findIndex((each) => each.name === entry.name) ?? -1,
  ];
  checkMap(board, file, pathOf);
  checkConnections(board, file, pathOf);
  checkWindows(board, file, pathOf);
  checkEnergy(board, file);
  for (const key of Object.keys(own.pinned ?? {})) file.at(['pinned', key], () => pinnedField(board, key));
  return board;
}

/** An entry with the name of an inherited one changes that one. Numbers become strings that `Number` reads. */
function joined(file: Extending<BoardFile>, list: List): object[] {
  const { own, base } = file;
  const entries = new Map<string, object>(
    base?.[list]?.filter(({ name }) => !own.without?.includes(name)).map((each) => [each.name, each]),
  );
  const required = { memories: ['base', 'size'], devices: ['model', 'base'], leds: ['pin'], buttons: ['pin'] }[list];
  const names = own[list]?.map(({ name }) => name) ?? [];
  for (const [index, given] of (own[list] ?? []).entries()) {
    if (names.indexOf(given.name) < index)
      throw file.error([list, index, 'name'], `there is another "${given.name}" above`);
    const entry: Record<string, unknown> = { ...entries.get(given.name), ...given };
    const missing = required.find((key) => entry[key] === undefined);
    if (missing) throw file.error([list, index], `"${missing}" is missing here`);
    const [, count, unit] = /^(\d+) ?([KMG])/i.exec(String(entry.size)) ?? [];
    if (unit) entry.size = String(Number(count) * 1024 ** (1 + 'KMG'.indexOf(unit.toUpperCase())));
    entries.set(given.name, entry);
  }
  return [...entries.values()];
}

type PathOf = (list: List, entry: { name: string }) => JsonPath;

function checkMap(board: Board, file: Extending<BoardFile>, pathOf: PathOf): void {
  if (board.memories.length === 0)
    throw file.error(['memories'], 'a board needs "memories", or another board that it "extends"');
  const regions = [
    ...board.memories.map((each) => ({ ...each, size: Number(each.size), path: pathOf('memories', each) })),
    ...board.devices.map((each) => ({ ...each, size: sizeOfDevice(each), path: pathOf('devices', each) })),
  ].map(({ name, base, size, path }) => ({ name, path, size, start: Number(base), end: Number(base) + size }));
  const described = ({ name, start, end }: (typeof regions)[number]): string =>
    `${name} (${hex(start)} to ${hex(end - 1)})`;
  let total = 0;
  for (const [index, region] of regions.entries()) {
    const { name, path, start, size, end } = region;
    const isMemory = index < board.memories.length;
    total += isMemory ? size : 0;
    if (size === 0) throw file.error([...path, 'size'], `${name} has no size`);
    if (end > ADDRESS_SPACE) throw file.error([...path, 'size'], `${name} reaches past 0xffffffff`);
    if (isMemory && (start % 4 !== 0 || size % 4 !== 0))
      throw file.error(path, `the base and the size of ${name} must be multiples of 4`);
    if (total > MOST_MEMORY)
      throw file.error([...path, 'size'], `the memories have more than ${byteSize(MOST_MEMORY)}, which is the limit`);
    const other = regions.slice(0, index).find((each) => start < each.end && each.start < end);
    if (other)
      throw file.error(
        [...(path[1] === -1 ? other.path : path), 'base'],
        `${described(region)} overlaps ${described(other)}`,
      );
  }
  const start = startOf(board);
  if (!regions.slice(0, board.memories.length).some((each) => start >= each.start && start < each.end)) {
    throw file.error(['start'], `programs start at ${hex(start)}, where there is no memory; set "start"`);
  }
}

function checkConnections(board: Board, file: Extending<BoardFile>, pathOf: PathOf): void {
  const { devices, memories } = board;
  const controller = devices.find(({ model }) => model === 'plic');
  const lines = controller ? (controller.options?.sources ?? 31) : board.picorv32Interrupts ? 31 : 0;
  for (const device of devices) {
    const { name, interrupt, options } = device;
    const last = (interrupt ?? 0) + (modelOf(device).interrupts ?? 1) - 1;
    if (interrupt !== undefined && last > lines) {
      const reason = lines === 0 ? 'the board has no plic' : `the interrupt controller has only ${lines}`;
      throw file.error(
        [...pathOf('devices', device), 'interrupt'],
        `${name} needs interrupt line ${last}, but ${reason}`,
      );
    }
    if (options?.flash !== undefined && !memories.some((memory) => memory.name === options.flash)) {
      throw file.error(
        [...pathOf('devices', device), 'options', 'flash'],
        `there is no memory "${options.flash}" for ${name}`,
      );
    }
  }
  for (const list of ['leds', 'buttons'] as const) {
    const ports = devices.filter(
      ({ model }) => model === 'sifive-gpio' || (model === 'output-port' && list === 'leds'),
    );
    const pins = ports.flatMap(({ name, model, options }) =>
      Array.from({ length: model === 'output-port' ? (options?.bits ?? 8) : 32 }, (_, number) => `${name}.${number}`),
    );
    for (const part of board[list]?.filter(({ pin }) => !pins.includes(pin)) ?? []) {
      const example = nearestName(part.pin, pins) ?? pins.at(0);
      const advice = example
        ? `; a pin is a device and a number, such as "${example}"`
        : ', since no device has such pins';
      throw file.error([...pathOf(list, part), 'pin'], `there is no pin "${part.pin}"${advice}`);
    }
  }
}

function checkWindows({ devices }: Board, file: Extending<BoardFile>, pathOf: PathOf): void {
  for (const device of devices.filter(({ model }) => model === 'in-memory')) {
    const [path, { size }] = [pathOf('devices', device), modelOf(device)];
    if (Number(device.base) % 64 !== 0)
      throw file.error([...path, 'base'], `the base of ${device.name} must be a multiple of 64`);
    if (sizeOfDevice(device) !== size)
      throw file.error([...path, 'size'], `${device.name} takes ${byteSize(size)}, since its commands are addresses`);
  }
}

/** Refuses a price of the file's own that could never apply. */
function checkEnergy(board: Board, file: Extending<BoardFile>): void {
  const { energy } = file.own;
  for (const [list, noun] of [
    ['memories', 'memory'],
    ['devices', 'device'],
  ] as const) {
    const names = board[list].map(({ name }) => name);
    for (const [name, prices] of Object.entries(energy?.[list] ?? {})) {
      if (prices && !names.includes(name))
        throw file.error(
          ['energy', list, name],
          `there is no ${noun} "${name}"; there are ${names.join(', ') || 'none'}`,
        );
    }
  }
  for (const device of board.devices) {
    const events = ['read', 'write', 'standby', ...(modelOf(device).operations ?? [])];
    const stray = Object.keys(energy?.devices?.[device.name] ?? {}).find((key) => !events.includes(key));
    if (stray !== undefined)
      throw file.error(
        ['energy', 'devices', device.name, stray],
        `${device.name} has no event "${stray}"; it has ${events.join(', ')}`,
      );
  }
}
