/** The slots of QEMU's virt machine for virtio devices, all empty (Virtio specification, "Virtio Over MMIO"). */

import { defineDevice } from '../../board/device-model';
import { byteOfWords, fixedWindow } from './fixed-window';

const SLOTS = 8;
const STRIDE = 0x1000;
const SLOT_BYTES = 0x200;
/** MagicValue ("virt"), Version (legacy), DeviceID (none) and VendorID ("QEMU"). */
const IDENTITY = [0x74726976, 1, 0, 0x554d4551];

export const VIRTIO_SLOTS = defineDevice({
  description: 'Empty virtio slots',
  size: (SLOTS - 1) * STRIDE + SLOT_BYTES,
  options: {},
  create: () => ({
    registers: [],
    states: [],
    window: fixedWindow({
      byteAt: (offset) => byteOfWords(IDENTITY, offset % STRIDE),
      refusal(offset, isStore) {
        if (offset % STRIDE >= SLOT_BYTES) return 'it lies between two slots';
        return isStore && offset % STRIDE < 4 * IDENTITY.length ? 'the identity of a slot is read-only' : undefined;
      },
    }),
  }),
});
