/**
 * Emits the upkeep of the profiler's call stack: plain calls, returns and jumps inline, and a callback for all else.
 */

import { SP, T0 } from '../../../isa/register-names';
import { hashOf } from '../../instrumentation/call-layout';
import type { CallObserver } from '../../instrumentation/call-observer';
import { kindOfTransfer, type PlainEntry, plainEntryOf } from '../../instrumentation/transfer';
import type { Predecoded } from '../../predecoded';
import type { Way } from '../runtime/fuel';
import { callHost } from '../runtime/handover';
import type { Local } from '../wasm/code';
import { CallStackEmitter } from './call-stack';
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

/** An indirect jump with so many targets is taken for that of a large `switch`. */
const FEWEST_CASES = 4;

export class CallEmitter {
  private readonly stack: CallStackEmitter;

  constructor(
    private readonly emitters: Emitters,
    private readonly context: CallContext,
  ) {
    const pushSp = (): void => emitters.registers.peek(SP);
    this.stack = new CallStackEmitter(emitters.code, { ...context, word: context.target.type, pushSp });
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
    if (kind === 'step') {
      const crossings = gated?.gated?.gate.crossingsFrom(from.address) ?? [];
      if (crossings.length > 0) this.callBack((cycle) => tracker.cross(crossings, cycle), 0, owed);
      return;
    }
    const slowPath = (): void =>
      this.callBack(
        (cycle, sp, target) => tracker.transfer(kind, from, target, gated ?? tracker.gatedUnitAt(target), cycle, sp),
        to,
        owed,
      );
    const entry = gated && plainEntryOf(tracker, kind, from, to as number, gated);
    if (entry) this.enter(entry, owed, slowPath);
    else if (kind === 'return') this.stack.return(() => this.pushTarget(to), from.flow.through !== T0, owed, slowPath);
    else if (kind === 'leap' && !gated && (from.targets?.size ?? 0) >= FEWEST_CASES) this.leap(from, slowPath);
    else slowPath();
  }

  private enter({ key, isStart, returnAddress }: PlainEntry, owed: number, slowPath: () => void): void {
    const { code } = this.emitters;
    const { type } = this.context.target;
    const entering = {
      key: () => code.i64(key * 2 ** 32),
      hash: () => code.i32(hashOf(key)),
      calls: isStart ? () => code.i64(1) : undefined,
      returnAddress: returnAddress === undefined ? undefined : () => code.address(type, returnAddress),
    };
    this.stack.enter(entering, owed, slowPath);
  }

  /** The jump of a large `switch` nearly always stays in its function. */
  private leap(from: Predecoded, slowPath: () => void): void {
    const { code } = this.emitters;
    const { tracker, target } = this.context;
    const { start, size } = tracker.plainSpanAround(from);
    code.get(target).address(target.type, start).op(target.type, 'sub');
    code.constant(target.type, size).op(target.type, 'ge_u').ifUnlikely();
    slowPath();
    code.end();
  }

  private callBack(callback: Callback, target: number | undefined, owed: number): void {
    const { code, registers } = this.emitters;
    code.i32(this.context.addCallback(callback));
    this.stack.pushCyclesLeft(owed);
    code.convert('i64', 'i32');
    registers.peek(SP);
    this.pushTarget(target);
    callHost(code, 'callback');
  }

  private pushTarget(target: number | undefined): void {
    if (target === undefined) this.emitters.code.get(this.context.target);
    else this.emitters.code.address(this.context.target.type, target);
  }
}
