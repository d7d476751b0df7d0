/** Settles the sizes of a section's branches and padding, which depend on one another. */

import { Branch } from '../instructions/branch';
import { Fault, type Problems } from '../problems';
import type { Section, Stretch } from '../section';

/** After this many passes branches only grow, so that two cannot undo each other for ever. */
const FREE_PASSES = 20;
const MOST_PASSES = 200;

/** It goes as GNU as does, since a section can have more than one consistent layout and the bytes have to agree. */
export function relax(section: Section): void {
  const { stretches, shifts } = section;
  // At first a label further on counts only from the stretch before it.
  for (const [rank, { offset }] of stretches.entries()) shifts[rank + 1] = -offset;
  for (let pass = 0, hasMoved = true; hasMoved && pass < MOST_PASSES; pass++) {
    hasMoved = false;
    for (let rank = 0; rank < stretches.length; rank++) {
      const placed = stretches[rank];
      const least = pass > FREE_PASSES && placed.stretch instanceof Branch ? placed.size : 0;
      placed.size = Math.max(least, tentativeSize(placed.stretch, placed.offset + shifts[rank]));
      hasMoved ||= shifts[rank + 1] !== shifts[rank] + placed.size;
      shifts[rank + 1] = shifts[rank] + placed.size;
    }
  }
}

/** A fault may pass once the others have settled. `fillStretches` reports those that stay. */
function tentativeSize(stretch: Stretch, start: number): number {
  try {
    return stretch.measure(start);
  } catch (error) {
    if (error instanceof Fault) return 0;
    throw error;
  }
}

/** Gives the stretches their bytes, once every address is final. */
export function fillStretches(section: Section, report: Problems['report']): void {
  for (const [rank, placed] of section.stretches.entries()) {
    const { stretch, size } = placed;
    const start = placed.offset + section.shifts[rank];
    try {
      const needed = stretch.measure(start);
      if (needed > size || (needed < size && !(stretch instanceof Branch))) {
        throw new Fault('the size of this depends on addresses that it moves, so it never settles', stretch.span);
      }
      placed.bytes = stretch.fill(size, section.address + start);
    } catch (error) {
      report(error);
    }
  }
}
