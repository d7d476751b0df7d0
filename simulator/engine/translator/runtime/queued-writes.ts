/**
 * Writes to a device register that translated code has only noted, with their times, since they change nothing that
 * the hart can see. They are made in their order before the host does anything else with the machine.
 */

import type { Clock } from '../../../board/clock';
import type { DeviceRegister } from '../../../board/device';
import type { LinearMemory } from '../../../support/linear-memory';

/** The queue starts with the bytes that its entries take. An entry has the cycles that were left of the burst. */
export const QueueField = { used: 0, left: 4, address: 8, value: 12 } as const;
export const QUEUED_WRITE_BYTES = 12;
export const MOST_QUEUED_BYTES = 256 * QUEUED_WRITE_BYTES;
export const WRITE_QUEUE_BYTES = 4 + MOST_QUEUED_BYTES;

export class QueuedWrites {
  readonly offset: number;
  /** The registers whose writes may be queued, by their addresses as signed words. */
  readonly registers = new Map<number, DeviceRegister>();
  private readonly words: Int32Array;

  constructor(linear: LinearMemory) {
    this.offset = linear.allocate(WRITE_QUEUE_BYTES);
    this.words = new Int32Array(linear.words.buffer, this.offset, WRITE_QUEUE_BYTES / 4);
  }

  get count(): number {
    return this.words[QueueField.used] / QUEUED_WRITE_BYTES;
  }

  /** `end` is the cycle at which the burst ends. The clock is left at the last write. */
  flush(clock: Clock, end: number): void {
    const { words } = this;
    const used = words[QueueField.used];
    if (used === 0) return;
    words[QueueField.used] = 0;
    let address = 0;
    let register: DeviceRegister | undefined;
    for (let at = 0; at < used; at += QUEUED_WRITE_BYTES) {
      if (!register || words[(at + QueueField.address) >> 2] !== address) {
        address = words[(at + QueueField.address) >> 2];
        register = this.registers.get(address);
      }
      clock.now = end - words[(at + QueueField.left) >> 2];
      register?.write?.(words[(at + QueueField.value) >> 2] >>> 0);
    }
  }
}
