/**
 * The calls of the running task that have not returned, in the linear memory. Frame 0 is a sentinel below the first
 * call.
 */

import { FRAME, FrameField } from '../../engine/instrumentation/call-layout';
import { addressOfWords, highWordOf } from '../../support/address';
import type { LinearMemory } from '../../support/linear-memory';

/**
 * A bit that is set in a frame's return address so that translated code leaves the return to the tracker. With no other
 * bit, it stands for a trap or frame 0.
 */
export const SPECIAL = 1;

export const DEEPEST_STACK = 1 << 18;
export const FRAMES_BYTES = FRAME * (DEEPEST_STACK + 1) + 64;

export class Frames {
  /** Where the offset of the top frame is kept. */
  readonly topOffset: number;
  /** The offset of the last frame that there is room for. */
  readonly limit: number;
  private readonly base: number;
  private readonly words: Int32Array;

  constructor(linear: LinearMemory) {
    this.words = linear.words;
    this.topOffset = linear.allocate(4);
    this.base = linear.allocate(FRAME * (DEEPEST_STACK + 1));
    this.limit = this.base + FRAME * DEEPEST_STACK;
    this.depth = 0;
    this.mark(0);
  }

  get depth(): number {
    return (this.words[this.topOffset / 4] - this.base) / FRAME;
  }

  set depth(depth: number) {
    this.words[this.topOffset / 4] = this.base + FRAME * depth;
  }

  /** A frame's return address, which is 0 for a trap and for frame 0. */
  returnAddress(depth: number): number {
    const index = this.indexOf(depth);
    return addressOfWords(this.words[index] & ~SPECIAL, this.words[index + 1]);
  }

  sp(depth: number): number {
    const index = this.indexOf(depth) + FrameField.sp / 4;
    return addressOfWords(this.words[index], this.words[index + 1]);
  }

  node(depth: number): number {
    return this.words[this.indexOf(depth) + FrameField.node / 4];
  }

  /** Makes translated code leave the return from a frame to the tracker. */
  mark(depth: number): void {
    this.words[this.indexOf(depth)] |= SPECIAL;
  }

  push(returnAddress: number, sp: number, node: number): void {
    const index = this.indexOf(++this.depth);
    this.words[index] = returnAddress;
    this.words[index + 1] = highWordOf(returnAddress);
    this.words[index + FrameField.sp / 4] = sp;
    this.words[index + FrameField.sp / 4 + 1] = highWordOf(sp);
    this.words[index + FrameField.node / 4] = node;
  }

  /** Removes `count` frames from above the one at `kept`. */
  cut(kept: number, count: number): void {
    this.words.copyWithin(this.indexOf(kept + 1), this.indexOf(kept + 1 + count), this.indexOf(this.depth + 1));
    this.depth -= count;
  }

  copy(): Int32Array {
    return this.words.slice(this.indexOf(1), this.indexOf(this.depth + 1));
  }

  replace(copy: Int32Array): void {
    this.words.set(copy, this.indexOf(1));
    this.depth = copy.byteLength / FRAME;
  }

  private indexOf(depth: number): number {
    return (this.base + FRAME * depth) / 4;
  }
}
