/** Makes a board of a `*.board.json` file and the board that it extends. */

import { realpathSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { pinnedField } from '../board/svd/named-registers';
import { readSvd } from '../board/svd/read';
import { findCore } from '../cores/core-file';
import { markedChecked } from '../support/checked-objects';
import { energyOf } from '../support/energy-prices';
import { fileError, InputError } from '../support/errors';
import { type Extending, resolveName } from '../support/extending';
import { readInputFile } from '../support/files';
import { type Board, bytesOfSize, type MemoryEntry } from './board';
import { BoardSource, LISTS, type List } from './board-source';
import { withoutDisplaced } from './fallback-devices';
import { modelOf } from './layout';
import { checkMap } from './map-checks';
import { checkInterrupts, checkOptions, checkWiring, lastInterruptLineOf } from './wiring-checks';

export interface BoardFile extends Board {
  readonly svd?: string;
  /** The names of what it leaves out of the board that it extends. */
  readonly without?: readonly string[];
}

/** What an entry must have, from its file or by inheritance. */
export const NEEDED: Readonly<Record<List, readonly string[]>> = {
  memories: ['base', 'size'],
  devices: ['model', 'base'],
  parts: ['model', 'pins'],
  leds: ['pin'],
  buttons: ['pin'],
};

export function boardFrom(file: Extending<BoardFile>): Board {
  const { own, base, name } = file;
  const inherited = LISTS.flatMap((list) => base?.[list]?.map((each) => each.name) ?? []);
  const stray = own.without?.findIndex((each) => !inherited.includes(each)) ?? -1;
  if (stray >= 0) throw file.error(['without', stray], `the board that this extends has no "${own.without?.[stray]}"`);
  const lists = Object.fromEntries(LISTS.map((list) => [list, joined(file, list)])) as unknown as Pick<Board, List>;
  const whole: Board = {
    ...{ description: '', clockHz: 100e6, timebaseHz: 10e6, ...base, ...own, ...lists, name },
    core: own.core === undefined ? (base?.core ?? 'ideal') : resolveName(file.resolve('.'), own.core),
    peripherals:
      own.svd === undefined ? base?.peripherals : file.at(['svd'], () => readSvd(file.resolve(own.svd as string))),
    pinned: { ...base?.pinned, ...own.pinned },
    clocks: { ...base?.clocks, ...own.clocks },
    energy: energyOf(file),
  };
  const source = new BoardSource(file.error, own);
  checkOptions(whole, source);
  const board = withoutDisplaced(whole);
  file.at(['core'], () => findCore(board.core));
  checkMap(board, source);
  checkInterrupts(board, lastInterruptLineOf(board), source);
  checkWiring(board, source);
  checkEnergy(board, file);
  for (const key of Object.keys(own.pinned ?? {})) file.at(['pinned', key], () => pinnedField(board, key));
  const memories = board.memories.map((memory) => withImage(memory, file));
  return markedChecked({ ...board, memories, warnings: [...new Set([...(base?.warnings ?? []), ...source.warnings])] });
}

/** An entry with the name of an inherited one changes that one. Sizes become strings that `Number` reads. */
function joined(file: Extending<BoardFile>, list: List): object[] {
  const { own, base } = file;
  const entries = new Map<string, Record<string, unknown>>(
    base?.[list]?.filter(({ name }) => !own.without?.includes(name)).map((each) => [each.name, each]),
  );
  const names = own[list]?.map(({ name }) => name) ?? [];
  for (const [index, given] of (own[list] ?? []).entries()) {
    if (names.indexOf(given.name) < index)
      throw file.error([list, index, 'name'], `there is another "${given.name}" above`);
    const entry: Record<string, unknown> = { ...entries.get(given.name), ...given };
    const missing = NEEDED[list].find((key) => entry[key] === undefined && !(key === 'size' && entry.aliasOf));
    if (missing) throw file.error([list, index], `"${missing}" is missing here`);
    if (/[KMG]/i.test(String(entry.size ?? ''))) entry.size = String(bytesOfSize(entry.size));
    entries.set(given.name, entry);
  }
  // An alias follows the size of its original, also when only that is changed here.
  const givesSize = (name: unknown): boolean => own.memories?.some((each) => each.name === name && each.size) ?? false;
  return Array.from(entries.values(), (entry) =>
    entry.aliasOf && !givesSize(entry.name) ? { ...entry, size: entries.get(String(entry.aliasOf))?.size } : entry,
  );
}

/** A board file comes with a workspace, and so may not hand firmware just any file of the host. */
function withImage(memory: MemoryEntry, file: Extending<BoardFile>): MemoryEntry {
  const own = file.own.memories ?? [];
  const index = own.findIndex(({ name }) => name === memory.name);
  const size = Number(memory.size);
  const { image } = own[index] ?? {};
  if (image === undefined) {
    if ((memory.contents?.length ?? 0) <= size) return memory;
    throw file.error(['memories', index, 'size'], `the image that ${memory.name} inherits does not fit in this size`);
  }
  return file.at(['memories', index, 'image'], () => {
    const path = file.resolve(image);
    const way = relative(realPathOf(file.resolve('.')), realPathOf(path));
    if (/^\.\.([\\/]|$)/.test(way) || isAbsolute(way))
      throw new InputError('an image has to lie in or below the folder of its board file');
    return { ...memory, contents: readInputFile(path, size) };
  });
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    throw fileError(error, 'read', path);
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
