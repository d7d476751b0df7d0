/**
 * Follows calls, returns, traps and task switches, from the jumps and the stack pointer alone. Translated code makes
 * the plain calls and returns itself, and leaves all else to this.
 */

import { Entrance, NodeField } from '../../engine/instrumentation/call-layout';
import type { CallObserver, TransferKind } from '../../engine/instrumentation/call-observer';
import { type CodeUnit, UNKNOWN_UNIT, wholeOf } from '../../engine/instrumentation/code-unit';
import type { Predecoded } from '../../engine/predecoded';
import type { Trap } from '../../hart/causes';
import { T0 } from '../../isa/register-names';
import type { LinearMemory } from '../../support/linear-memory';
import type { Gauge } from '../events/counts';
import { type CallNode, CallTree, TREE_BYTES } from './call-tree';
import { FRAMES_BYTES, SPECIAL } from './frames';
import type { Interrupts } from './interrupts';
import type { Probe, Shape } from './passes';
import { Stack } from './stack';
import type { Crossing, Gate } from './tracks';
import { cross } from './visits';

export const TRACKER_BYTES = TREE_BYTES + FRAMES_BYTES + 256;

/** How far `plainSpanAround` looks each way, in bytes. */
const WIDEST_SPAN = 1 << 16;

/** What the tracker has to know of the program. */
export interface CodeMap {
  unitAt(address: number): CodeUnit;
  /** The unit from which the stacks of an interrupt start. */
  unitNamed(name: string): CodeUnit;
  /** The probes, by address. */
  readonly probes: ReadonlyMap<number, Probe>;
  /** Absent outside the functions that have regions of lines. */
  gateAt(address: number): Gate | undefined;
  /** The functions that are regions, or that hold some of a region's lines. */
  readonly watched: ReadonlyMap<CodeUnit, readonly Shape[]>;
}

export class CallTracker implements CallObserver {
  readonly tree: CallTree;
  readonly stack: Stack;
  /** The node before the last jump. */
  private before: CallNode;
  private lastProbe: Probe | undefined = undefined;
  private lastProbedAt = -1;
  /** The crossings of the step after a `wfi`, which are put off until the sleep is over. */
  private waking: { crossings: readonly Crossing[]; cycle: number } | undefined = undefined;

  constructor(
    private readonly linear: LinearMemory,
    readonly map: CodeMap,
    readonly interrupts: Interrupts,
    /** Absent unless regions count events. */
    gauge?: Gauge,
  ) {
    this.tree = new CallTree(linear);
    this.stack = new Stack(linear, this.tree, gauge);
    this.before = this.tree.root;
  }

  annotate(instruction: Predecoded): void {
    instruction.unit = this.gatedUnitAt(instruction.address);
    instruction.probe = this.map.probes.get(instruction.address);
  }

  gatedUnitAt(address: number): CodeUnit {
    const [whole, gate] = [this.map.unitAt(address), this.map.gateAt(address)];
    return gate ? { ...whole, gated: { gate, whole } } : whole;
  }

  plainSpanAround({ address, unit }: Predecoded): { start: number; size: number } {
    const isPlain = (at: number): boolean => Math.abs(at - address) < WIDEST_SPAN && this.gatedUnitAt(at) === unit;
    let [start, end] = [address, address];
    while (start >= 2 && isPlain(start - 2)) start -= 2;
    while (isPlain(end)) end += 2;
    return { start, size: end - start };
  }

  watches(unit: CodeUnit): boolean {
    return this.map.watched.has(unit);
  }

  /**
   * The return address has `SPECIAL` set if the call is its unit's last instruction, or if the step after it matters to
   * a region.
   */
  returnAddressOf({ address, nextAddress, unit }: Predecoded): number {
    const matters = this.map.gateAt(nextAddress)?.crossingsFrom(address).length;
    return this.map.unitAt(nextAddress) === wholeOf(unit) && !matters ? nextAddress : nextAddress + SPECIAL;
  }

