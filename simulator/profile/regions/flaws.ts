/** Looks for signs that a compiler has merged the branches of a piece with those around it. */

import type { Entry } from '../../firmware/dwarf/entry';
import type { CodeNode } from './graph';
import type { Block } from './loops';
import { isAnchor, type Origins } from './origins';
import type { Piece } from './pieces';
import { isAuxiliary, type Round, staysIn } from './rounds';
import type { Decider, Setting, SourceLoop } from './setting';

/** If the piece starts with a test that has become part of some other, it may be passed with none of its code. */
export function hasLostTest(
  { origins }: Piece,
  core: ReadonlySet<Block>,
  { openings, loops, deciders }: Setting,
): boolean {
  if (loops.length + deciders.length === 0) return false;
  const nodes = [...core]
    .flatMap((block) => block.nodes)
    .filter((node) => origins.isLocated(node) && !isAuxiliary(node));
  for (const opening of openings) {
    const own = nodes.filter((node) => origins.isIn(node, opening));
    if (opening.kind === 'exit') return !own.some(({ kind }) => kind === 'branch');
    if (own.length > 0) return false;
  }
  return openings.some(({ kind }) => kind === 'test');
}

/** Whether an instruction may stand for `&&` or `||`. */
export function isJoin({ name }: CodeNode): boolean {
  return name === 'and' || name === 'or';
}

/** Whether a block's branch, with one just before it, goes by more truth values than the condition on their line. */
export function joinsMore({ origins }: Piece, { nodes, previous }: Block, decider: Decider): boolean {
  const own = nodes.filter((node) => origins.isIn(node, decider));
  const joins = own.filter(isJoin).length;
  if (joins === 0 || !nodes.some(({ name }) => name.startsWith('slt'))) return false;
  const followsTest = previous.length === 1 && origins.branchesOn(previous[0], decider);
  return joins + Number(followsTest) > decider.joins;
}

/** Whether the code repeats it in a loop that is neither its own nor the round, as one made of `goto` or of recursion. */
export function isInOtherLoop(
  { origins, nodes, scope }: Piece,
  round: Round,
  core: ReadonlySet<Block>,
  { followsLabel, ownLoops, openings, loops }: Setting,
): boolean {
  return origins.flow.loops.some(({ header, latch, blocks }) => {
    if (!staysIn(round, latch, header) || ![...blocks].some((block) => core.has(block))) return false;
    if (loops.length > 0 && stepsLoop(origins, header, blocks, loops[0])) return true;
    const anchors = [...blocks].flatMap((block) =>
      block.nodes.filter((node) => isAnchor(node) && origins.isLocated(node)),
    );
    if (anchors.some((node) => !nodes.has(node))) return true;
    if (anchors.length > 0 && ownLoops?.some((lines) => anchors.every((node) => origins.isIn(node, lines))))
      return false;
    // What is left is a loop in a macro, or in a function that was inlined.
    const sites = anchors.map((node) => origins.chainOf(node).at(-1));
    const isInlined = sites.length > 0 && sites.every((site) => site?.scope !== scope);
    const lines = new Set(anchors.map((node) => origins.lineIn(node, scope as Entry)));
    const isPlain = openings.some((each) => each.kind === 'plain' && anchors.every((node) => origins.isIn(node, each)));
    const isOfRound = round.loops.some((loop) => loop.header === header);
    return followsLabel || (ownLoops !== undefined && (lines.size > 1 || (isOfRound && !isInlined && !isPlain)));
  });
}

/**
 * Whether GCC says that a loop's head starts again within these blocks. It does where the next round is entered by the
 * first test of an inner loop, as in a bubble sort. A mark at the header may be of the code before it.
 */
function stepsLoop(
  origins: Origins,
  header: Block,
  blocks: Iterable<Block>,
  { head, scope, last }: SourceLoop,
): boolean {
  if (!origins.marksStatements || !head || head.first === last) return false;
  return [...blocks].some((block) =>
    origins
      .startsIn(block, scope)
      .some(({ node, line }) => node !== header.nodes[0] && line >= head.first && line <= head.last),
  );
}
