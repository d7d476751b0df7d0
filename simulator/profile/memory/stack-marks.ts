/** Finds the stacks from the moves of the stack pointer alone, and how deep each one goes. */

import type { Predecoded } from '../../engine/predecoded';
import { SP } from '../../isa/register-names';

export interface StackMark {
  low: number;
  high: number;
  /** Of the instruction that took it to `low`. */
  pc: number;
  cycle: number;
  task: string;
  /** A page table then mapped its top to memory. */
  isMapped: boolean;
}

const MOST_STACKS = 256;
const SP_BIT = 1 << SP;

export class StackMarks {
  private readonly marks: StackMark[] = [];
  private current: StackMark;
  /** The registers whose values were worked out from the stack pointer. */
  private derived = SP_BIT;
  /** The last instruction put a new value in `sp`, which `la` and `li` go on to complete. */
  private isBeingSet = false;

  constructor(
    sp: number,
    private readonly now: (high: number) => Pick<StackMark, 'cycle' | 'task' | 'isMapped'>,
  ) {
    this.current = this.switchTo(sp);
  }

  /** Stacks that have grown into each other count as one. */
  get all(): StackMark[] {
    const merged: StackMark[] = [];
    for (const mark of this.marks.filter(({ low, high }) => low < high).sort((a, b) => a.low - b.low)) {
      const last = merged.at(-1);
      if (last && mark.low < last.high) last.high = Math.max(last.high, mark.high);
      else merged.push({ ...mark });
    }
    return merged;
  }

  retired(instruction: Predecoded, sp: number): void {
    const { reads, writes } = instruction;
    // A push or a pop of Zcmp both accesses memory and moves the pointer.
    const isPushOrPop = instruction.size === 2 && instruction.name.startsWith('cm.p');
    const isDerived = (reads & this.derived) !== 0 && instruction.class !== 'csr' && instruction.class !== 'load';
    const wasBeingSet = this.isBeingSet;
    const readsOther = (reads & ~this.derived) !== 0;
    this.derived = (isDerived && !isPushOrPop ? this.derived | writes : this.derived & ~writes) | SP_BIT;
    this.isBeingSet = false;
    if ((writes & SP_BIT) === 0) return;
    // On RV64, `li` shifts what it has so far.
    const isShift = /^(c\.)?slli$/.test(instruction.name);
    // Start-up code adds each hart's offset to the address of the stacks.
    const isPlacing = readsOther && this.current.low === this.current.high;
    if (isPushOrPop || (isDerived && !wasBeingSet && !isShift && !isPlacing)) {
      this.extend(sp, instruction.address);
      return;
    }
    this.current = this.switchTo(sp);
    this.derived = SP_BIT;
    this.isBeingSet = reads === 0 || isShift;
  }

  private extend(sp: number, pc: number): void {
    const { current } = this;
    if (sp > current.high) current.high = sp;
    if (sp < current.low) Object.assign(current, { low: sp, pc }, this.now(current.high));
  }

  private switchTo(sp: number): StackMark {
    const { marks } = this;
    // An empty stack points just past its end, where a full one may begin.
    const known = marks.find(({ low, high }) => sp > low && sp <= high) ?? marks.find(({ low }) => sp === low);
    if (known) return known;
    const mark = { low: sp, high: sp, pc: 0, cycle: 0, task: '', isMapped: false };
    const last = marks.at(-1);
    if (last && last.low === last.high) marks.pop();
    if (marks.length < MOST_STACKS) marks.push(mark);
    return mark;
  }
}
