/** One control and status register. */

import { addressOfBits, bitsOfAddress } from '../support/address';

/**
 * Values are unsigned. A register without `write` ignores writes, unless its number makes it read-only. On RV64 the number
 * is an address as `support/address` has it, unless the register has a high word of its own; then it is the low word.
 */
export interface Csr {
  readonly number: number;
  readonly name: string;
  /** For instructions, whatever its number. */
  readonly isReadOnly?: boolean;
  /** Whether the hart may use it now, if more than its number decides that. */
  isEnabled?(): boolean;
  read(): number;
  write?(value: number, isByInstruction: boolean): void;
  /** All 64 bits. */
  readonly wide?: { read(): bigint; write?(value: bigint, isByInstruction: boolean): void } | undefined;
}

export function fixed(number: number, name: string, value = 0): Csr {
  return { number, name, read: () => value };
}

export function joinWords(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

export const lowWord = (value: bigint): number => Number(BigInt.asUintN(32, value));
export const highWord = (value: bigint): number => lowWord(value >> 32n);

export function readCsr(csr: Csr, xlen: number): bigint {
  return xlen === 64 && csr.wide ? csr.wide.read() : bitsOfAddress(csr.read());
}

export function writeCsr(csr: Csr, xlen: number, value: bigint, isByInstruction: boolean): void {
  if (xlen === 32) csr.write?.(lowWord(value), isByInstruction);
  else if (csr.wide?.write) csr.wide.write(value, isByInstruction);
  else csr.write?.(csr.wide ? lowWord(value) : addressOfBits(value), isByInstruction);
}
