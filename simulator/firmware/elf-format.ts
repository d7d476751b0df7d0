/** What the reader and the writer of ELF files have in common. */

export const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
export const SHT_RISCV_ATTRIBUTES = 0x70000003;

/** In bytes, by XLEN. */
export const SIZES = {
  32: { address: 4, header: 52, segment: 32, section: 40, symbol: 16, compression: 12 },
  64: { address: 8, header: 64, segment: 56, section: 64, symbol: 24, compression: 24 },
} as const;
