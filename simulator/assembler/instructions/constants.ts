/** The instructions with which GNU as loads a constant on RV64. */

import { lowerPart, upperPart } from './encoder';

/** They load `value` into `rd`, in the notation of a pseudo-instruction's expansion. */
export function constantExpansion(value: bigint, isToZero: boolean): string[] {
  const lower = lowerPart(value);
  const upper = BigInt.asIntN(64, value - BigInt(lower));
  if (value === BigInt.asIntN(32, value)) {
    if (upper === 0n) return [`addiw rd, zero, ${lower}`];
    return [`lui rd, ${upperPart(value)}`, ...(lower !== 0 || isToZero ? [`addiw rd, rd, ${lower}`] : [])];
  }
  let shift = 12n;
  while (((upper >> shift) & 1n) === 0n) shift++;
  const rest = lower === 0 ? [] : [`addi rd, rd, ${lower}`];
  return [...constantExpansion(upper >> shift, isToZero), `slli rd, rd, ${shift}`, ...rest];
}
