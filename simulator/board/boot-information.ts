/** What QEMU's virt machine keeps in its ROM for the first stage of firmware. */

import { bytesOf } from '../support/bytes';

/** "OSBI", and the version of the structure. */
const [DYNAMIC_MAGIC, DYNAMIC_VERSION] = [0x4942534f, 2];
const SUPERVISOR_MODE = 1;

/** Where `fw_dynamic_info` lies in the ROM. */
export const DYNAMIC_OFFSET = 0x28;

/** OpenSBI's `fw_dynamic_info`, with no options, and hart 0 to boot on. */
export function dynamicInfoOf(nextStage: number, xlen: number): Uint8Array {
  const fields = [DYNAMIC_MAGIC, DYNAMIC_VERSION, nextStage, SUPERVISOR_MODE, 0, 0];
  return Buffer.concat(fields.map((field) => bytesOf(field, xlen / 8)));
}

/** The `DYNAMIC_OFFSET` bytes at the start of the ROM: code that sets `a0` to `a2` and jumps, and the two addresses that it loads. */
export function resetVectorOf(entry: number, deviceTree: number, xlen: number): Uint8Array {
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
