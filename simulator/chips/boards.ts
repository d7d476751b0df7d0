/** The built-in boards, and those of `*.board.json` files. */

import schema from '../../schemas/board.schema.json';
import { type Board, sizeOfDevice, startOf } from '../board/board';
import { InputError } from '../support/errors';
import { isFileName, readExtending } from '../support/extending';
import type { Schema } from '../support/schema';
import { type BoardFile, boardFrom } from './board-file';
import classroom from './classroom/classroom.board.json';
import hifive1 from './fe310/hifive1.board.json';
import hifive1RevB from './fe310/hifive1-revb.board.json';
import picosoc from './picosoc/picosoc.board.json';
import virt from './virt/virt.board.json';

export type { Board } from '../board/board';

export const BOARDS = [virt, hifive1, hifive1RevB, picosoc, classroom] as readonly Board[];

/** By its name, or by the path of its file. One that has been found is itself. */
export function findBoard(name: string | Board, depth = 0): Board {
  if (typeof name !== 'string') return name;
  if (isFileName(name)) return boardFrom(readExtending<BoardFile>(name, schema as Schema, depth, findBoard));
  const board = BOARDS.find((candidate) => candidate.name === name);
  if (board) return board;
  const names = BOARDS.map((each) => each.name).join(', ');
  throw new InputError(`there is no board "${name}". The boards are ${names}, or give a .board.json file.`);
}

/** The board that a program with these load addresses was linked for, or else the first. */
export function boardFor(addresses: readonly number[]): Board {
  const holds = ({ memories }: Board, address: number): boolean =>
    memories.some(({ base, size }) => address >= Number(base) && address - Number(base) < Number(size));
  const fitting = BOARDS.filter((board) => addresses.every((address) => holds(board, address)));
  // A program at a linker's default address lies in PicoSoC's RAM by chance.
  const isLikely = ({ name }: Board): boolean =>
    name !== 'picosoc' || addresses.includes(0) || addresses.some((each) => each >= 2 ** 20);
  return fitting.find((board) => addresses.includes(startOf(board))) ?? fitting.find(isLikely) ?? BOARDS[0];
}

/** For an address at which `board` has nothing: a sentence on a built-in board that has something there. */
export function suggestBoard(board: Board, address: number): string {
  for (const other of BOARDS.filter(({ name }) => name !== board.name && name !== 'classroom')) {
    // An address in a debug module, which starts at 0, is far more likely a null pointer.
    const device = other.devices.find(
      (each) =>
        each.model !== 'debug-module' &&
        !each.fallback &&
        address >= Number(each.base) &&
        address - Number(each.base) < sizeOfDevice(each),
    );
    if (device) return `. It is ${device.name} on "${other.name}": try --board ${other.name}`;
  }
  return '';
}
