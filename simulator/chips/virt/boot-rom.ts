/** The ROM of QEMU's virt machine, which the loader fills with what a hart starts with. Firmware can read it, but not run it. */

import type { DeviceModel } from '../../board/device';
import { fixedWindow } from './fixed-window';

export const BOOT_ROM: DeviceModel = {
  description: 'Boot ROM',
  size: 0x100,
  create() {
    const state = { bytes: [] as readonly number[] };
    const window = fixedWindow({
      byteAt: (offset) => state.bytes[offset] ?? 0,
      refusal: (_, isStore) => (isStore ? 'it is read-only' : undefined),
    });
    const poke = (offset: number, byte: number): void => {
      state.bytes = Object.assign([...state.bytes], { [offset]: byte });
    };
    return { registers: [], states: [state], window: { ...window, poke } };
  },
};
