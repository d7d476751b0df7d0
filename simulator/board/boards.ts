/** The built-in boards. A board is memories, devices, a clock and a default core. */

import { InputError } from '../support/errors';
import classroom from './classroom.board.json';
import type { Device, Wiring } from './device';
import { createClint } from './devices/clint';
import { createTestFinisher } from './devices/test-finisher';
import { createUart16550 } from './devices/uart16550';
import virt from './virt.board.json';

export const DEVICE_MODELS = {
  clint: createClint,
  'test-finisher': createTestFinisher,
  uart16550: createUart16550,
} satisfies Record<string, (wiring: Wiring) => Device>;

/** Addresses and sizes are strings, since JSON has no hexadecimal numbers. */
export interface Board {
  readonly name: string;
  readonly description: string;
  readonly core: string;
  readonly clockHz: number;
  readonly timebaseHz: number;
  readonly memories: readonly { readonly name: string; readonly base: string; readonly size: string }[];
  readonly devices: readonly {
    readonly name: string;
    readonly model: keyof typeof DEVICE_MODELS;
    readonly base: string;
  }[];
}

export const BOARDS = [virt, classroom] as readonly Board[];

export function findBoard(name: string): Board {
  const board = BOARDS.find((candidate) => candidate.name === name);
  if (board) return board;
  throw new InputError(`there is no board "${name}". The boards are ${BOARDS.map((each) => each.name).join(', ')}.`);
}

/** The first board whose memories hold all of `addresses`, or else the first board. */
export function boardFor(addresses: readonly number[]): Board {
  const holds = ({ memories }: Board, address: number): boolean =>
    memories.some(({ base, size }) => address >= Number(base) && address - Number(base) < Number(size));
  return BOARDS.find((board) => addresses.every((address) => holds(board, address))) ?? BOARDS[0];
}
