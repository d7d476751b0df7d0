/** Reads and rewrites the line numbers in the place of a region. */

import { unlessRefused } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { type LinesPlace, type Point, parseWhere, type RegionRequest, type Where } from '../regions/where';

export function linesIn(where: Where): LinesPlace[] {
  return (where.kind === 'span' ? [where.from, where.to] : [where]).filter((each) => each.kind === 'lines');
}

/** None if the text is no place. */
export function linesOfRegion({ where }: Pick<RegionRequest, 'where'>): LinesPlace[] {
  return unlessRefused(() => linesIn(parseWhere(where))) ?? [];
}

export function spellLines({ file, first, last }: Omit<LinesPlace, 'kind'>): string {
  return `${file}:${first}${last > first ? `-${last}` : ''}`;
}

/** `lines` take the place of `linesIn(where)`, of which there is at least one. */
export function withLines(where: Where, lines: readonly LinesPlace[]): string {
  if (where.kind !== 'span') return spellLines(lines[0]);
  const rest = [...lines];
  const spell = (point: Point): string => {
    if (point.kind === 'address') return hex(point.address);
    if (point.kind === 'name')
      return `${point.file ? `${point.file}:` : ''}${point.name}${point.offset ? `+${point.offset}` : ''}`;
    const { file, first } = rest.shift() as LinesPlace;
    return `${file}:${first}`;
  };
  return `${spell(where.from)}..${spell(where.to)}`;
}

/** Whether its name only says where it is, as that of a selection does. */
export function isNamedByLines({ name, where }: RegionRequest): boolean {
  const [place] = linesOfRegion({ where });
  return place !== undefined && (name === where || name === spellLines({ ...place, file: baseName(place.file) }));
}
