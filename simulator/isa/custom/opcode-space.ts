/** The encodings that the specification leaves to custom instructions ("RV32/64G Instruction Set Listings"). */

import type { Encoding } from '../encoding';
import { intersect, type Pattern } from '../pattern';

export const CUSTOM_OPCODES = [0x0b, 0x2b, 0x5b, 0x7b];
const OPCODE = 0x7f;
export const R_TYPE = 0xfe00707f | 0;

export interface FreeEncoding {
  readonly opcode: number;
  readonly funct3: number;
  readonly funct7: number;
}

/** Of the 16-bit words, only the shifts by 32 or more are, and those only on RV32. */
export function isInCustomSpace({ size, mask, value }: Encoding): boolean {
  if (size === 4) return (mask & OPCODE) === OPCODE && CUSTOM_OPCODES.includes(value & OPCODE);
  const has = (bits: number, wanted: number): boolean => (mask & bits) === bits && (value & bits) === wanted;
  return has(0xf003, 0x1002) || has(0xf803, 0x9001);
}

/** The first that none of `taken` has a word of. An instruction with an immediate needs every `funct7`. */
export function freeEncoding(taken: readonly Pattern[], hasImmediate: boolean): FreeEncoding | undefined {
  for (const opcode of CUSTOM_OPCODES) {
    for (let funct3 = 0; funct3 < 8; funct3++) {
      for (let funct7 = 0; funct7 < (hasImmediate ? 1 : 128); funct7++) {
        const pattern = { mask: hasImmediate ? 0x707f : R_TYPE, value: (funct7 << 25) | (funct3 << 12) | opcode };
        if (!taken.some((encoding) => intersect(encoding, pattern))) return { opcode, funct3, funct7 };
      }
    }
  }
  return undefined;
}
