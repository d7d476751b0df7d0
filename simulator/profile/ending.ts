/** Says why a profiled run ended, so that a crash does not pass for a run that the user stopped. */

import type { Stop } from '../engine/stop';
import { explainFirstFault, explainStop } from '../machine/explain';
import type { Machine } from '../machine/machine';
import type { Ending } from './model';

const KINDS: Partial<Record<string, Ending['kind']>> = {
  trap: 'crash',
  mismatch: 'crash',
  asleep: 'stuck',
  limit: 'limit',
  profiled: 'span',
};

/** `stop` is absent if the user has ended the run. */
export function endingOf(machine: Machine, stop: { readonly reason: string } | undefined): Ending | undefined {
  const kind = stop && KINDS[stop.reason];
  const fault = explainFirstFault(machine, stop);
  if (fault && stop?.reason !== 'trap') return { kind: 'crash', text: fault };
  if (stop?.reason === 'exit' || stop?.reason === 'ebreak')
    return 'exitCode' in stop && stop.exitCode ? { kind: 'exit', text: explainStop(machine, stop as Stop) } : undefined;
  if (stop && 'span' in stop) return { kind: 'span', text: `ran for ${stop.span}` };
  return kind
    ? { kind, text: explainStop(machine, stop as Stop) }
    : { kind: 'cancel', text: 'was stopped before its end' };
}

/** For a run that has ended before its span was to begin. */
export function earlyEndingOf(machine: Machine, stop: { readonly reason: string } | undefined): Ending {
  const { kind, text } = endingOf(machine, stop) ?? { kind: 'early', text: 'exited' };
  return { kind, text: `${text} (before counting was to start, so the profile is from reset)` };
}
