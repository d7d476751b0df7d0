/** Little-endian integers of any size. */

export function integerOf(bytes: Uint8Array): bigint {
  return bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
}

/** The low `size` bytes of a value, in two's complement. */
export function bytesOf(value: bigint | number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Number((BigInt(value) >> BigInt(8 * index)) & 255n));
}
