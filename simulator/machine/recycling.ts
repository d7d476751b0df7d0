/**
 * Lets a machine take over the linear memory of one that is done with. A machine on `virt` reserves about 270 MiB, which
 * V8 frees only in a full collection, and which Windows counts against its commit limit whether it is touched or not.
 */

import type { LinearMemory } from '../support/linear-memory';
import type { System } from './system';

/** Zeroing more than this would take longer than a new memory, and keep the pages resident. */
const MOST_WIPED = 32 * 2 ** 20;

/** Absent if that is not worth it, or if the system has not noted the pages that were stored to. It must not run again. */
export function wipedMemoryOf({
  bus,
  processors,
  hart: { linear },
  engine: { dirtyPages, shadow },
}: System): LinearMemory | undefined {
  if (!dirtyPages) return undefined;
  const pages = dirtyPages.take();
  const shadowRanges = bus.originals.map((memory) => ({
    start: memory.offset + shadow.distance,
    size: shadow.flaggedBelow(memory),
  }));
  if ([...pages.values(), ...shadowRanges.map(({ size }) => size)].reduce((sum, size) => sum + size, 0) > MOST_WIPED)
    return undefined;
  for (const [address, size] of pages) linear.zero((bus.bytesAt(address, size) as Uint8Array).byteOffset, size);
  for (const { start, size } of shadowRanges) linear.zero(start, size);
  const wiped = bus.originals.flatMap(({ offset, size }) =>
    [offset, offset + shadow.distance].map((start) => ({ start, size })),
  );
  const unused = processors.flatMap(({ engine }) => [
    ...(engine.translator?.workspace.unused ?? []),
    ...(engine.executors.threaded?.unused ?? []),
  ]);
  linear.startAgain([...wiped, ...unused]);
  return linear;
}
