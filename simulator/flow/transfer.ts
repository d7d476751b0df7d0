/** How one instruction changes the state, with calls judged by the calling convention. */

import type { Dialect } from '../firmware/hosting';
import { A0, A1, A7, RA, SP } from '../isa/register-names';
import { bit, membersOf } from './effects';
import { type FlowFunction, SAVED, VOLATILE } from './functions';
import type { Step } from './graph';
import { baseOf, OTHER, type State, UNKNOWN } from './state';

const VOLATILE_REGISTERS = membersOf(VOLATILE);
const EXIT_SERVICES = { a0: [10, 17], a7: [10, 93, 94] };

/** The registers whose value matters to an instruction. Saving one, to bring it back later, is no use of it. */
export function usesOf({ effect, isRelocated }: Step, state: State): number {
  const { reads, stored, storesAt, sum, definition } = effect;
  if (storesAt && stored !== storesAt.first) {
    const isOnStack = !isRelocated && (storesAt.first === SP || baseOf(state.sum(storesAt)) === SP);
    return isOnStack || bit(stored) & SAVED ? reads & ~bit(stored) : reads;
  }
  const isCopy = sum?.offset === 0 && (sum.first === 0 || sum.second === 0) && effect.destination !== A0;
  return isCopy || definition?.class === 'csr' ? reads & ~SAVED : reads;
}

export function applyPlain({ effect, isRelocated }: Step, state: State): void {
  const { writes, destination, sum, loadsFrom, storesAt, stored, definition, reads } = effect;
  const { values } = state;
  if (storesAt) state.store(isRelocated ? OTHER : state.sum(storesAt), stored === 0 ? OTHER : values[stored]);
  if (definition?.class === 'csr') for (const register of membersOf(reads)) state.escape(values[register]);
  if (writes === 0) return;
  state.markSet(writes);
  if (destination === 0) for (const register of membersOf(writes)) values[register] = OTHER;
  // An address in `ra` is put there to be returned to.
  else if (isRelocated || !definition) values[destination] = destination === RA || !definition ? UNKNOWN : OTHER;
  else values[destination] = sum ? state.sum(sum) : loadsFrom ? state.load(state.sum(loadsFrom)) : OTHER;
}

/** The registers that mean nothing after a call. A compiler keeps values in those that it knows the callee to spare. */
export function clobberedBy({ unit }: Step, callee: FlowFunction | undefined): number {
  const written = callee?.writes ?? VOLATILE;
  if (unit.isGenerated) return written & VOLATILE & ~(bit(A0) | bit(A1));
  return VOLATILE & ~bit(A0) & ~(written & bit(A1));
}

export function applyCall(step: Step, callee: FlowFunction | undefined, state: State): void {
  // What only the callee sets is a result by a convention of the program's own.
  const results = step.unit.isGenerated ? 0 : state.maybeUnset & (callee?.ownWrites ?? 0);
  const clobbered = clobberedBy(step, callee) & ~results;
  const written = callee?.writes ?? VOLATILE;
  state.markSet(results | bit(RA) | bit(A0) | (written & bit(A1)));
  state.maybeUnset |= clobbered;
  state.surelyUnset |= clobbered;
  for (const register of VOLATILE_REGISTERS) if (written & bit(register)) state.values[register] = OTHER;
  state.values[RA] = OTHER;
  state.dropBelowStack();
}

/** Returns false if the service ends the program. */
export function applyService(dialect: Dialect, state: State): boolean {
  const isExit =
    dialect === 'venus' ? EXIT_SERVICES.a0.includes(state.values[A0]) : EXIT_SERVICES.a7.includes(state.values[A7]);
  state.markSet(bit(A0) | bit(A1));
  state.values[A0] = OTHER;
  return !isExit;
}
