/** Finds where some lines of one version of a file are in another. */

import { diffArrays } from 'diff';
import { type Anchor, codeLinesOf } from './fingerprint';

export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export interface Followed extends LineRange {
  /** False if one edit has changed lines on both sides of an end. The range then has all of that edit. */
  readonly isCertain: boolean;
}

/** Past so many added and removed lines, two versions count as unrelated. */
const MOST_EDITS = 2000;

/** What has taken the place of a line of the range is part of it. Absent if nothing is left of it. */
export function followLines(before: Anchor, after: Anchor, range: LineRange): Followed | undefined {
  if (before.lines === after.lines) return { ...range, isCertain: true };
  const [old, now] = [codeLinesOf(before), codeLinesOf(after)];
  const [oldHashes, newHashes] = [old, now].map((lines) => lines.map(({ hash }) => hash));
  const start = old.findIndex(({ line }) => line >= range.first);
  const end = old.findLastIndex(({ line }) => line <= range.last) + 1;
  if (start < 0 || end <= start) return undefined;
  const matches = matchesOf(oldHashes, newHashes);
  const edited = matches && throughEdits(matches, newHashes.length, start, end);
  const whole = wholeCopy(oldHashes, newHashes, start, end, edited);
  const found = whole === undefined ? edited : { start: whole, end: whole + end - start, isCertain: true };
  if (!found || found.end <= found.start) return undefined;
  return { first: now[found.start].line, last: now[found.end - 1].line, isCertain: found.isCertain };
}

/** Without the blank lines and comments at its ends. Absent if it has nothing else. */
export function codeWithin(anchor: Anchor, { first, last }: LineRange): LineRange | undefined {
  const lines = codeLinesOf(anchor).filter(({ line }) => line >= first && line <= last);
  return lines.length > 0 ? { first: lines[0].line, last: lines[lines.length - 1].line } : undefined;
}

/** Of indices among the lines that have code. `end` is left out. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly isCertain: boolean;
}

/** For each old line, the index of the same line in the new version, if it is still there. */
type Matches = (number | undefined)[];

/** Lines that stand once in each version are paired first, since a line such as `}` could pair with any of its like. */
function matchesOf(old: string[], now: string[]): Matches | undefined {
  const [onceBefore, onceNow] = [old, now].map(placesOfUnique);
  const [from, to] = [old, now].map((lines) => lines.filter((hash) => onceBefore.has(hash) && onceNow.has(hash)));
  const pins = pairsOf(from, to)?.flatMap((match, at) => (match === undefined ? [] : from[at]));
  if (!pins) return undefined;
  const matches: Matches = [];
  let next = 0;
  for (const pin of [...pins, '']) {
    const [oldEnd, newEnd] = [onceBefore.get(pin) ?? old.length, onceNow.get(pin) ?? now.length];
    const between = pairsOf(old.slice(matches.length, oldEnd), now.slice(next, newEnd));
    if (!between) return undefined;
    for (const match of between) matches.push(match === undefined ? undefined : next + match);
    if (pin !== '') matches.push(newEnd);
    next = newEnd + 1;
  }
  return matches;
}

function placesOfUnique(lines: readonly string[]): Map<string, number> {
  const last = new Map(lines.map((hash, at) => [hash, at]));
  for (const [at, hash] of lines.entries()) if (last.get(hash) !== at) last.delete(hash);
  return last;
}

function pairsOf(old: string[], now: string[]): Matches | undefined {
  let next = 0;
  return diffArrays(old, now, { maxEditLength: MOST_EDITS })?.flatMap(({ added, removed, count }) => {
    if (!removed) next += count;
    return added ? [] : Array.from({ length: count }, (_, index) => (removed ? undefined : next - count + index));
  });
}

function throughEdits(matches: Matches, length: number, start: number, end: number): Stretch {
  /** Where the boundary before the old line `at` has gone. `inner` is the line beside it that is in the range. */
  const boundary = (at: number, inner: number): { index: number; isCertain: boolean } => {
    const isStart = inner === at;
    const kept = matches[inner];
    if (kept !== undefined) return { index: isStart ? kept : kept + 1, isCertain: true };
    let [from, to] = [inner, inner + 1];
    while (from > 0 && matches[from - 1] === undefined) from--;
    while (to < matches.length && matches[to] === undefined) to++;
    const [newFrom, newTo] = [(matches[from - 1] ?? -1) + 1, matches[to] ?? length];
    if (newTo - newFrom === to - from) return { index: newFrom + at - from, isCertain: true };
    return { index: isStart ? newFrom : newTo, isCertain: newFrom === newTo || at === (isStart ? from : to) };
  };
  const [first, last] = [boundary(start, start), boundary(end, end - 1)];
  return { start: first.index, end: last.index, isCertain: first.isCertain && last.isCertain };
}

/**
 * Where the lines stand unchanged. A difference can pair a line such as `}` with the wrong one of its like, and takes
 * code that was moved for new.
 */
function wholeCopy(old: string[], now: string[], start: number, end: number, near?: Stretch): number | undefined {
  const wanted = old.slice(start, end);
  const copiesIn = (lines: string[]): number[] =>
    [...lines.keys()].filter((at) => wanted.every((hash, index) => lines[at + index] === hash));
  const [before, copies] = [copiesIn(old), copiesIn(now)];
  if (before.length === 1 && copies.length === 1) return copies[0];
  return near && copies.find((at) => at >= near.start && at + wanted.length <= near.end);
}
