/** Turns a breakpoint's condition, hit count and log message into the test that is made at each hit. */

import { InputError } from '../simulator';
import { type Debugger, type Direction, evaluatorAtHits, formatValue, isTrue, orProblem } from '../simulator/debug';
import type { Client } from './client';
import { HitLog } from './hit-log';

export interface Conditions {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

const RELATIONS: Readonly<Record<string, (hits: number, count: number) => boolean>> = {
  '==': (hits, count) => hits === count,
  '=': (hits, count) => hits === count,
  '>': (hits, count) => hits > count,
  '>=': (hits, count) => hits >= count,
  '<': (hits, count) => hits < count,
  '<=': (hits, count) => hits <= count,
  '%': (hits, count) => hits % count === 0,
};

/** Throws an `InputError` if the hit count cannot be understood. Only a run forwards counts hits and logs them. */
export function testFor(
  session: Debugger,
  client: Client,
  given: Conditions,
  line: number | undefined,
): ((direction: Direction) => boolean) | undefined {
  const { condition, hitCondition, logMessage } = given;
  if (!condition?.trim() && !hitCondition?.trim() && !logMessage) return undefined;
  const lines = line === undefined ? [] : [line];
  const evaluate = condition?.trim() ? evaluatorAtHits(session, condition, lines) : undefined;
  const isDueAt = hitCondition?.trim() ? hitCounterFor(hitCondition) : undefined;
  const interpolate = logMessage ? interpolatorFor(session, logMessage, lines) : undefined;
  return (direction) => {
    try {
      if (evaluate && !isTrue(evaluate().value)) return false;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (direction === 'forwards')
        client.note(`stopped, because the condition "${condition}" cannot be evaluated: ${error.reason}`, 'stderr');
      return true;
    }
    if (direction === 'backwards') return !interpolate;
    if (isDueAt && !isDueAt(session.machine.system.moment)) return false;
    if (direction === 'passing') return false;
    if (interpolate) client.log(interpolate());
    return !interpolate;
  };
}

/** The result counts a hit, and says whether it is one to stop at. A number alone means that hit and no other. */
function hitCounterFor(text: string): (moment: number) => boolean {
  const [, relation = '==', digits] = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  if (digits === undefined) throw new InputError('A hit count is a number, which may follow ==, >, >=, <, <= or %.');
  const count = Number(digits);
  const isDue = RELATIONS[relation];
  const hits = new HitLog(relation === '%' ? Infinity : count + 1);
  return (moment) => isDue(hits.add(moment), count);
}

function interpolatorFor(session: Debugger, message: string, lines: readonly number[]): () => string {
  // Every other part is what stood between braces.
  const parts = message.split(/\{([^{}]+)\}/).map((part, index) => {
    if (index % 2 === 0) return () => part;
    const evaluate = evaluatorAtHits(session, part, lines);
    return () =>
      orProblem(session, () => {
        const { value, radix } = evaluate();
        return formatValue(session, value, radix);
      });
  });
  return () => parts.map((part) => part()).join('');
}
