/** Leaves out the fallback devices of a board where something else needs their place. */

import { type Board, type DeviceEntry, modelOf, sizeOfDevice } from '../board/board';

/** A fallback stays if no memory, device or peripheral has any of its addresses, and the interrupt controller has its line free. */
export function withoutDisplaced(board: Board): Board {
  const others = board.devices.filter(({ fallback }) => !fallback);
  const taken = [
    ...board.memories.map(({ base, size }) => ({ base: Number(base), size: Number(size) })),
    ...others.map((device) => ({ base: Number(device.base), size: sizeOfDevice(device) })),
    ...(board.peripherals ?? []),
  ];
  const hasRoom = (device: DeviceEntry): boolean => {
    const [start, end] = [Number(device.base), Number(device.base) + sizeOfDevice(device)];
    return !taken.some(({ base, size }) => start < base + size && base < end);
  };
  const isFree = (line: number): boolean =>
    others.some(({ model, options }) => model === 'plic' && line <= (options?.sources ?? 31)) &&
    !others.some((other) => {
      const first = other.interrupt ?? Infinity;
      return line >= first && line < first + (modelOf(other).interrupts ?? 1);
    });
  const stays = (device: DeviceEntry): boolean =>
    !device.fallback || (hasRoom(device) && (device.interrupt === undefined || isFree(device.interrupt)));
  return { ...board, devices: board.devices.filter(stays) };
}
