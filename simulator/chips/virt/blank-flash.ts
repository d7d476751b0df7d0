/** The parallel flash of QEMU's virt machine when it is given no image: it reads as zero. Its commands are not modelled. */

import type { DeviceModel } from '../../board/device';
import { fixedWindow } from './fixed-window';

export const BLANK_FLASH: DeviceModel = {
  description: 'Flash with no contents',
  size: 0x4000000,
  create: () => ({
    registers: [],
    states: [],
    window: fixedWindow({
      byteAt: () => 0,
      refusal: (_, isStore) => (isStore ? 'it is flash, and the commands that program it are not modelled' : undefined),
    }),
  }),
};
