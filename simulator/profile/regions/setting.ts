/** Works out from the source what decides how often a place is reached: the loop around it, and the conditions on the way. */

import type { Entry } from '../../firmware/dwarf/entry';
import { type Extent, isBefore, isJump, type Position, type Statement, within } from './outline';

/** Some lines of one copy of a function. */
export interface Lines {
  readonly scope: Entry;
  readonly first: number;
  readonly last: number;
}

/** The head of a statement, or a jump. */
export interface Decider extends Lines {
  readonly joins: number;
  /** Where the source goes when it decides against the place. `nowhere` is for one that only leads to other deciders. */
  readonly leads?: 'on' | 'out' | 'nowhere';
}

export interface Condition extends Lines {
  readonly mayBeConstant?: boolean;
}

/** A statement with which a place starts. */
export interface Opening extends Lines {
  readonly kind: 'plain' | 'test' | 'exit';
}

export interface SourceLoop extends Lines {
  readonly statement: Statement;
  /** Absent if it has no condition. */
  readonly head: Decider | undefined;
}

/** A function's body, and the statements from there down to a place. */
export interface Level {
  readonly scope: Entry;
  readonly path: readonly Statement[];
}

export interface Setting {
  /** The loops around the place, from the inside out. All else is about one round of the first, or one call. */
  readonly loops: readonly SourceLoop[];
  /** Where the source may decide not to go to the place. */
  readonly deciders: readonly Decider[];
  /** Those of which code that goes there only when the source does must have a branch. */
  readonly conditions: readonly Condition[];
  /** Other statements that are written as its first is, and so may share its code. */
  readonly twins: readonly Lines[];
  /** The statements of earlier cases of a `switch` that run on into it. */
  readonly before: readonly Lines[];
  /** The other branches of the conditions around it, which the source does not run before it. */
  readonly rivals: readonly Lines[];
  /** The place may lie on a way out of its loop. */
  readonly mayLeave: boolean;
  /** A `goto` may lead back to before it. */
  readonly followsLabel: boolean;
  /** Its statements in order, without those that depend on an `if`. */
  readonly openings: readonly Opening[];
  /** The loops within it, if its lines are known. */
  readonly ownLoops: readonly Lines[] | undefined;
}

/** The innermost body that has `line`, if it is that of the function which is declared on line `declared`. */
export function bodyOf(outline: readonly Statement[], declared: number): Statement | undefined {
  const holder = outline.find(({ start, end }) => start.line <= declared && end.line >= declared);
  if (!holder) return undefined;
  const body = holder.children.find(({ kind, start }) => kind === 'body' && start.line >= declared);
  return body ?? bodyOf(holder.children, declared);
}

/** To the statement with which some lines start. Absent unless they are statements of one block, with whole loops. */
export function pathToLines(body: Statement, first: number, last: number): Statement[] | undefined {
  const path = [body];
  for (let outer = body; outer.start.line < first || (outer.kind === 'block' && outer !== body); ) {
    const inner = outer.children.find((child) => lastLineOf(child) >= first);
    const isInHead = outer.head !== undefined && outer.head.start.line <= first && outer.head.end.line >= first;
    if (isInHead && outer.kind === 'loop') return undefined;
    if (isInHead || !inner || inner.start.line > last) break;
    path.push(inner);
    outer = inner;
  }
  const start = path[path.length - 1];
  const cutsLoop = within(body).some(
    (each) => each.kind === 'loop' && each.start.line >= first && each.start.line <= last && lastLineOf(each) > last,
  );
  const leavesBlock = path.slice(1, -1).some((outer, index) => {
    if (outer.kind === 'block') return false;
    const later = [...outer.children, ...path.slice(0, index + 1).flatMap(({ children }) => children)];
    const own = path[index + 2];
    const starts = [...later.map((each) => each.start), ...(outer.head ? [outer.head.start] : [])];
    return starts.some((each) => isBefore(own.end, each) && each.line <= last && lastLineOf(start) < each.line);
  });
  return cutsLoop || leavesBlock || path.slice(1).some(({ kind }) => kind === 'body') ? undefined : path;
}

