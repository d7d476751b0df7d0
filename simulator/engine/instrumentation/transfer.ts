/** What the way from one instruction to the next means for the call stack. Both engines go by this. */

import { T0 } from '../../isa/register-names';
import type { Predecoded } from '../predecoded';
import { type CodeUnit, wholeOf } from './code-unit';

/**
 * A jump leads to another unit. A leap is an indirect one that may also be a `longjmp` or a task switch. A step stays in
 * its unit, and goes through a gate.
 */
export type TransferKind = 'call' | 'return' | 'jump' | 'leap' | 'trapReturn' | 'step';

/** `unit` is that of `target`. Both are absent for an indirect jump that may go anywhere. */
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
