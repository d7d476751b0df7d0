/** Turns a breakpoint's condition, hit count and log message into the test that is made at each hit. */

import { InputError } from '../simulator';
import {
  type Debugger,
  type Direction,
  enterCallsUpTo,
  evaluate,
  type Frame,
  formatValue,
  holds,
  orProblem,
} from '../simulator/debug';
import type { Client } from './client';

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
  const isDue = hitCondition?.trim() ? parseHitCondition(hitCondition) : undefined;
  // The moment of each hit so far. Those that the user has gone back past are dropped, and counted when they come again.
  const hits: number[] = [];
  return (direction) => {
    const frame = (): Frame => enterCallsUpTo(session, line === undefined ? [] : [line]);
    try {
      if (condition?.trim() && !holds(frame(), condition)) return false;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (direction === 'forwards')
        client.note(`stopped, because the condition "${condition}" cannot be evaluated: ${error.reason}`, 'stderr');
      return true;
    }
    if (direction === 'backwards') return !logMessage;
    if (isDue) {
      const { moment } = session.machine.system;
      while (hits.length > 0 && hits[hits.length - 1] >= moment) hits.pop();
      if (!isDue(hits.push(moment))) return false;
    }
    if (direction === 'passing') return false;
    if (logMessage) client.send('output', { category: 'console', output: `${interpolate(frame(), logMessage)}\n` });
    return !logMessage;
  };
}

/** A number alone means that hit and no other. */
function parseHitCondition(text: string): (hits: number) => boolean {
  const [, relation = '==', count] = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  if (count === undefined) throw new InputError('A hit count is a number, which may follow ==, >, >=, <, <= or %.');
  return (hits) => RELATIONS[relation](hits, Number(count));
}

function interpolate(frame: Frame, message: string): string {
  const { session } = frame.stack;
  return message.replace(/\{([^{}]+)\}/g, (_, expression: string) =>
    orProblem(session, () => {
      const { value, radix } = evaluate(frame, expression);
      return formatValue(session, value, radix);
    }),
  );
}
