/**
 * Arranges a graph as WebAssembly needs it: in order, with every backward edge going to the header of a loop that
 * holds it. A loop with several ways in gets a dispatcher as its header. That covers irreducible code, and it lets
 * the run loop enter one function at an inner loop without a cost in that loop.
 */

import { type Block, type DispatchBlock, type Edge, edge, successorsOf } from './graph';

export interface Loop {
  readonly kind: 'loop';
  /** The first item is the loop's header. */
  readonly items: readonly Item[];
}

export type Item = Block | Loop;

export function headerOf(item: Item): Block {
  return item.kind === 'loop' ? headerOf(item.items[0]) : item;
}

export function blocksOf(items: readonly Item[]): Block[] {
  return items.flatMap((item) => (item.kind === 'loop' ? blocksOf(item.items) : item));
}

/** The first of `entries` is the usual one. The result starts with the dispatcher that chooses among them. */
export function structure(blocks: readonly Block[], entries: readonly Block[]): Item[] {
  const root = dispatcher(entries);
  return arrange(new Set([root, ...blocks]), root);
}

function dispatcher(targets: readonly Block[]): DispatchBlock {
  const edges = targets.map((to, position) => edge(to, [], position === 0 ? 1 : 0, to.id));
  return { kind: 'dispatch', id: -1, edges };
}

/** Orders `members`, leaving aside the edges back to `header`. */
function arrange(members: ReadonlySet<Block>, header: Block): Item[] {
  const successors = (block: Block): Block[] => successorsOf(block).filter((to) => members.has(to) && to !== header);
  const earlier: Block[] = [];
  return stronglyConnected(header, successors).map((component): Item => {
    const [first] = component;
    if (component.length === 1 && !successors(first).includes(first)) {
      earlier.push(first);
      return first;
    }
    const body = new Set(component);
    const loopHeader = singleHeader(body, first, earlier);
    body.add(loopHeader);
    const items = arrange(body, loopHeader);
    earlier.push(...blocksOf(items));
    return { kind: 'loop', items };
  });
}

/** Returns `natural` if all edges from `outside` into `body` go there, and otherwise routes them to a dispatcher. */
function singleHeader(body: ReadonlySet<Block>, natural: Block, outside: readonly Block[]): Block {
  const edgesTo = (sources: Iterable<Block>, isWanted: (to: Block) => boolean): [Block, Edge][] =>
    [...sources].flatMap((from) =>
      from.edges.filter(({ to }) => isWanted(to as Block)).map((way): [Block, Edge] => [from, way]),
    );
  const incoming = edgesTo(outside, (to) => body.has(to));
  const targets = new Set([natural, ...incoming.map(([, way]) => way.to as Block)]);
  if (targets.size === 1) return natural;
  const header = dispatcher([...targets]);
  for (const [from, way] of [...incoming, ...edgesTo(body, (to) => to === natural)]) {
    // After a dispatcher the label is already the right one.
    if (from.kind !== 'dispatch') way.label = (way.to as Block).id;
    way.to = header;
  }
  return header;
}

/** Tarjan's algorithm. Components come in topological order, each led by the block that was reached first. */
function stronglyConnected(start: Block, successors: (block: Block) => Block[]): Block[][] {
  const components: Block[][] = [];
  const stack: Block[] = [];
  const lowest = new Map<Block, number>();
  const visit = (block: Block): number => {
    const position = stack.push(block) - 1;
    let low = position;
    lowest.set(block, low);
    for (const successor of successors(block)) low = Math.min(low, lowest.get(successor) ?? visit(successor));
    lowest.set(block, low);
    if (low < position) return low;
    const component = stack.splice(position);
    for (const member of component) lowest.set(member, Infinity);
    components.push(component);
    return Infinity;
  };
  visit(start);
  return components.reverse();
}