/** To the statement that makes a call. Without its column, `at` has 0. Absent for a call in the head of a loop. */
export function pathToCall(body: Statement, at: Position): Statement[] | undefined {
  const has = ({ start, end }: Extent): boolean =>
    at.column === 0 ? start.line <= at.line && end.line >= at.line : !isBefore(at, start) && !isBefore(end, at);
  const path = [body];
  for (let outer: Statement | undefined = body.children.find(has); outer; outer = outer.children.find(has)) {
    const isInHead = outer.head !== undefined && has(outer.head);
    const isVague = isInHead && outer.children.some(has);
    if (outer.kind === 'body' || isVague || (outer.kind === 'loop' && !outer.children.some(has))) return undefined;
    path.push(outer);
  }
  const { choice } = path[path.length - 1];
  return path.length > 1 && !(choice && (at.column === 0 || isBefore(choice, at))) ? path : undefined;
}

/** `levels` go from the place out through the calls that were inlined. */
export function settingOf(levels: readonly Level[], range: Omit<Lines, 'scope'> | undefined): Setting {
  const loops: SourceLoop[] = [];
  const deciders: Decider[] = [];
  const conditions: Condition[] = [];
  const before: Lines[] = [];
  const rivals: Lines[] = [];
  let [mayLeave, followsLabel] = [false, false];
  for (const [level, { scope, path }] of levels.entries()) {
    const linesOf = ({ start, end }: Extent): Lines => ({ scope, first: start.line, last: end.line });
    for (let depth = path.length - 2; depth >= 0; depth--) {
      const [outer, own] = [path[depth], path[depth + 1]];
      if (outer.kind === 'loop')
        loops.push({
          ...linesOf(outer),
          statement: outer,
          head: outer.head && { ...linesOf(outer.head), joins: outer.head.joins },
        });
      if (loops.length > 0) continue;
      if (outer.head) {
        deciders.push({ ...linesOf(outer.head), joins: outer.head.joins });
        conditions.push({ ...linesOf(outer.head), mayBeConstant: outer.head.mayBeConstant });
        rivals.push(
          ...outer.children
            .filter((each) => each !== own)
            .flatMap(plainIn)
            .map(linesOf),
        );
        mayLeave ||= escapesOf(own).length > 0;
        continue;
      }
      const index = outer.children.indexOf(own);
      const earlier = outer.children.slice(0, index);
      const entered = earlier.findLastIndex(({ kind }) => kind === 'case' || kind === 'label');
      const fallen = earlier.slice(
        earlier.findLastIndex((each) => escapesOf(each).length > 0) + 1,
        Math.max(entered, 0),
      );
      if (conditions.length === 0) before.push(...fallen.filter(({ kind }) => kind !== 'case').map(linesOf));
      if (path[depth - 1]?.kind === 'switch') {
        const next = outer.children.findIndex(({ kind }, position) => position > index && kind === 'case');
        const others = [
          ...earlier.slice(0, earlier.findLastIndex(isJump) + 1),
          ...(next < 0 ? [] : outer.children.slice(next)),
        ];
        rivals.push(...others.flatMap(plainIn).map(linesOf));
      }
      followsLabel ||= earlier.some((each) => within(each).some(({ kind }) => kind === 'label'));
      for (const [position, each] of earlier.entries()) {
        const escapes = escapesOf(each);
        deciders.push(...decidersIn(scope, each, escapes));
        if (position > entered && own.kind !== 'case')
          conditions.push(
            ...escapes.map((way) => ({ ...linesOf(way), mayBeConstant: way.head?.mayBeConstant === true })),
          );
      }
      const selected = outer.children
        .slice(index)
        .filter(({ start }) => level === 0 && start.line <= (range?.last ?? 0));
      mayLeave ||= selected.some((each) => escapesOf(each).length > 0);
    }
  }
  const [{ scope, path }] = levels;
  const ownLoops = range && loopsIn(scope, path[0]).filter(({ first }) => first >= range.first && first <= range.last);
  const start = path.at(-1);
  const following = path.length > 1 ? path[path.length - 2].children : path;
  const own =
    start && range ? following.slice(following.indexOf(start)).filter((each) => each.start.line <= range.last) : [];
  const openings = own.flatMap((each) => openingsOf(scope, each));
  const text = own.find(({ kind }) => kind !== 'case' && kind !== 'label')?.text;
  const twins = (text && conditions.length > 0 ? within(path[0]) : [])
    .filter((each) => each.text === text && !own.includes(each))
    .map((each) => ({ scope, first: each.start.line, last: each.end.line }));
  return { loops, deciders, conditions, twins, before, rivals, mayLeave, followsLabel, ownLoops, openings };
}

