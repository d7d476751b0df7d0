/** Classifies the step from one instruction to the next for the profiler's call stack. Both engines use this. */

import { T0 } from '../../isa/register-names';
import type { Predecoded } from '../predecoded';
import { Entrance, keyOf } from './call-layout';
import type { CallObserver, TransferKind } from './call-observer';
import { type CodeUnit, wholeOf } from './code-unit';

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

/** A call or a jump to another code unit that WebAssembly can enter on the call stack by itself. */
export interface PlainEntry {
  readonly key: number;
  /** It goes to the unit's first instruction, and so counts as a call of it. */
  readonly isStart: boolean;
  /** Absent for a jump. */
  readonly returnAddress: number | undefined;
}

/** Absent if the tracker has to be told. */
export function plainEntryOf(
  tracker: CallObserver,
  kind: TransferKind,
  from: Predecoded,
  target: number,
  to: CodeUnit,
): PlainEntry | undefined {
  const unit = wholeOf(to);
  const gate = to.gated?.gate;
  const isCall = kind === 'call';
  const crossings = (isCall ? gate?.entering : gate?.crossingsFrom(from.address)) ?? [];
  if (!(isCall || kind === 'jump') || tracker.watches(unit) || crossings.length > 0) return undefined;
  const isStart = target === unit.address;
  const key = keyOf(unit, isCall ? Entrance.call : isStart ? Entrance.jump : Entrance.resume);
  return { key, isStart, returnAddress: isCall ? tracker.returnAddressOf(from) : undefined };
}
