/** QEMU's virt machine. */

import type { Chip } from '../chip';
import { BLANK_FLASH } from './blank-flash';
import { BOOT_ROM } from './boot-rom';
import { FW_CFG } from './fw-cfg';
import { GOLDFISH_RTC } from './goldfish-rtc';
import { PCI_HOST } from './pci-host';
import { TEST_FINISHER } from './test-finisher';
import virt from './virt.board.json';
import { VIRTIO_SLOTS } from './virtio-slots';

export const VIRT: Chip = {
  boards: [virt],
  devices: {
    'test-finisher': TEST_FINISHER,
    'boot-rom': BOOT_ROM,
    'goldfish-rtc': GOLDFISH_RTC,
    'virtio-slots': VIRTIO_SLOTS,
    'fw-cfg': FW_CFG,
    'blank-flash': BLANK_FLASH,
    'pci-host': PCI_HOST,
  },
};