function openingsOf(scope: Entry, statement: Statement): Opening[] {
  const { kind, head, children } = statement;
  if (kind !== 'if' && kind !== 'plain' && children.length > 0)
    return children.flatMap((each) => openingsOf(scope, each));
  const { start, end } = (kind === 'if' && head) || statement;
  const role = kind !== 'if' ? 'plain' : within(statement).some(isJump) ? 'exit' : 'test';
  return [{ scope, first: start.line, last: end.line, kind: role }];
}

function plainIn(statement: Statement): Statement[] {
  return within(statement).filter(({ kind }) => kind === 'plain');
}

function contains(outer: Extent, inner: Extent): boolean {
  return !isBefore(inner.start, outer.start) && !isBefore(outer.end, inner.end);
}

/** The loops within a statement, at any depth. */
export function loopsIn(scope: Entry, statement: Statement): Lines[] {
  const loops = within(statement).filter((each) => each !== statement && each.kind === 'loop');
  return loops.map(({ start, end }) => ({ scope, first: start.line, last: end.line }));
}

/** Where the source decides to leave a loop, other than in its head. */
export function waysOutOf({ scope, statement }: SourceLoop): Lines[] {
  return statement.children.flatMap((child) => decidersIn(scope, child, escapesOf(child, ['continue'])));
}

/** The heads on the way to some escapes, and their jumps. */
function decidersIn(scope: Entry, statement: Statement, escapes: readonly Statement[]): Decider[] {
  return within(statement).flatMap((part) => {
    const isOnTheWay = escapes.some(
      (way) => (part.head && contains(part, way)) || (isJump(part) && contains(way, part)),
    );
    const { start, end } = part.head ?? part;
    if (!isOnTheWay) return [];
    const isLast = isJump(part) || escapes.includes(part);
    const leads = !isLast ? 'nowhere' : within(part).some(({ kind }) => kind === 'continue') ? 'on' : 'out';
    return { scope, first: start.line, last: end.line, joins: part.head?.joins ?? 0, leads };
  });
}

/** For each jump that leads out of a statement, the innermost condition that it depends on, or else the jump. */
function escapesOf(statement: Statement, caught: readonly string[] = [], condition?: Statement): Statement[] {
  const { kind, children, head } = statement;
  if (isJump(statement)) return caught.includes(kind) ? [] : [condition ?? statement];
  if (kind === 'plain') return [];
  const catches = kind === 'loop' ? ['break', 'continue'] : kind === 'switch' ? ['break'] : [];
  return children.flatMap((child) => escapesOf(child, [...caught, ...catches], head ? statement : condition));
}

/** Closing braces are left out. */
function lastLineOf({ kind, start, end, head, children }: Statement): number {
  if (kind === 'plain' || (children.length === 0 && kind !== 'block')) return end.line;
  const inner = children.at(-1);
  return Math.max(start.line, head?.end.line ?? 0, inner ? lastLineOf(inner) : 0);
}
