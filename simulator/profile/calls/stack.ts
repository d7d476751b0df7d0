/** The call stack of the running task, and those of the tasks that wait. It charges each cycle to a node of the tree. */

import { NodeField } from '../../engine/instrumentation/call-layout';
import type { LinearMemory } from '../../support/linear-memory';
import type { Gauge } from '../events/counts';
import type { CallNode, CallTree } from './call-tree';
import { DEEPEST_STACK, Frames, SPECIAL } from './frames';
import type { InterruptMeter } from './interrupts';
import { Activity, endPasses, ownCycles } from './passes';

/** A stack that overflows keeps this many frames at each end. */
const KEPT_FRAMES = 1024;
/** The most traps that are open at once. Handlers that never return would otherwise pile up. */
const DEEPEST_TRAPS = 64;
const MOST_WAITING = 1024;

export interface OpenTrap {
  /** The depth of the trap's frame. */
  depth: number;
  readonly cycle: number;
  readonly pc: number;
  readonly sp: number;
  readonly node: CallNode;
  readonly outer: Activity;
  /** Absent for an exception, which counts as the work of the code that raised it. */
  readonly interrupt: InterruptMeter | undefined;
}

export class Task {
  readonly traps: OpenTrap[] = [];
  /** The task's own activity, or that of the interrupt that it is in. */
  activity: Activity;
  hasLostFrames = false;

  constructor(
    readonly id: number,
    gauge: Gauge | undefined,
  ) {
    this.activity = new Activity(gauge);
  }

  get activities(): Activity[] {
    return [...new Set([...this.traps.map(({ outer }) => outer), this.activity])];
  }
}

export interface WaitingTask {
  readonly task: Task;
  readonly node: CallNode;
  readonly frames: Int32Array;
  /** Where the task left off. */
  readonly pc: number;
}

export class Stack {
  readonly frames: Frames;
  /** Where the offset of the present node is kept. */
  readonly nodeOffset: number;
  task: Task;
  /** The tasks that are switched out, by their stack pointer, the longest waiting first. */
  readonly waiting = new Map<number, WaitingTask>();
  private tasksSeen = 1;

  constructor(
    private readonly linear: LinearMemory,
    private readonly tree: CallTree,
    private readonly gauge: Gauge | undefined,
  ) {
    this.task = new Task(0, gauge);
    this.frames = new Frames(linear);
    this.nodeOffset = linear.allocate(4);
    linear.words[this.nodeOffset / 4] = tree.root.offset;
    this.task.activity.resume(0);
  }

  get node(): CallNode {
    return this.tree.at(this.linear.words[this.nodeOffset / 4]);
  }

  /** The activities of all tasks. */
  get activities(): Activity[] {
    return [this.task, ...Array.from(this.waiting.values(), ({ task }) => task)].flatMap(
      ({ activities }) => activities,
    );
  }

  /**
   * Makes a node the present one. A node's counter has the cycle of each entry subtracted and that of each exit added.
   */
  moveTo({ offset }: CallNode, cycle: number): void {
    const { linear, nodeOffset } = this;
    linear.addToCount(linear.words[nodeOffset / 4] + NodeField.cycles, cycle);
    linear.addToCount(offset + NodeField.cycles, -cycle);
    linear.words[nodeOffset / 4] = offset;
  }

  cyclesIn(node: CallNode, now: number): number {
    return this.linear.readCount(node.offset + NodeField.cycles) + (node === this.node ? now : 0);
  }

  push(returnAddress: number, sp: number): void {
    if (this.frames.depth === DEEPEST_STACK) this.cut();
    this.frames.push(returnAddress, sp, this.node.offset);
  }

  pushTrap(trap: Pick<OpenTrap, 'cycle' | 'pc' | 'sp' | 'interrupt'>): void {
    const { task } = this;
    const { cycle, pc, sp, interrupt } = trap;
    if (task.traps.length === DEEPEST_TRAPS) this.leave(task.traps[0].depth, cycle);
    this.push(SPECIAL, sp);
    task.traps.push({ depth: this.frames.depth, cycle, pc, sp, node: this.node, outer: task.activity, interrupt });
    if (interrupt) this.run(new Activity(this.gauge), cycle);
  }

  /** Ends the frame at `depth` and all above it. */
  leave(depth: number, cycle: number): void {
    const { task, frames } = this;
    let node = this.tree.at(frames.node(depth));
    while (task.traps.length > 0 && task.traps[task.traps.length - 1].depth >= depth) {
      const trap = task.traps.pop() as OpenTrap;
      if (trap.depth === depth) node = trap.node;
      if (!trap.interrupt) continue;
      endPasses(task.activity, -1, cycle);
      trap.interrupt.returned(trap.cycle, task.activity.timeAt(cycle), cycle);
      this.run(trap.outer, cycle);
    }
    endPasses(task.activity, depth - 1, cycle);
    frames.depth = depth - 1;
    if (depth <= KEPT_FRAMES) task.hasLostFrames = false;
    this.moveTo(node, cycle);
  }

  /**
   * Switches tasks. `left` is where the running task will resume, or absent if it never will. The next task is the one
   * that waits with `sp`, or else a new one.
   */
  switchTask(left: { pc: number; sp: number } | undefined, sp: number | undefined, cycle: number): void {
    const { task, node, frames, waiting } = this;
    const next = sp === undefined ? undefined : waiting.get(sp);
    if (sp !== undefined) waiting.delete(sp);
    task.activity.pause(cycle);
    if (left) {
      this.forget(waiting.size < MOST_WAITING || waiting.has(left.sp) ? left.sp : waiting.keys().next().value, cycle);
      waiting.set(left.sp, { task, node, frames: frames.copy(), pc: left.pc });
    } else {
      abandon(task, cycle);
    }
    this.task = next?.task ?? new Task(this.tasksSeen++, this.gauge);
    this.task.activity.resume(cycle);
    frames.replace(next?.frames ?? new Int32Array(0));
    this.moveTo(next?.node ?? this.tree.root, cycle);
  }

  forget(sp: number | undefined, cycle: number): void {
    const gone = sp === undefined ? undefined : this.waiting.get(sp);
    if (gone && this.waiting.delete(sp as number)) abandon(gone.task, cycle);
  }

  private run(activity: Activity, cycle: number): void {
    this.task.activity.pause(cycle);
    activity.resume(cycle);
    this.task.activity = activity;
  }

  private cut(): void {
    const { task, frames } = this;
    const count = frames.depth - 2 * KEPT_FRAMES;
    frames.cut(KEPT_FRAMES, count);
    frames.mark(KEPT_FRAMES);
    task.hasLostFrames = true;
    for (const held of [...task.traps, ...task.activities.flatMap(({ passes, visits }) => [...passes, ...visits])]) {
      if (held.depth > KEPT_FRAMES) held.depth = Math.max(KEPT_FRAMES, held.depth - count);
    }
  }
}

function abandon(task: Task, cycle: number): void {
  for (const pass of task.activities.flatMap(({ passes }) => passes)) pass.shape.meter.abandon(ownCycles(pass, cycle));
  for (const visit of task.activities.flatMap(({ visits }) => visits)) visit.abandon(cycle);
}
