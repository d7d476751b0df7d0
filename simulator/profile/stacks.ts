/** Makes the call stacks of a profile from the tracker's tree, and from them each function's total and calls. */

import { NodeField } from '../engine/instrumentation/call-layout';
import type { CodeUnit } from '../engine/instrumentation/code-unit';
import type { LinearMemory } from '../support/linear-memory';
import type { CallNode } from './calls/call-tree';
import type { CallTracker } from './calls/tracker';
import { type StackCost, totalsOf } from './model';

type FunctionSums = { total: number; asleep: number; calls: number };

/** The costliest of each stack's children comes first, so that the order does not depend on the engine. */
export function stacksOf(tracker: CallTracker, now: number, keyOf: (unit: CodeUnit) => number | string): StackCost[] {
  interface Merged {
    readonly unit: CodeUnit;
    readonly children: Map<CodeUnit, Merged>;
    self: number;
    total: number;
    calls: number;
    asleep: number;
  }
  const { nodes, root } = tracker.tree;
  const made = (unit: CodeUnit): Merged => ({ unit, children: new Map(), self: 0, total: 0, calls: 0, asleep: 0 });
  const totals = new Map(nodes.map((node) => [node, tracker.stack.cyclesIn(node, now)]));
  for (const node of nodes.slice(1).reverse()) {
    const parent = node.parent as CallNode;
    totals.set(parent, (totals.get(parent) ?? 0) + (totals.get(node) ?? 0));
  }
  const top = made(root.unit);
  const merged = new Map<CallNode | undefined, Merged>([[root, top]]);
  for (const node of nodes.slice(1)) {
    const siblings = merged.get(node.parent)?.children;
    if (!siblings || totals.get(node) === 0) continue;
    const same = siblings.get(node.unit) ?? made(node.unit);
    same.self += tracker.stack.cyclesIn(node, now);
    same.total += totals.get(node) ?? 0;
    same.calls += tracker.callsOf(node);
    same.asleep += node.asleep;
    siblings.set(node.unit, same);
    merged.set(node, same);
  }

  const stacks: StackCost[] = [];
  const pending = [{ stack: top, parent: -1 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { stack, parent } = next;
    const { unit, self, calls, asleep } = stack;
    if (stack !== top) stacks.push({ parent, function: keyOf(unit), self, calls, ...(asleep > 0 && { asleep }) });
    const children = [...stack.children.values()].sort(
      (a, b) => a.total - b.total || (b.unit.address ?? 0) - (a.unit.address ?? 0),
    );
    for (const child of children) pending.push({ stack: child, parent: stacks.length - 1 });
  }
  return stacks;
}

/** The address of each function that has been called and has not returned, once for each task or handler that is in it. */
export function openFunctionsOf({ stack }: CallTracker): number[] {
  const tasks = [{ task: stack.task, node: stack.node }, ...stack.waiting.values()];
  const nodes = tasks.flatMap(({ task, node }) => [
    node,
    ...task.traps.flatMap((trap) => (trap.interrupt ? trap.node : [])),
  ]);
  return nodes.flatMap((innermost) => {
    const addresses = new Set<number>();
    for (let node: CallNode | undefined = innermost; node; node = node.parent)
      if (node.unit.address !== undefined) addresses.add(node.unit.address);
    return [...addresses];
  });
}

/** Sets the figures of every stack to zero. */
export function restartStacks(tracker: CallTracker, linear: LinearMemory, now: number): void {
  for (const node of tracker.tree.nodes) {
    linear.addToCount(node.offset + NodeField.cycles, -tracker.stack.cyclesIn(node, now));
    linear.addToCount(node.offset + NodeField.calls, -tracker.callsOf(node));
    node.asleep = 0;
  }
}

/** Those of several harts each get a root with the name of their hart. */
export function joinStacks(ofHarts: readonly StackCost[][]): StackCost[] {
  if (ofHarts.length === 1) return ofHarts[0];
  const joined: StackCost[] = [];
  for (const [hart, stacks] of ofHarts.entries()) {
    const first = joined.push({ parent: -1, function: `hart ${hart}`, self: 0, calls: 0 });
    for (const stack of stacks) joined.push({ ...stack, parent: first + stack.parent });
  }
  return joined;
}

/** By the index of the function. `stacks` are in the order of a walk that goes deep first. */
export function sumByFunction(stacks: readonly StackCost[]): Map<number | string, FunctionSums> {
  const sums = new Map<number | string, FunctionSums & { open: number }>();
  const totals = totalsOf(stacks);
  const sleeps = totalsOf(stacks.map((stack) => ({ ...stack, self: stack.asleep ?? 0 })));
  const path: { index: number; sum: { open: number } }[] = [];
  for (const [index, stack] of stacks.entries()) {
    while (path.length > 0 && path[path.length - 1].index !== stack.parent) {
      path[path.length - 1].sum.open--;
      path.pop();
    }
    const sum = sums.get(stack.function) ?? { total: 0, asleep: 0, calls: 0, open: 0 };
    sums.set(stack.function, sum);
    if (sum.open++ === 0) {
      sum.total += totals[index];
      sum.asleep += sleeps[index];
    }
    sum.calls += stack.calls;
    path.push({ index, sum });
  }
  return sums;
}
