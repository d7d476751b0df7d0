/** The control-flow graph of a translation unit, which is one guest function with the small functions that it calls. */

import type { Memory } from '../../../board/bus';
import type { Behaviour } from '../../../ir/behaviour';
import type { TimingState } from '../../../timing/model';
import type { Routine } from '../../../timing/routine';
import type { Predecoded } from '../../predecoded';
import type { Charge } from '../runtime/fuel';
import type { PlainAccess } from './plain-access';

/** An instruction that has been issued, and the timing state in which it runs. */
export interface Position {
  readonly instruction: Predecoded;
  readonly state: TimingState;
}

export interface Step extends Position {
  readonly behaviour: Behaviour;
  /** The memory that its loads and stores are translated for. */
  readonly memory: Memory | undefined;
  /** The step only chooses a version of its instruction, by whether the address lies in one memory. */
  readonly choosesVersion: boolean;
  /** The cycles beyond the minimum, by the value of the timed operand. Absent if the cost does not depend on that. */
  readonly extraCycles: readonly number[] | undefined;
  /** The charges up to the next step of the block. Those of the last step are on the block's edges. */
  charges: readonly Charge[];
}

/** An exit from translated code to a known address. A _miss_ is an exit that a new translation might avoid. */
export interface Exit {
  readonly kind: 'exit';
  readonly address: number;
  readonly state: TimingState;
  readonly isMiss: boolean;
}

/** A return to the unit's caller, with the address that the block jumped to. */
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
  /** For an edge to a dispatcher: the label of the block that it is meant to reach. */
  label: number | undefined;
}

/** Makes every edge with the same hidden class, which keeps the passes fast in V8. */
export function edge(to: Edge['to'], charges: readonly Charge[], weight: number, when?: number): Edge {
  return { to, charges, weight, when, label: undefined };
}

interface Common {
  /** The block's number, which is also its label for a dispatcher. */
  readonly id: number;
  edges: Edge[];
}

/** The branch predictor's work for one outcome of a jump. */
export interface Prediction {
  readonly instruction: Predecoded;
  readonly routine: Routine;
  /** Absent where the jump may go anywhere. */
  readonly target: number | undefined;
}

/**
 * Straight-line instructions. With two edges and a `branch`, the first is the taken one. With a `target`, the edge is
 * chosen by the jump's address, and the last is for any other. A block with a `prediction` has no steps, and its first
 * edge is for a wrong prediction.
 */
export interface CodeBlock extends Common {
  readonly kind: 'code';
  readonly steps: Step[];
  choice: 'none' | 'branch' | 'target';
  readonly prediction: Prediction | undefined;
}

/** An access to a device register or a CSR that the host can make without the interpreter's timing. */
export interface BoundInstruction {
  /** Absent for a CSR instruction that does more than read. */
  readonly access: PlainAccess | undefined;
  /** Those of the device, as the translation presumes them. */
  readonly waitStates: number;
}

/**
 * One instruction that the host runs on behalf of translated code. The first edge is for when the interpreter has run
 * it. If it is `bound`, the second is for when only its access has been made.
 */
export interface InterpretBlock extends Common {
  readonly kind: 'interpret';
  readonly position: Position;
  /** The next instruction and timing state, as the block's edge presumes them. */
  readonly next: Position;
  readonly bound: BoundInstruction | undefined;
}

/** A call to another translation unit. Without `returnsTo` it is a tail call, whose result is this unit's. */
export interface CallBlock extends Common {
  readonly kind: 'call';
  readonly callee: number;
  readonly returnsTo: number | undefined;
}

/** A dispatcher, which branches on the label. Its first edge is the usual one. */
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
