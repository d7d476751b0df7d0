/** Finds where in memory a symbol's address lies, for a report that is made after the accesses. */

import type { Machine } from '../machine/machine';

/** An address at which there is memory stands for itself. Any other goes by the first hart that maps it now. */
export function physicalOf({ system }: Machine, address: number): number {
  if (system.bus.memoryAt(address, 1)) return address;
  for (const { hart, engine } of system.processors) {
    const physical = hart.satp.isPaged ? engine.space.physicalOf(address, true) : undefined;
    if (physical !== undefined) return physical;
  }
  return address;
}
