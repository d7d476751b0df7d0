/** What each bit of a bus word does, given all the registers of an SVD file that lie in the word. */

import { maskOf } from '../registers';
import type { Rules, SvdRegister, WriteRule } from './model';

/** The new bits from the old and the written. */
const WRITES: Readonly<Record<WriteRule, (old: number, written: number) => number>> = {
  modify: (_, written) => written,
  oneToClear: (old, written) => old & ~written,
  oneToSet: (old, written) => old | written,
  oneToToggle: (old, written) => old ^ written,
  zeroToClear: (old, written) => old & written,
  zeroToSet: (old, written) => old | ~written,
  zeroToToggle: (old, written) => old ^ ~written,
  clear: () => 0,
  set: () => -1,
};

/** A register, and how many bits its start lies above that of the word. One that starts in the word before has fewer than 0. */
export interface Member {
  readonly register: SvdRegister;
  readonly shift: number;
}

/** A field, a register with no fields, or the reserved bits around a register's fields. Masks are of the word. */
interface Part {
  readonly rules: Rules;
  readonly mask: number;
  readonly registerMask: number;
  readonly reset: number;
  /** Of several parts with the same bit, the lowest rank says what the bit does. */
  readonly rank: number;
}

/** Moves bits from their place in a register to that in a word. */
export function shifted(bits: number, shift: number): number {
  return shift < 0 ? bits >>> -shift : bits << shift;
}

/**
 * Registers that overlap share their bits. A bit follows the narrowest register that can read it, so what is written to a
 * write-only register does not show in a read-only one at the same address.
 */
export class Word {
  reset = 0;
  /** The bits that take only one write after a reset. */
  once = 0;
  actsOnOne = 0;
  private readonly writes = new Map<WriteRule, number>();
  private readonly reads: { readonly registerMask: number; readonly mask: number; readonly sets: boolean }[] = [];

  constructor(members: readonly Member[]) {
    const parts = members.flatMap(partsOf).sort((a, b) => a.rank - b.rank);
    let readable = 0;
    let fixed = 0;
    for (const { rules, mask: all, registerMask, reset } of parts) {
      const mask = all & ~readable;
      if (rules.access === 'write-only' || mask === 0) continue;
      readable |= mask;
      this.reset |= reset & mask;
      if (rules.access === 'read-only') fixed |= mask;
      else this.takeWrites(mask, rules);
      if (rules.onRead === 'clear' || rules.onRead === 'set')
        this.reads.push({ registerMask, mask, sets: rules.onRead === 'set' });
    }
    // A write-only part can still act on a read-only one, as when it clears flags.
    for (const { rules, mask } of parts) {
      if (rules.access !== 'write-only' || (rules.onWrite ?? 'modify') === 'modify') continue;
      this.takeWrites(mask & fixed, rules);
      fixed &= ~mask;
    }
  }

  /** `lanes` are the bits that the access covers. A read of any byte of a register is a read of that register. */
  afterRead(old: number, lanes: number): number {
    let value = old;
    for (const { registerMask, mask, sets } of this.reads)
      if (lanes & registerMask) value = sets ? value | mask : value & ~mask;
    return value;
  }

  afterWrite(old: number, written: number, lanes: number): number {
    let value = old;
    for (const [rule, mask] of this.writes)
      value = (value & ~(mask & lanes)) | (WRITES[rule](old, written) & mask & lanes);
    return value;
  }

  private takeWrites(mask: number, { onWrite = 'modify', isWrittenOnce }: Rules): void {
    this.writes.set(onWrite, (this.writes.get(onWrite) ?? 0) | mask);
    if (isWrittenOnce) this.once |= mask;
    if (onWrite.startsWith('one')) this.actsOnOne |= mask;
  }
}

function partsOf({ register, shift }: Member): Part[] {
  const { size, fields = [], access, onRead } = register;
  const registerMask = shifted(maskOf({ low: 0, width: 8 * size }), shift);
  const reset = shifted(register.reset ?? 0, shift);
  const partOf = (rules: Rules, mask: number, isReserved = false): Part => {
    const rank = (isReserved ? 16 : 0) + 2 * size + (rules.access === 'read-only' ? 1 : 0);
    return { rules, mask, registerMask, reset, rank };
  };
  if (fields.length === 0) return [partOf(register, registerMask)];
  const parts = fields.map((field) => partOf(field, shifted(maskOf(field), shift)));
  const reserved = parts.reduce((rest, { mask }) => rest & ~mask, registerMask);
  return [...parts, partOf({ access: access === 'write-only' ? access : 'read-only', onRead }, reserved, true)];
}
