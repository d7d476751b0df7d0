/** How the values of registers and fields are written and read. */

import type { Field, NamedValue } from '../../simulator/board/device';
import { bitsIn } from '../../simulator/board/registers';
import { hex } from '../../simulator/support/format';

export function fieldIn(value: number, { low, width }: Field): number {
  return bitsIn(value, low + width - 1, low) >>> 0;
}

export function formatBits(value: number, width: number): string {
  return width < 4 ? String(value) : hex(value, Math.ceil(width / 4));
}

export function meaningOf(value: number, { values }: Field): NamedValue | undefined {
  return values?.find((named) => ((value ^ named.value) & named.mask) === 0);
}

export function bitRange({ low, width }: Field): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
}

/** Decimal, `0x` or `0b`, with `_` between digits. Absent if it is none of them, or does not fit. */
export function parseBits(text: string, width: number): number | undefined {
  const digits = text.trim().replaceAll('_', '');
  const value = /^(0x[\da-f]+|0b[01]+|\d+)$/i.test(digits) ? Number(digits) : Infinity;
  return value < 2 ** width ? value : undefined;
}
