/** The control-flow graph of a region, which is one guest function with the small functions that it calls. */

import type { Behaviour } from '../../../ir/behaviour';
import type { TimingState } from '../../../timing/model';
import type { Routine } from '../../../timing/routine';
import type { Predecoded } from '../../predecoded';
import type { Charge } from '../runtime/fuel';

/** An instruction that has been issued, and the timing state in which it runs. */
export interface Position {
  readonly instruction: Predecoded;
  readonly state: TimingState;
}

export interface Step extends Position {
  readonly behaviour: Behaviour;
  /** The cycles beyond the least, by the value of the timed operand, if it matters. */
  readonly extraCycles: readonly number[] | undefined;
  /** The way to the next step of the block. That of the last step is on the block's edges. */
  charges: readonly Charge[];
}

/** Out of translated code, at a known place. A miss is an exit that a new translation might avoid. */
export interface Exit {
  readonly kind: 'exit';
  readonly address: number;
  readonly state: TimingState;
  readonly isMiss: boolean;
}

/** Back to the caller with the address that the block jumped to. */
export interface Return {
  readonly kind: 'return';
  readonly isMiss: boolean;
}

export interface Edge {
  to: Block | Exit | Return;
  readonly charges: readonly Charge[];
  /** How often the interpreter went this way. */
  readonly weight: number;
  /** The target address or the label for which a choice takes this edge. */
  readonly when: number | undefined;
  /** The label of the block that it leads to by way of a dispatcher. */
  label: number | undefined;
}

/** All have one shape, which keeps the passes fast. */
export function edge(to: Edge['to'], charges: readonly Charge[], weight: number, when?: number): Edge {
  return { to, charges, weight, when, label: undefined };
}

interface Common {
  /** Also its label. */
  readonly id: number;
  edges: Edge[];
}

/** The predictor's part in one outcome of a jump. */
export interface Prediction {
  readonly instruction: Predecoded;
  readonly routine: Routine;
  /** Absent where the jump may go anywhere. */
  readonly target: number | undefined;
}

/**
 * Straight-line instructions. With two edges and a `branch`, the first is the taken one. With a `target`, the edge
 * is chosen by the jump's address, and the last is for any other. A block with a `guess` has no steps, and its first
 * edge is for a wrong prediction.
 */
export interface CodeBlock extends Common {
  readonly kind: 'code';
  readonly steps: Step[];
  choice: 'none' | 'branch' | 'target';
  readonly prediction: Prediction | undefined;
}

/** One instruction that the interpreter runs on behalf of translated code. */
export interface InterpretBlock extends Common {
  readonly kind: 'interpret';
  readonly position: Position;
  /** The timing state that the edge presumes. */
  readonly next: Position;
}

/** A call to another region. Without `returnsTo` it is a tail call, whose result is this region's. */
export interface CallBlock extends Common {
  readonly kind: 'call';
  readonly callee: number;
  readonly returnsTo: number | undefined;
}

/** Goes on by the label. Its first edge is the usual one. */
export interface DispatchBlock extends Common {
  readonly kind: 'dispatch';
}

export type Block = CodeBlock | InterpretBlock | CallBlock | DispatchBlock;

export function isBlock(destination: Edge['to']): destination is Block {
  return destination.kind !== 'exit' && destination.kind !== 'return';
}

export function successorsOf(block: Block): Block[] {
  const successors: Block[] = [];
  for (const { to } of block.edges) if (isBlock(to)) successors.push(to);
  return successors;
}

export function firstPositionOf(block: Block): Position | undefined {
  if (block.kind === 'interpret') return block.position;
  return block.kind === 'code' ? block.steps.at(0) : undefined;
}
