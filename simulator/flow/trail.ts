/** Finds the path that leads to a finding, and tells it as notes. */

import type { Note } from '../assembler/problems';
import type { Span } from '../assembler/source/text';
import { spanOf } from '../assembler/source/tokens';
import type { Step } from './graph';
import type { Way } from './paths';

/** A longer path keeps its two ends. */
const MOST_NOTES = 12;

/** The statement as it stands in the function, which for a macro is its use. */
export function spanOfStep({ placed: { site, statement } }: Step): Span {
  return site ? spanOf(site) : spanOf(statement[0], statement.at(-1));
}

/** The shortest path to `end` from a step that `isSource` accepts, over steps that `isClear` accepts. */
export function searchBack(
  end: Step,
  before: ReadonlyMap<Step, readonly Step[]>,
  isSource: (step: Step) => boolean,
  isClear: (step: Step) => boolean,
): Step[] | undefined {
  const towardsEnd = new Map<Step, Step>();
  const queue = [end];
  for (const step of queue) {
    for (const earlier of before.get(step) ?? []) {
      if (towardsEnd.has(earlier)) continue;
      towardsEnd.set(earlier, step);
      if (isSource(earlier)) {
        const path = [earlier];
        do path.push(towardsEnd.get(path[path.length - 1]) as Step);
        while (path[path.length - 1] !== end);
        return path;
      }
      if (isClear(earlier)) queue.push(earlier);
    }
  }
  return undefined;
}

/** From the start of the function. */
export function stepsOf(way: Way): Step[] {
  const runs: Step[][] = [];
  for (let part: Way | undefined = way; part; part = part.arrival.from) {
    const run = [part.arrival.step];
    while (run[run.length - 1] !== part.last) run.push(run[run.length - 1].next as Step);
    runs.push(run);
  }
  return runs.reverse().flat();
}

/** The turns that a path takes, and whatever `remarkOn` has to say of its steps. */
export function notesOn(path: readonly Step[], remarkOn: (step: Step, index: number) => string | undefined): Note[] {
  const notes = path.flatMap((step, index) => {
    const message = remarkOn(step, index) ?? (index + 1 < path.length ? turnAt(step, path[index + 1]) : undefined);
    return message ? { span: spanOfStep(step), message } : [];
  });
  return notes.length > MOST_NOTES ? [...notes.slice(0, MOST_NOTES / 2), ...notes.slice(-MOST_NOTES / 2)] : notes;
}

function turnAt({ kind, target }: Step, following: Step): string | undefined {
  if (kind === 'branch') return following === target ? 'this branch is taken' : 'this branch is not taken';
  return kind === 'jump' || kind === 'indirect' ? 'it jumps from here' : undefined;
}
