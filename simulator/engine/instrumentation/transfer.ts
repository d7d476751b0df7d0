/** Classifies the step from one instruction to the next for the profiler's call stack. Both engines use this. */

import { T0 } from '../../isa/register-names';
import type { Predecoded } from '../predecoded';
import { type CodeUnit, wholeOf } from './code-unit';

/**
 * A `jump` leads to another code unit. A `leap` is an indirect jump that may also be a `longjmp` or a task switch. A
 * `step` stays in its unit, and goes through a gate.
 */
export type TransferKind = 'call' | 'return' | 'jump' | 'leap' | 'trapReturn' | 'step';

/** `unit` is the code unit at `target`. Both are absent for an indirect jump that may go anywhere. */
export function kindOfTransfer(
  from: Predecoded,
  taken: boolean,
  target: number | undefined,
  unit: CodeUnit | undefined,
): TransferKind | undefined {
  const staysInUnit = unit !== undefined && wholeOf(unit) === wholeOf(from.unit);
  if (taken && from.class !== 'branch') {
    const { linksIn, isReturn, through } = from.flow;
    if (linksIn !== undefined) return 'call';
    if (isReturn || through === T0) return 'return';
    if (from.directTarget === undefined) {
      if (from.class === 'system') return 'trapReturn';
      if (unit === undefined || (!staysInUnit && target !== unit.address)) return 'leap';
    }
  }
  if (!staysInUnit) return 'jump';
  return unit.gated ? 'step' : undefined;
}
