/** The ROM of QEMU's virt machine, which holds what a hart starts with. Firmware can read it, but not run it. */

import { defineDevice } from '../../board/device-model';
import { bytesOf } from '../../support/bytes';
import { fixedWindow } from './fixed-window';

/** Where `fw_dynamic_info` lies in the ROM. */
const DYNAMIC_OFFSET = 0x28;

export const BOOT_ROM = defineDevice({
  description: 'Boot ROM',
  size: 0x100,
  options: {},
  create() {
    const contents = { bytes: [] as readonly number[] };
    const window = fixedWindow({
      byteAt: (offset) => contents.bytes[offset] ?? 0,
      refusal: (_, isStore) => (isStore ? 'it is read-only' : undefined),
    });
    const poke = (offset: number, byte: number): void => {
      contents.bytes = Object.assign([...contents.bytes], { [offset]: byte });
    };
    return {
      registers: [],
      states: [],
      retained: [contents],
      window: { ...window, poke },
      holdBootInformation({ entry, deviceTree, nextStage, xlen }) {
        contents.bytes = [...resetVectorOf(entry, deviceTree, xlen), ...nextStage];
        return DYNAMIC_OFFSET;
      },
    };
  },
});

/** The `DYNAMIC_OFFSET` bytes at the start of the ROM: code that sets `a0` to `a2` and jumps, and the two addresses that it loads. */
function resetVectorOf(entry: number, deviceTree: number, xlen: number): Uint8Array {
  const width = (xlen === 64 ? 3 : 2) << 12;
  const code = [
    0x00000297, // auipc t0, 0
    0x02828613, // addi a2, t0, DYNAMIC_OFFSET
    0xf1402573, // csrr a0, mhartid
    0x02028583 | width, // lw or ld a1, 32(t0)
    0x01828283 | width, // lw or ld t0, 24(t0)
    0x00028067, // jr t0
  ];
  return Buffer.concat([...code.map((word) => bytesOf(word, 4)), bytesOf(entry, 8), bytesOf(deviceTree, 8)]);
}
