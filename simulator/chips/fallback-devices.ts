/** Leaves out the fallback devices of a board where something else needs their place. */

import type { Board, DeviceEntry } from './board';
import { deviceLayoutOf } from './layout';
import { lastInterruptLineOf } from './wiring-checks';

/** A fallback stays if no memory, device or peripheral has any of its addresses, and the interrupt controller has its line free. */
export function withoutDisplaced(board: Board): Board {
  const fixed = board.devices.filter(({ fallback }) => !fallback);
  if (fixed.length === board.devices.length) return board;
  const others = fixed.map(deviceLayoutOf);
  const taken = [
    ...board.memories.map(({ base, size }) => ({ base: Number(base), size: Number(size) })),
    ...others.flatMap(({ base, size, aliases }) =>
      [{ offset: 0 }, ...aliases].map(({ offset }) => ({ base: base + offset, size })),
    ),
    ...(board.peripherals ?? []),
  ];
  const lastLine = lastInterruptLineOf(board, others);
  const isFree = (line: number): boolean =>
    line <= lastLine &&
    !others.some(({ interrupt: first = Infinity, model }) => line >= first && line < first + (model.interrupts ?? 1));
  const stays = (entry: DeviceEntry): boolean => {
    const { base, size, interrupt } = deviceLayoutOf(entry);
    const hasRoom = !taken.some((other) => base < other.base + other.size && other.base < base + size);
    return hasRoom && (interrupt === undefined || isFree(interrupt));
  };
  return { ...board, devices: board.devices.filter((entry) => !entry.fallback || stays(entry)) };
}