  transfer(kind: TransferKind, from: Predecoded, target: number, to: CodeUnit, cycle: number, sp: number): void {
    const unit = wholeOf(to);
    const gate = to.gated?.gate as Gate | undefined;
    if (kind === 'call') {
      this.stack.push(from.next?.unit === from.unit ? from.nextAddress : this.returnAddressOf(from), sp);
      this.enter(unit, Entrance.call, target, cycle);
      if (gate) this.cross(gate.entering, cycle);
      return;
    }
    const { task, frames } = this.stack;
    const { depth } = frames;
    const last = gate && this.lastBefore(kind, from, target, gate);
    if (kind === 'trapReturn') this.leaveTrap(target, unit, cycle, sp);
    else if (kind === 'return' || kind === 'leap') this.unwind(from, target, unit, cycle, sp);
    if (kind !== 'step') this.arrive(target, unit, cycle);
    if (!gate) return;
    const isPlain = this.stack.task === task && frames.depth === (last === from.address ? depth : depth - 1);
    const crossings = gate.crossingsFrom(isPlain ? last : undefined);
    if (from.class === 'system' && from.name === 'wfi') this.waking = { crossings, cycle };
    else this.cross(crossings, cycle);
  }

  /** Applies the crossings of the step to an instruction, before the wait for that instruction. */
  cross(crossings: readonly Crossing[], cycle: number): void {
    const { task, frames } = this.stack;
    const { depth } = frames;
    for (const crossing of crossings) if (cross(crossing, task.activity, depth, cycle)) frames.mark(depth);
  }

  reach(probe: Probe, cycle: number): void {
    this.wake();
    if (cycle === this.lastProbedAt && probe === this.lastProbe) return;
    this.lastProbe = probe;
    this.lastProbedAt = cycle;
    const { ends, begins } = probe;
    const { task, frames } = this.stack;
    for (const shape of ends) shape.meter.end(shape, task.activity, frames.depth, cycle);
    this.begin(begins, cycle);
  }

  enterTrap(
    trap: Trap,
    pc: number,
    sp: number,
    handler: Predecoded,
    cycle: number,
  ): ((cycle: number) => void) | undefined {
    const { stack, tree } = this;
    this.wake();
    const interrupt = trap.isInterrupt ? this.interrupts.meterOf(trap) : undefined;
    stack.pushTrap({ cycle, pc, sp, interrupt });
    if (interrupt) stack.moveTo(tree.step(tree.root, this.map.unitNamed(interrupt.name), Entrance.call), cycle);
    this.start(handler.address, cycle);
    return interrupt && ((started) => interrupt.started(started, this.interrupts.enabledAt(trap)));
  }

  /** Enters the first function of the run, or of a handler. */
  start(pc: number, cycle: number): void {
    this.enter(this.map.unitAt(pc), Entrance.call, pc, cycle);
    this.cross(this.map.gateAt(pc)?.entering ?? [], cycle);
  }

  reset(pc: number, cycle: number): void {
    const { stack } = this;
    this.waking = undefined;
    for (const sp of stack.waiting.keys()) stack.forget(sp, cycle);
    stack.switchTask(undefined, undefined, cycle);
    this.start(pc, cycle);
  }

  /** A sleep belongs to its `wfi`, even if that was the last instruction of its unit. */
  slept(instruction: Predecoded, cycles: number): void {
    const unit = wholeOf(instruction.unit);
    if (this.waking) this.waking.cycle += cycles;
    const { node } = this.stack;
    const sleeper = node.unit !== unit && this.before.unit === unit ? this.before : node;
    this.linear.addToCount(node.offset + NodeField.cycles, -cycles);
    this.linear.addToCount(sleeper.offset + NodeField.cycles, cycles);
    sleeper.asleep += cycles;
  }

  /** Forgets what the regions of lines that are under way have spent. */
  restartVisits(cycle: number): void {
    for (const visit of this.stack.activities.flatMap(({ visits }) => visits)) visit.countFrom(cycle);
  }

  callsOf({ offset }: CallNode): number {
    return this.linear.readCount(offset + NodeField.calls);
  }

  private wake(): void {
    const { waking } = this;
    this.waking = undefined;
    if (waking) this.cross(waking.crossings, waking.cycle);
  }

  /**
   * The address of the instruction that ran last in the frame that a transfer leads to, if that frame goes on as usual.
   */
  private lastBefore(kind: TransferKind, from: Predecoded, target: number, gate: Gate): number | undefined {
    const { task, frames } = this.stack;
    if (kind === 'return') return frames.returnAddress(frames.depth) === target ? gate.previous : undefined;
    if (kind === 'trapReturn') return task.traps.at(-1)?.pc === gate.previous ? gate.previous : undefined;
    return from.address;
  }

