/** The configuration space (ECAM) of QEMU's generic PCI Express host, with nothing plugged in. */

import { defineDevice } from '../../board/device-model';
import { byteOfWords, fixedWindow } from './fixed-window';

const FUNCTION_BYTES = 0x1000;
const HEADER_BYTES = 0x100;
/** The header of the host bridge: its device and vendor, its class at word 2, and its subsystem at word 11. */
const BRIDGE = [0x00081b36, 0, 0x06000000, 0, 0, 0, 0, 0, 0, 0, 0, 0x11001af4];

export const PCI_HOST = defineDevice({
  description: 'PCI Express host with no devices',
  size: 0x10000000,
  options: {},
  create: () => ({
    registers: [],
    states: [],
    window: fixedWindow({
      byteAt: (offset) => (offset < HEADER_BYTES ? byteOfWords(BRIDGE, offset) : 0xff),
      refusal: (offset, isStore) =>
        isStore && offset >= FUNCTION_BYTES ? 'there is no PCI device there to configure' : undefined,
    }),
  }),
});
