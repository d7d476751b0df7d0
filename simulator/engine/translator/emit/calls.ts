/**
 * Emits the upkeep of the profiler's call stack: plain calls, returns and jumps inline, and a callback for all else.
 */

import { SP, T0 } from '../../../isa/register-names';
import {
  Entrance,
  FRAME,
  FrameField,
  hashOf,
  keyOf,
  NodeField,
  SLOT_MASK,
  SlotField,
} from '../../instrumentation/call-layout';
import type { CallObserver } from '../../instrumentation/call-observer';
import { type CodeUnit, wholeOf } from '../../instrumentation/code-unit';
import { kindOfTransfer } from '../../instrumentation/transfer';
import type { Predecoded } from '../../predecoded';
import { FUEL_SHIFT, type Way } from '../runtime/fuel';
import { callHost } from '../runtime/handover';
import type { Local } from '../wasm/code';
import type { Emitters } from './step';

export type Callback = (cycle: number, sp: number, target: number) => void;

export interface CallContext {
  readonly tracker: CallObserver;
  readonly fuel: Local;
  /** Where the last indirect jump goes. */
  readonly target: Local;
  /** Where the cycle at which the fuel runs out is kept. */
  readonly endOffset: number;
  /** Registers a callback, and returns the number by which translated code calls it. */
  addCallback(callback: Callback): number;
}

export class CallEmitter {
  private readonly top: Local;
  private readonly node: Local;
  private readonly next: Local;
  private readonly time: Local;

  constructor(
    private readonly emitters: Emitters,
    private readonly context: CallContext,
  ) {
    const { code } = emitters;
    this.top = code.local('i32');
    this.node = code.local('i32');
    this.next = code.local('i32');
    this.time = code.local('i64');
  }

  /**
   * Emits the report of an instruction's probe, before it runs. `owed` is fuel that has been used but not subtracted.
   */
  probe({ probe }: Predecoded, owed: number): void {
    if (probe) this.callBack((cycle) => this.context.tracker.reach(probe, cycle), 0, owed);
  }

  /** Emits the change to the call stack after an instruction. */
  transfer(from: Predecoded, { taken, to }: Way, owed: number): void {
    const { tracker } = this.context;
    const gated = to === undefined ? undefined : tracker.gatedUnitAt(to);
    const kind = kindOfTransfer(from, taken, to, gated);
    if (!kind) return;
    const unit = gated && wholeOf(gated);
    const gate = gated?.gated?.gate;
    const crossings = (kind === 'call' ? gate?.entering : gate?.crossingsFrom(from.address)) ?? [];
    if (kind === 'step') {
      if (crossings.length > 0) this.callBack((cycle) => tracker.cross(crossings, cycle), 0, owed);
      return;
    }
    const slowPath = (): void =>
      this.callBack(
        (cycle, sp, target) => tracker.transfer(kind, from, target, gated ?? tracker.gatedUnitAt(target), cycle, sp),
        to,
        owed,
      );
    if (kind === 'return') this.return(from, to, owed, slowPath);
    else if (kind === 'leap' || kind === 'trapReturn' || !unit || tracker.watches(unit) || crossings.length > 0)
      slowPath();
    else this.enter(kind === 'call' ? from : undefined, unit, to === unit.address, owed, slowPath);
  }

  private enter(
    call: Predecoded | undefined,
    unit: CodeUnit,
    isStart: boolean,
    owed: number,
    slowPath: () => void,
  ): void {
    const { code, registers } = this.emitters;
    const { tracker } = this.context;
    const { stack, tree } = tracker;
    const { type } = this.context.target;
    const { top, node, next } = this;
    const key = keyOf(unit, call ? Entrance.call : isStart ? Entrance.jump : Entrance.resume);
    code.i32(0).load(4, stack.nodeOffset).tee(node).i32(hashOf(key)).op('i32', 'xor').i32(SLOT_MASK).op('i32', 'and');
    code.tee(next).load(8, tree.slotsOffset + SlotField.node);
    code
      .get(node)
      .convert('i32', 'i64')
      .i64(key * 2 ** 32)
      .op('i64', 'or')
      .op('i64', 'ne');
    if (call)
      code.i32(0).load(4, stack.frames.topOffset).tee(top).i32(stack.frames.limit).op('i32', 'eq').op('i32', 'or');
    code.ifUnlikely();
    slowPath();
    code.else();
    code
      .get(next)
      .load(4, tree.slotsOffset + SlotField.next)
      .set(next);
    this.move(owed);
    if (isStart) code.get(next).get(next).load(8, NodeField.calls).i64(1).op('i64', 'add').store(8, NodeField.calls);
    if (call) {
      code.i32(0).get(top).i32(FRAME).op('i32', 'add').tee(top).store(4, stack.frames.topOffset);
      const size = type === 'i32' ? 4 : 8;
      code.get(top).address(type, tracker.returnAddressOf(call)).store(size, FrameField.returnAddress);
      code.get(top).get(node).store(4, FrameField.node).get(top);
      registers.peek(SP);
      code.store(size, FrameField.sp);
    }
    code.end();
  }

  private return(from: Predecoded, to: number | undefined, owed: number, slowPath: () => void): void {
    const { code, registers } = this.emitters;
    const { stack } = this.context.tracker;
    const { top, node, next } = this;
    const { type } = this.context.target;
    const size = type === 'i32' ? 4 : 8;
    code.i32(0).load(4, stack.frames.topOffset).tee(top).load(size, FrameField.returnAddress);
    this.pushTarget(to);
    code.op(type, 'xor');
    if (from.flow.through !== T0) {
      registers.peek(SP);
      code.get(top).load(size, FrameField.sp).op(type, 'xor').op(type, 'or');
    }
    if (type === 'i64') code.i64(0).op(type, 'ne');
    code.ifUnlikely();
    slowPath();
    code.else();
    code.i32(0).load(4, stack.nodeOffset).set(node).get(top).load(4, FrameField.node).set(next);
    this.move(owed);
    code.i32(0).get(top).i32(FRAME).op('i32', 'sub').store(4, stack.frames.topOffset).end();
  }

  /** Emits the equivalent of `Stack.moveTo`, from `node` to `next`. */
  private move(owed: number): void {
    const { code } = this.emitters;
    const { tracker, endOffset } = this.context;
    const { node, next, time } = this;
    code.i32(0).load(8, endOffset);
    this.pushCyclesLeft(owed);
    code.op('i64', 'sub').set(time);
    code.get(node).get(node).load(8, NodeField.cycles).get(time).op('i64', 'add').store(8, NodeField.cycles);
    code.get(next).get(next).load(8, NodeField.cycles).get(time).op('i64', 'sub').store(8, NodeField.cycles);
    code.i32(0).get(next).store(4, tracker.stack.nodeOffset);
  }

  private callBack(callback: Callback, target: number | undefined, owed: number): void {
    const { code, registers } = this.emitters;
    code.i32(this.context.addCallback(callback));
    this.pushCyclesLeft(owed);
    code.convert('i64', 'i32');
    registers.peek(SP);
    this.pushTarget(target);
    callHost(code, 'callback');
  }

  private pushCyclesLeft(owed: number): void {
    const { code } = this.emitters;
    code.get(this.context.fuel).i64(owed).op('i64', 'sub').i64(FUEL_SHIFT).op('i64', 'shr_s');
  }

  private pushTarget(target: number | undefined): void {
    if (target === undefined) this.emitters.code.get(this.context.target);
    else this.emitters.code.address(this.context.target.type, target);
  }
}
