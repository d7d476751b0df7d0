/** Puts a call tracker on a hart. */

import type { Processor } from '../machine/processor';
import type { System } from '../machine/system';
import { Interrupts } from './calls/interrupts';
import { CallTracker, type CodeMap } from './calls/tracker';

/** To be called before the hart's first instruction, and at most once. */
export function followCalls(
  { circuit, clock }: System,
  { hart, engine, ledger }: Processor,
  map: CodeMap,
): CallTracker {
  const { interpreter } = engine;
  if (interpreter.tracker || hart.retired > 0) throw new Error('call stacks can be followed only once, from reset');
  const gauged = map.probes.size + map.watched.size > 0 ? ledger : undefined;
  if (gauged) gauged.keepsSums = true;
  const tracker = new CallTracker(hart.linear, map, new Interrupts(hart, circuit.interrupts, clock), gauged?.read);
  interpreter.tracker = tracker;
  for (const instruction of interpreter.code.all) tracker.annotate(instruction);
  tracker.start(hart.pc, 0);
  return tracker;
}
