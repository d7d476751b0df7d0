/** The parallel flash of QEMU's virt machine when it is given no image: it reads as zero. Its commands are not modelled. */

import { defineDevice } from '../../board/device-model';
import { fixedWindow } from './fixed-window';

export const BLANK_FLASH = defineDevice({
  description: 'Flash with no contents',
  size: 0x4000000,
  options: {},
  create: () => ({
    registers: [],
    states: [],
    window: fixedWindow({
      byteAt: () => 0,
      refusal: (_, isStore) => (isStore ? 'it is flash, and the commands that program it are not modelled' : undefined),
    }),
  }),
});
