/** The bits of a `float` or a `double`, alone or in a floating-point register. A width is 32 or 64. */

const BOX = 0xffffffffn;
const view = new DataView(new ArrayBuffer(8));

export function floatOfBits(bits: bigint, width: number): number {
  view.setBigUint64(0, bits, true);
  return width === 32 ? view.getFloat32(0, true) : view.getFloat64(0, true);
}

export function bitsOfFloat(number: number, width: number): bigint {
  if (width === 32) view.setFloat32(0, number, true);
  else view.setFloat64(0, number, true);
  return BigInt.asUintN(width, view.getBigUint64(0, true));
}

/** A single in a floating-point register has ones above it (unprivileged specification, "NaN Boxing of Narrower Values"). */
export function boxed(single: bigint): bigint {
  return (BOX << 32n) | BigInt.asUintN(32, single);
}

export function isBoxed(bits: bigint): boolean {
  return bits >> 32n === BOX;
}
