/**
 * Finds the blocks that need not check whether their code page is open: those reached only from code in that page, with
 * nothing between that could have closed it.
 */

import { type Block, successorsOf } from './graph';

/**
 * For each block, the flag offset of the page known to be open. The run loop enters only at an instruction whose pages
 * it has just opened.
 */
export function pagesOpenAt(blocks: readonly Block[]): Map<Block, number | undefined> {
  const open = new Map<Block, number | undefined>();
  const reached = new Set(blocks.flatMap(successorsOf));
  const pending = blocks.filter((block) => !reached.has(block) || block.kind !== 'code' || block.steps.length > 0);
  for (let block = pending.pop(); block; block = pending.pop()) {
    const last = block.kind === 'code' ? block.steps.at(-1)?.instruction.placement : undefined;
    const passesOn = block.kind === 'code' && block.steps.length === 0;
    const after = passesOn ? open.get(block) : last?.last.flagOffset;
    for (const successor of successorsOf(block)) {
      const merged = open.has(successor) && open.get(successor) !== after ? undefined : after;
      if (open.has(successor) && open.get(successor) === merged) continue;
      open.set(successor, merged);
      pending.push(successor);
    }
  }
  return open;
}