  private arrive(target: number, unit: CodeUnit, cycle: number): void {
    const { node } = this.stack;
    if (node.unit === unit) return;
    this.before = node;
    this.enter(unit, target === unit.address ? Entrance.jump : Entrance.resume, target, cycle);
  }

  private enter(unit: CodeUnit, entrance: Entrance, target: number, cycle: number): void {
    const node = this.tree.step(this.stack.node, unit, entrance);
    this.stack.moveTo(node, cycle);
    if (target !== unit.address) return;
    this.linear.addToCount(node.offset + NodeField.calls, 1);
    const shapes = this.map.watched.get(unit);
    if (shapes) this.begin(shapes, cycle);
  }

  private begin(shapes: readonly Shape[], cycle: number): void {
    const { task, frames } = this.stack;
    for (const shape of shapes) {
      shape.meter.begin(shape, task.activity, frames.depth, cycle);
      if (shape.isLocal) frames.mark(frames.depth);
    }
  }

  /** A handler that returns with another stack has switched tasks. */
  private leaveTrap(target: number, unit: CodeUnit, cycle: number, sp: number): void {
    const { stack } = this;
    const trap = stack.task.traps.at(-1);
    if (trap) stack.leave(trap.depth, cycle);
    if (trap?.sp === sp) return;
    if (this.isWaiting(target, unit, sp)) stack.switchTask(trap, sp, cycle);
    else if (trap && target - trap.pc >= 0 && target - trap.pc <= 4) return;
    else if (target === unit.address) stack.switchTask(trap, undefined, cycle);
    else this.leaveFrames(target, unit, cycle, sp);
  }

  /** Follows a return, or a jump that may be one. */
  private unwind(from: Predecoded, target: number, unit: CodeUnit, cycle: number, sp: number): void {
    const { stack } = this;
    const { frames } = stack;
    const { depth } = frames;
    const pc = frames.returnAddress(depth);
    const top = pc === 0 ? undefined : { pc, sp: frames.sp(depth) };
    // A routine that is linked through t0, such as __riscv_save, may move the stack pointer.
    if (top?.pc === target && (top.sp === sp || from.flow.through === T0)) {
      stack.leave(depth, cycle);
      return;
    }
    const { isReturn } = from.flow;
    if (!isReturn && (unit === wholeOf(from.unit) || target === unit.address)) return;
    const isOtherStack = top?.sp !== sp;
    if (isOtherStack && this.isWaiting(target, unit, sp)) {
      if (top) stack.leave(depth, cycle);
      stack.switchTask(top, sp, cycle);
    } else if (stack.task.hasLostFrames && sp < frames.sp(depth)) {
      return;
    } else if (!this.leaveFrames(target, unit, cycle, sp) && top && isReturn) {
      if (top.pc === target || !isOtherStack || target === unit.address) stack.leave(depth, cycle);
      if (top.pc !== target && isOtherStack && target === unit.address) stack.switchTask(top, undefined, cycle);
    }
  }

  /** As `longjmp` and a C++ `throw` do: goes back to the call of `unit` that has this stack pointer, or else the nearest. */
  private leaveFrames(target: number, unit: CodeUnit, cycle: number, sp: number): boolean {
    const { stack, tree } = this;
    const { frames } = stack;
    let found = 0;
    for (let depth = frames.depth; depth > 0; depth--) {
      const isCallFromThere = frames.returnAddress(depth) === target || tree.at(frames.node(depth)).unit === unit;
      if (!isCallFromThere || frames.sp(depth) > sp) continue;
      found = depth;
      if (frames.sp(depth) === sp) break;
    }
    // A function that returns to the usual address with another stack pointer has only released some stack.
    if (found === 0 || (frames.sp(found) !== sp && frames.returnAddress(frames.depth) === target)) return false;
    stack.leave(found, cycle);
    return true;
  }

  private isWaiting(target: number, unit: CodeUnit, sp: number): boolean {
    const waiting = this.stack.waiting.get(sp);
    if (!waiting) return false;
    return (unit !== UNKNOWN_UNIT && waiting.node.unit === unit) || (target >= waiting.pc && target <= waiting.pc + 4);
  }
}
