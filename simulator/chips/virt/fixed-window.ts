/** The window of a device that firmware can identify by reading it, and that does nothing else. */

import type { DeviceWindow } from '../../board/device';
import { integerOf } from '../../support/bytes';

export interface FixedContents {
  byteAt(offset: number): number;
  /** Why an access faults, if it does. Any other store has no effect. */
  refusal?(offset: number, isStore: boolean): string | undefined;
}

export function fixedWindow({ byteAt, refusal }: FixedContents): DeviceWindow {
  return {
    judge(offset, _size, stored) {
      const reason = refusal?.(offset, stored !== undefined);
      return reason === undefined ? {} : { refusal: reason };
    },
    read: (offset, size) => Number(integerOf(Uint8Array.from({ length: size }, (_, index) => byteAt(offset + index)))),
    write() {},
    peek: byteAt,
    poke() {},
  };
}

/** Of little-endian words. It is 0 past the last. */
export function byteOfWords(words: readonly number[], offset: number): number {
  return ((words.at(offset >> 2) ?? 0) >>> (8 * (offset & 3))) & 0xff;
}
