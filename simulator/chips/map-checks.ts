/** Refuses a board whose memories and devices do not fit in one address map. */

import { byteSize, hex } from '../support/format';
import type { JsonPath } from '../support/validation';
import { type Board, startOf } from './board';
import type { BoardSource } from './board-source';
import { deviceLayoutOf } from './layout';

/** Each byte takes two of the 4 GiB that WebAssembly can have. */
const MOST_MEMORY = 2 ** 30;
const ADDRESS_SPACE = 2 ** 32;

interface Span {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** Absent if it is inherited. */
  readonly path: JsonPath | undefined;
  readonly isMemory: boolean;
}

const described = ({ name, start, end }: Span): string => `${name} (${hex(start)} to ${hex(end - 1)})`;

export function checkMap(board: Board, source: BoardSource): void {
  if (board.memories.length === 0)
    throw source.error(['memories'], 'a board needs "memories", or another board that it "extends"');
  checkAliases(board, source);
  const spans = spansOf(board, source);
  let total = 0;
  for (const [index, span] of spans.entries()) {
    const { name, path = [], start, end, isMemory } = span;
    total += isMemory ? end - start : 0;
    if (!(end > start)) throw source.error([...path, 'size'], `${name} has no size`);
    if (end > ADDRESS_SPACE) throw source.error([...path, 'size'], `${name} reaches past 0xffffffff`);
    if (isMemory && (start % 4 !== 0 || end % 4 !== 0))
      throw source.error(path, `the base and the size of ${name} must be multiples of 4`);
    if (total > MOST_MEMORY)
      throw source.error([...path, 'size'], `the memories have more than ${byteSize(MOST_MEMORY)}, which is the limit`);
    const clashes = (other: Span): boolean =>
      start < other.end && other.start < end && (other.isMemory || !source.letsDevicesHide);
    const other = spans.slice(0, index).find(clashes);
    if (other)
      throw source.error(
        [...(span.path ?? other.path ?? []), 'base'],
        `${described(span)} overlaps ${described(other)}`,
      );
  }
  const start = startOf(board);
  if (!spans.some((each) => each.isMemory && start >= each.start && start < each.end))
    throw source.error(['start'], `programs start at ${hex(start)}, where there is no memory; set "start"`);
  checkPlacesOfDevices(board, source);
}

/** The memories come first. */
function spansOf({ memories, devices }: Board, source: BoardSource): Span[] {
  const ofMemories = memories.map((entry) => {
    const [start, path] = [Number(entry.base), source.pathOf('memories', entry)];
    return { name: entry.name, start, end: start + Number(entry.size), path, isMemory: true };
  });
  const ofDevices = devices.flatMap((entry) => {
    const { base, size, aliases } = deviceLayoutOf(entry);
    const path = source.pathOf('devices', entry);
    return [0, ...aliases.map(({ offset }) => offset)].map((offset, index) => {
      const name = index === 0 ? entry.name : `an alias of ${entry.name}`;
      return { name, start: base + offset, end: base + offset + size, path, isMemory: false };
    });
  });
  return [...ofMemories, ...ofDevices];
}

function checkAliases({ memories }: Board, source: BoardSource): void {
  for (const entry of memories.filter(({ aliasOf }) => aliasOf !== undefined)) {
    const { name, aliasOf, size, image } = entry;
    const refuse = (key: string, reason: string): Error => source.errorAt('memories', entry, [key], reason);
    const originals = memories.filter((each) => each.aliasOf === undefined);
    const original = originals.find((each) => each.name === aliasOf);
    const names = originals.map((each) => each.name).join(', ') || 'none';
    if (!original) throw refuse('aliasOf', `there is no memory "${aliasOf}" with bytes of its own; there are ${names}`);
    if (Number(size) !== Number(original.size))
      throw refuse('size', `${name} is an alias, so it has the ${byteSize(Number(original.size))} of ${aliasOf}`);
    if (image !== undefined) throw refuse('image', `${name} is an alias; give the image to ${aliasOf}`);
  }
}

function checkPlacesOfDevices({ devices }: Board, source: BoardSource): void {
  for (const entry of devices) {
    const { name, base, size, model } = deviceLayoutOf(entry);
    if (base % (model.alignment ?? 1) !== 0)
      throw source.errorAt('devices', entry, ['base'], `the base of ${name} must be a multiple of ${model.alignment}`);
    if (model.sizeIsFixed && size !== model.size)
      throw source.errorAt(
        'devices',
        entry,
        ['size'],
        `${name} takes ${byteSize(model.size)}, since ${model.sizeIsFixed}`,
      );
  }
}
