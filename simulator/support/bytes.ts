/** Little-endian integers of any size. */

/** Shifting takes time that grows with the square of the size, so longer ones go by way of text. */
const LONGEST_SHIFTED = 32;

export function integerOf(bytes: Uint8Array): bigint {
  if (bytes.length > LONGEST_SHIFTED) return BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`);
  return bytes.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
}

/** The low `size` bytes of a value, in two's complement. */
export function bytesOf(value: bigint | number, size: number): Uint8Array {
  if (size <= LONGEST_SHIFTED)
    return Uint8Array.from({ length: size }, (_, index) => Number((BigInt(value) >> BigInt(8 * index)) & 255n));
  const digits = BigInt.asUintN(8 * size, BigInt(value)).toString(16);
  return Uint8Array.from(Buffer.from(digits.padStart(2 * size, '0'), 'hex').reverse());
}
