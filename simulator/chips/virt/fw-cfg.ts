/** QEMU's firmware configuration device (docs/specs/fw_cfg), with no files and no DMA. */

import type { DeviceWindow } from '../../board/device';
import { defineDevice } from '../../board/device-model';
import { fixedWindow } from './fixed-window';

const SELECTOR = 8;
const DMA = 0x10;
const Item = { signature: 0, features: 1, harts: 5 } as const;
/** The traditional interface, and not DMA. */
const FEATURES = 1;

export const FW_CFG = defineDevice({
  description: 'Firmware configuration',
  size: 0x18,
  options: {},
  create({ harts }) {
    /** Any other item reads as zeros, which for the directory of files means that there are none. */
    const items: Readonly<Record<number, readonly number[]>> = {
      [Item.signature]: [...Buffer.from('QEMU')],
      [Item.features]: [FEATURES],
      [Item.harts]: [harts.length],
    };
    const state = { item: Item.signature as number, position: 0 };
    const ahead = fixedWindow({
      byteAt: (offset) => (offset < SELECTOR ? (items[state.item]?.[state.position + offset] ?? 0) : 0),
      refusal: (offset, isStore) => (isStore && offset >= DMA ? 'its DMA interface is not modelled' : undefined),
    });
    const window: DeviceWindow = {
      ...ahead,
      read(offset, size) {
        if (offset >= SELECTOR) return 0;
        const value = ahead.read(0, size);
        state.position += size;
        return value;
      },
      write(offset, _size, value) {
        // The selector is big-endian.
        if (offset === SELECTOR)
          Object.assign(state, { item: ((value & 0xff) << 8) | ((value >> 8) & 0xff), position: 0 });
      },
    };
    return { registers: [], states: [state], window };
  },
});
