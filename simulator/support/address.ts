/**
 * Addresses are numbers, also those of RV64, so that no hot path needs a BigInt. One whose bits above 47 are all equal is
 * kept as its low 48 bits, which keeps order, distances and the low word. No other can be mapped. Such a wild one gets a
 * number above all those, which stands for it until half a million other upper words have been seen.
 */

const WORD = 2 ** 32;
const UPPER_HALF = 2 ** 47;
const SPAN = 2 ** 48;
const FIRST_WILD = 2 ** 49;
const MOST_WILD = 2 ** 19;

const wildWords: number[] = [];
const wildIndices = new Map<number, number>();
let nextWild = 0;

/** The words may be signed. */
export function addressOfWords(low: number, high: number): number {
  const upper = high | 0;
  if (upper === (upper << 16) >> 16) return (upper & 0xffff) * WORD + (low >>> 0);
  let index = wildIndices.get(upper);
  if (index === undefined) {
    index = nextWild;
    nextWild = (nextWild + 1) % MOST_WILD;
    wildIndices.delete(wildWords[index]);
    wildIndices.set(upper, index);
    wildWords[index] = upper;
  }
  return FIRST_WILD + index * WORD + (low >>> 0);
}

/** Signed. */
export function highWordOf(address: number): number {
  if (address >= FIRST_WILD) return wildWords[Math.floor((address - FIRST_WILD) / WORD)] ?? 0;
  return (Math.floor(address / WORD) << 16) >> 16;
}

/** Of the low 64 bits. */
export function addressOfBits(bits: bigint): number {
  if (bits >= 0n && bits < UPPER_HALF) return Number(bits);
  return addressOfWords(Number(BigInt.asIntN(32, bits)), Number(BigInt.asIntN(32, bits >> 32n)));
}

/** Unsigned. A negative number is taken for its two's complement. */
export function bitsOfAddress(address: number): bigint {
  if (address >= 0 && address < UPPER_HALF) return BigInt(address);
  return BigInt.asUintN(64, (BigInt(highWordOf(address)) << 32n) | BigInt(address >>> 0));
}

/** For the sum of an address and a distance. */
export function wrapAddress(sum: number, xlen: number): number {
  if (xlen === 32) return sum >>> 0;
  if (sum < 0) return sum + SPAN;
  return sum >= SPAN && sum < FIRST_WILD ? sum - SPAN : sum;
}

/** Whether it stands for a value that is not equal to it. */
export function isFolded(address: number): boolean {
  return address >= UPPER_HALF;
}
