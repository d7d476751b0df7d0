/** Emits the plain calls, returns and jumps on the profiler's call stack, for translated and for threaded code. */

import { FRAME, FrameField, NodeField, SLOT_MASK, SlotField } from '../../instrumentation/call-layout';
import type { CallObserver } from '../../instrumentation/call-observer';
import { FUEL_SHIFT } from '../runtime/fuel';
import type { Code, Local, ValueType } from '../wasm/code';

export interface CallStackContext {
  readonly tracker: CallObserver;
  readonly fuel: Local;
  /** The type of an address. */
  readonly word: ValueType;
  /** Where the cycle at which the fuel runs out is kept. */
  readonly endOffset: number;
  pushSp(): void;
}

/** Each member pushes a value. */
export interface Entering {
  /** `keyOf` the step, in the high word of an `i64`, and its `hashOf`. */
  key(): void;
  hash(): void;
  /** An `i64` that counts the call. Absent for a jump into the middle of a function. */
  readonly calls: (() => void) | undefined;
  /** Absent for a jump. */
  readonly returnAddress: (() => void) | undefined;
}

/** `owed` is fuel that has been used but not subtracted. `slowPath` emits what leaves the step to the tracker. */
export class CallStackEmitter {
  private readonly top = this.code.local('i32');
  private readonly node = this.code.local('i32');
  private readonly next = this.code.local('i32');
  private readonly time = this.code.local('i64');
  private readonly wordSize = this.context.word === 'i32' ? 4 : 8;

  constructor(
    private readonly code: Code,
    private readonly context: CallStackContext,
  ) {}

  enter({ key, hash, calls, returnAddress }: Entering, owed: number, slowPath: () => void): void {
    const { code, top, node, next, wordSize } = this;
    const { stack, tree } = this.context.tracker;
    code.i32(0).load(4, stack.nodeOffset).tee(node);
    hash();
    code.op('i32', 'xor').i32(SLOT_MASK).op('i32', 'and');
    code.tee(next).load(8, tree.slotsOffset + SlotField.node);
    code.get(node).convert('i32', 'i64');
    key();
    code.op('i64', 'or').op('i64', 'ne');
    if (returnAddress)
      code.i32(0).load(4, stack.frames.topOffset).tee(top).i32(stack.frames.limit).op('i32', 'eq').op('i32', 'or');
    code.ifUnlikely();
    slowPath();
    code.else().get(next);
    code.load(4, tree.slotsOffset + SlotField.next).set(next);
    this.move(owed);
    if (calls) {
      code.get(next).get(next).load(8, NodeField.calls);
      calls();
      code.op('i64', 'add').store(8, NodeField.calls);
    }
    if (returnAddress) {
      code.i32(0).get(top).i32(FRAME).op('i32', 'add').tee(top).store(4, stack.frames.topOffset).get(top);
      returnAddress();
      code.store(wordSize, FrameField.returnAddress).get(top).get(node).store(4, FrameField.node).get(top);
      this.context.pushSp();
      code.store(wordSize, FrameField.sp);
    }
    code.end();
  }

  return(pushTarget: () => void, checksSp: boolean, owed: number, slowPath: () => void): void {
    const { code, top, node, next, wordSize } = this;
    const { tracker, word, pushSp } = this.context;
    const { stack } = tracker;
    code.i32(0).load(4, stack.frames.topOffset).tee(top).load(wordSize, FrameField.returnAddress);
    pushTarget();
    code.op(word, 'xor');
    if (checksSp) {
      pushSp();
      code.get(top).load(wordSize, FrameField.sp).op(word, 'xor').op(word, 'or');
    }
    if (word === 'i64') code.i64(0).op(word, 'ne');
    code.ifUnlikely();
    slowPath();
    code.else();
    code.i32(0).load(4, stack.nodeOffset).set(node).get(top).load(4, FrameField.node).set(next);
    this.move(owed);
    code.i32(0).get(top).i32(FRAME).op('i32', 'sub').store(4, stack.frames.topOffset).end();
  }

  pushCyclesLeft(owed: number): void {
    this.code.get(this.context.fuel).i64(owed).op('i64', 'sub').i64(FUEL_SHIFT).op('i64', 'shr_s');
  }

  /** Emits the equivalent of `Stack.moveTo`, from `node` to `next`. */
  private move(owed: number): void {
    const { code, node, next, time } = this;
    const { tracker, endOffset } = this.context;
    code.i32(0).load(8, endOffset);
    this.pushCyclesLeft(owed);
    code.op('i64', 'sub').set(time);
    code.get(node).get(node).load(8, NodeField.cycles).get(time).op('i64', 'add').store(8, NodeField.cycles);
    code.get(next).get(next).load(8, NodeField.cycles).get(time).op('i64', 'sub').store(8, NodeField.cycles);
    code.i32(0).get(next).store(4, tracker.stack.nodeOffset);
  }
}
