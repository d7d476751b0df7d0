/**
 * A node for each call stack that has occurred, with the cycles spent in it. The counters and a table of the steps
 * between nodes lie in the linear memory, where translated code reaches them.
 */

import { Entrance, hashOf, keyOf, RECORD, SLOT_MASK, SLOTS, SlotField } from '../../engine/instrumentation/call-layout';
import { type CodeUnit, UNKNOWN_UNIT } from '../../engine/instrumentation/code-unit';
import type { LinearMemory } from '../../support/linear-memory';

/** Past this many nodes, a new stack counts as its innermost function alone. */
export const MOST_STACKS = 100_000;
const MOST_NODES = 1 << 18;

export const TREE_BYTES = RECORD * (MOST_NODES + SLOTS);

export class CallNode {
  /** The node that each step from this one leads to, by the step's key. */
  readonly steps = new Map<number, CallNode>();
  /** The last node on the path from the root whose unit was new to that path. */
  anchor: CallNode = this;
  /** For an anchor: the nodes below it whose units are on its path already. Recursion is folded into these. */
  repeats: Map<CodeUnit, CallNode> | undefined = undefined;
  /** The node's cycles that were spent in `wfi`. */
  asleep = 0;

  constructor(
    /** Where the node's counters lie in the linear memory. */
    readonly offset: number,
    readonly unit: CodeUnit,
    readonly parent: CallNode | undefined,
    /** The unit is a label that was jumped to. The next such label becomes its sibling, and not its child. */
    readonly isPart: boolean,
  ) {}
}

export class CallTree {
  /** Parents come before their children. */
  readonly nodes: CallNode[] = [];
  readonly root: CallNode;
  readonly slotsOffset: number;
  private readonly nodesOffset: number;
  /** The parent of the stacks beyond the limit. */
  private overflow: CallNode | undefined;

  constructor(private readonly linear: LinearMemory) {
    this.nodesOffset = linear.allocate(RECORD * MOST_NODES);
    this.slotsOffset = linear.allocate(RECORD * SLOTS);
    this.root = this.add({ ...UNKNOWN_UNIT, name: '(root)' }, undefined, false);
  }

  get isFull(): boolean {
    return this.overflow !== undefined;
  }

  at(offset: number): CallNode {
    return this.nodes[(offset - this.nodesOffset) / RECORD];
  }

  step(from: CallNode, unit: CodeUnit, entrance: Entrance): CallNode {
    const { words } = this.linear;
    const key = keyOf(unit, entrance);
    const slot = (this.slotsOffset + ((from.offset ^ hashOf(key)) & SLOT_MASK)) / 4;
    if (words[slot] === from.offset && words[slot + SlotField.key / 4] === key) {
      return this.at(words[slot + SlotField.next / 4]);
    }
    const next = from.steps.get(key) ?? this.find(from, unit, entrance);
    if (!this.overflow) from.steps.set(key, next);
    words[slot] = from.offset;
    words[slot + SlotField.key / 4] = key;
    words[slot + SlotField.next / 4] = next.offset;
    return next;
  }

  private find(from: CallNode, unit: CodeUnit, entrance: Entrance): CallNode {
    if (entrance === Entrance.call) return this.descend(from, unit, false);
    const resumed = entrance === Entrance.resume ? nearest(from, unit) : undefined;
    if (resumed) return resumed;
    return from.isPart ? this.step(from.parent as CallNode, unit, entrance) : this.descend(from, unit, unit.isLabel);
  }

  /**
   * Recursion is folded, so that the tree stays small. A stack is only ever merged with one that holds the same
   * functions, which keeps each function's total exact.
   */
  private descend(parent: CallNode, unit: CodeUnit, isPart: boolean): CallNode {
    const { anchor } = parent;
    if (parent.unit === unit) return parent;
    if (anchor.unit === unit) return anchor;
    const known = anchor.repeats?.get(unit);
    if (known) return known;
    if (this.nodes.length >= MOST_STACKS) return this.beyondLimit(unit);
    const node = this.add(unit, parent, isPart);
    if (nearest(parent, unit)) {
      node.anchor = anchor;
      anchor.repeats ??= new Map();
      anchor.repeats.set(unit, node);
    }
    return node;
  }

  private beyondLimit(unit: CodeUnit): CallNode {
    this.overflow ??= this.add({ ...UNKNOWN_UNIT, name: '(more stacks)' }, this.root, false);
    const { overflow } = this;
    const key = keyOf(unit, Entrance.call);
    const node = overflow.steps.get(key) ?? (this.nodes.length < MOST_NODES && this.add(unit, overflow, false));
    if (node) overflow.steps.set(key, node);
    return node || overflow;
  }

  private add(unit: CodeUnit, parent: CallNode | undefined, isPart: boolean): CallNode {
    const node = new CallNode(this.nodesOffset + RECORD * this.nodes.length, unit, parent, isPart);
    this.nodes.push(node);
    return node;
  }
}

/** The innermost node of a stack that is in `unit`. */
function nearest(from: CallNode, unit: CodeUnit): CallNode | undefined {
  let node: CallNode | undefined = from;
  while (node && node.unit !== unit) node = node.parent;
  return node;
}
