/** What is known at one point of a function about its registers and its stack frame. */

import { RA, SP } from '../isa/register-names';
import { bit, type Sum } from './effects';
import { SAVED } from './functions';

/**
 * A value is what a register held at the function's start plus an offset, packed into one number. With `zero` for that
 * register it is a constant.
 */
export type Value = number;

const SCALE = 2 ** 32;
/** It is none of those, on some path at least. */
export const OTHER: Value = 32 * SCALE;
/** The analysis cannot tell, and so says nothing. */
export const UNKNOWN: Value = 33 * SCALE;

export const valueAtStart = (register: number, offset = 0): Value => register * SCALE + (offset >>> 0);
export const baseOf = (value: Value): number => Math.floor(value / SCALE);
const offsetIn = (value: Value): number => value | 0;

const WORTH_KEEPING = SAVED | bit(RA) | bit(SP);

export class State {
  /** No other state has its map of slots, so that may be changed in place. */
  private ownsSlots = false;

  constructor(
    readonly values: Value[],
    /** The registers with no meaningful value on some path, and those with none on any. */
    public maybeUnset: number,
    public surelyUnset: number,
    /** The registers whose first value has gone where it is not followed, and may come back from there. */
    public escaped = 0,
    /** Words of the stack by their offset from the first `sp`. States share a map until one changes it. */
    private slots = new Map<number, Value>(),
  ) {}

  static atStart(unset: number): State {
    const values = Array.from({ length: 32 }, (_, register) => valueAtStart(register));
    return new State(values, unset, unset);
  }

  /** How far `sp` has moved, if that is known. */
  get depth(): number | undefined {
    return baseOf(this.values[SP]) === SP ? offsetIn(this.values[SP]) : undefined;
  }

  copy(): State {
    this.ownsSlots = false;
    return new State(this.values.slice(), this.maybeUnset, this.surelyUnset, this.escaped, this.slots);
  }

  markSet(registers: number): void {
    this.maybeUnset &= ~registers;
    this.surelyUnset &= ~registers;
  }

  sum({ first, second, sign, offset }: Sum): Value {
    const [left, right] = [this.values[first], this.values[second]];
    if (left === UNKNOWN || right === UNKNOWN) return UNKNOWN;
    const [leftBase, rightBase] = [baseOf(left), baseOf(right)];
    if (left === OTHER || right === OTHER || (rightBase !== 0 && (leftBase !== 0 || sign < 0))) return OTHER;
    return valueAtStart(leftBase + rightBase, offsetIn(left) + sign * offsetIn(right) + offset);
  }

  load(address: Value): Value {
    if (address === UNKNOWN) return UNKNOWN;
    return (baseOf(address) === SP ? this.slots.get(offsetIn(address)) : undefined) ?? OTHER;
  }

  store(address: Value, value: Value): void {
    if (baseOf(address) !== SP) {
      this.escape(value);
      return;
    }
    const offset = offsetIn(address) & ~3;
    const isKept = value === UNKNOWN || (value !== OTHER && (bit(baseOf(value)) & WORTH_KEEPING) !== 0);
    if (!isKept && !this.slots.has(offset)) return;
    if (!this.ownsSlots) this.slots = new Map(this.slots);
    this.ownsSlots = true;
    if (isKept) this.slots.set(offset, value);
    else this.slots.delete(offset);
  }

  escape(value: Value): void {
    if (value < OTHER) this.escaped |= bit(baseOf(value));
  }

  /** A callee may use whatever lies below `sp`. */
  dropBelowStack(): void {
    const { depth = -Infinity } = this;
    for (const offset of this.slots.keys()) {
      if (offset >= depth) continue;
      this.slots = new Map([...this.slots].filter(([each]) => each >= depth));
      return;
    }
  }

  forget(): void {
    this.values.fill(UNKNOWN, 1);
    this.markSet(-1);
  }

  /** Takes in another path's state, and returns whether that changed anything. */
  merge(other: State): boolean {
    const { values, maybeUnset, surelyUnset, escaped, slots } = this;
    this.maybeUnset |= other.maybeUnset;
    this.surelyUnset &= other.surelyUnset;
    this.escaped |= other.escaped;
    let isChanged = this.maybeUnset !== maybeUnset || this.surelyUnset !== surelyUnset || this.escaped !== escaped;
    for (let register = 1; register < 32; register++) {
      const value = either(values[register], other.values[register]);
      isChanged ||= value !== values[register];
      values[register] = value;
    }
    if (slots === other.slots) return isChanged;
    const kept = [...slots].map(
      ([offset, value]) => [offset, either(value, other.slots.get(offset) ?? OTHER)] as const,
    );
    if (kept.every(([offset, value]) => slots.get(offset) === value)) return isChanged;
    this.slots = new Map(kept.filter(([, value]) => value !== OTHER));
    return true;
  }
}

function either(a: Value, b: Value): Value {
  return a === b ? a : a === UNKNOWN || b === UNKNOWN ? UNKNOWN : OTHER;
}
