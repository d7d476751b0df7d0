/** Divides a function's code into basic blocks, and finds its loops. */

import type { CodeNode, Host } from './graph';

export interface Block {
  readonly nodes: CodeNode[];
  readonly next: Block[];
  readonly previous: Block[];
}

/** The ways round through one edge that leads back. Loops of the source may share a header, but not that edge. */
export interface Loop {
  readonly header: Block;
  readonly latch: Block;
  readonly blocks: ReadonlySet<Block>;
}

export interface Flow {
  /** The first is where the function starts. */
  readonly blocks: readonly Block[];
  readonly loops: readonly Loop[];
  /** `starts`, and the blocks that follow them by edges that are not those of loops. */
  from(starts: Iterable<Block>): Set<Block>;
  /** `goals`, and the blocks that lead to them by such edges. */
  upTo(goals: Iterable<Block>): Set<Block>;
}

export const lastOf = ({ nodes }: Block): CodeNode => nodes[nodes.length - 1];

export function flowOf(host: Host): Flow {
  const blocks = blocksOf(host);
  const { backEdges, isBelow } = walk(blocks);
  const isForward = (from: Block, to: Block): boolean => !backEdges.get(to)?.includes(from);
  const loops: Loop[] = [];
  const ofHeader = new Map<Block, Loop[]>();
  // The walk leaves an inner header first, so the loops within a loop are known by its turn.
  for (const [header, latches] of backEdges) {
    const own = latches.map((latch) => {
      const inside = spread([latch], (block) =>
        block === header
          ? []
          : [
              ...block.previous.filter((earlier) => isForward(earlier, block) && isBelow(earlier, header)),
              ...(ofHeader.get(block) ?? []).map((inner) => inner.latch),
            ],
      );
      return { header, latch, blocks: inside };
    });
    ofHeader.set(header, own);
    loops.push(...own);
  }
  return {
    blocks,
    loops,
    from: (starts) => spread(starts, (block) => block.next.filter((next) => isForward(block, next))),
    upTo: (goals) => spread(goals, (block) => block.previous.filter((earlier) => isForward(earlier, block))),
  };
}

/** `starts`, and all that `step` leads to from them. */
export function spread<Item>(starts: Iterable<Item>, step: (item: Item) => Iterable<Item>): Set<Item> {
  const found = new Set(starts);
  for (const item of found) for (const next of step(item)) found.add(next);
  return found;
}

function blocksOf({ nodes }: Host): Block[] {
  const goesOn = ({ next, end }: CodeNode): boolean => next.length === 1 && next[0] === end;
  const leaders = new Set(nodes.flatMap((node) => (goesOn(node) ? [] : [node.end, ...node.next])));
  const byAddress = new Map<number, Block>();
  let block: Block | undefined;
  for (const node of nodes) {
    if (!block || leaders.has(node.address) || lastOf(block).end !== node.address) {
      block = { nodes: [], next: [], previous: [] };
      byAddress.set(node.address, block);
    }
    block.nodes.push(node);
  }
  for (const from of byAddress.values()) {
    for (const to of new Set(lastOf(from).next.flatMap((address) => byAddress.get(address) ?? []))) {
      from.next.push(to);
      to.previous.push(from);
    }
  }
  return [...byAddress.values()];
}

interface Walk {
  /** The latches by header, in the order in which the walk leaves those. */
  readonly backEdges: Map<Block, Block[]>;
  /** Whether the walk came to a block by way of another, or it is that. */
  isBelow(block: Block, other: Block): boolean;
}

/** Depth first. */
function walk(blocks: readonly Block[]): Walk {
  const latches = new Map<Block, Block[]>();
  const isOpen = new Map<Block, boolean>();
  const left: Block[] = [];
  for (const root of blocks) {
    const stack = isOpen.has(root) ? [] : [{ block: root, index: 0 }];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const next = top.block.next.at(top.index++);
      isOpen.set(top.block, next !== undefined);
      if (!next) left.push((stack.pop() as typeof top).block);
      else if (!isOpen.has(next)) stack.push({ block: next, index: 0 });
      else if (isOpen.get(next)) latches.set(next, [...(latches.get(next) ?? []), top.block]);
    }
  }
  const ranks = (order: Iterable<Block>): Map<Block, number> =>
    new Map(Array.from(order, (block, rank) => [block, rank]));
  const [entered, finished] = [ranks(isOpen.keys()), ranks(left)];
  const isAfter = (order: Map<Block, number>, a: Block, b: Block): boolean =>
    (order.get(a) ?? 0) >= (order.get(b) ?? 0);
  return {
    backEdges: new Map(left.flatMap((block) => (latches.has(block) ? [[block, latches.get(block) as Block[]]] : []))),
    isBelow: (block, other) => isAfter(entered, block, other) && isAfter(finished, other, block),
  };
}
