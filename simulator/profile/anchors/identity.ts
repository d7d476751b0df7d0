/** Tells which regions of two profiles are the same, when line numbers have changed between them. */

import { baseName } from '../../support/file-name';
import type { Identified } from '../comparison-model';
import type { LinesPlace } from '../regions/where';
import type { Anchor } from './fingerprint';
import { codeWithin, followLines } from './follow-lines';
import { isNamedByLines, linesOfRegion } from './spelling';

/** A name that the user gave decides. One that only says where a region is does not: its code does. */
export function isSameRegion(before: Identified, after: Identified): boolean {
  const hasOwnName = ({ name, where }: Identified): boolean => where === undefined || !isNamedByLines({ name, where });
  const isNamed = hasOwnName(before) || hasOwnName(after);
  return (isNamed ? undefined : coversSameCode(before, after)) ?? before.name === after.name;
}

/** Absent if that cannot be told. */
export function coversSameCode(before: Identified, after: Identified): boolean | undefined {
  const [from, to] = [before, after].map(({ where = '', anchors = [] }) =>
    linesOfRegion({ where }).map((place) => ({ place, anchor: anchors.find(({ file }) => file === place.file) })),
  );
  if (from.length === 0 || to.length === 0 || [...from, ...to].some(({ anchor }) => !anchor)) return undefined;
  return (
    from.length === to.length &&
    from.every(({ place, anchor }, index) =>
      leadsTo(place, anchor as Anchor, to[index].place, to[index].anchor as Anchor),
    )
  );
}

function leadsTo(from: LinesPlace, before: Anchor, to: LinesPlace, after: Anchor): boolean {
  const found = baseName(from.file) === baseName(to.file) ? followLines(before, after, from) : undefined;
  const [own, other] = [found && codeWithin(after, found), codeWithin(after, to)];
  if (!found || !own || !other) return false;
  if (found.isCertain) return own.first === other.first && own.last === other.last;
  return own.first <= other.first && other.last <= own.last;
}
