/** The ways in which a device or a part holds a memory of the board. */

import type { Bus } from './bus';
import type { ControlledMemory, ReachedMemory } from './device-model';

export function reachedMemory(bus: Bus, start: number, length: number): ReachedMemory | undefined {
  const memory = bus.memoryAt(start, length);
  if (!memory) return undefined;
  const { name, isReadOnly, waitStates } = memory;
  return {
    name,
    isReadOnly,
    waitStates,
    read: (address, size) => bus.bytesAt(address, size) as Uint8Array,
    write: (address, bytes) => bus.write(address, bytes),
    count: (access, words) => bus.onCount('memory', name, access, words),
  };
}

/** Outside the memory it reads as erased flash, and a write does nothing. */
export function controlledMemory(bus: Bus, name: unknown): ControlledMemory | undefined {
  const memory = bus.memories.find((each) => each.name === name);
  if (!memory) return undefined;
  const { base, size } = memory;
  return {
    base,
    size,
    read: (offset) => (offset >= 0 && offset < size ? (bus.byteAt(base + offset) as number) : 0xff),
    write(offset, bytes) {
      if (offset >= 0 && offset + bytes.length <= size) bus.write(base + offset, bytes);
    },
    setWaitStates: (waitStates) => bus.setWaitStates(memory, waitStates),
  };
}
