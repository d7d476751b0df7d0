/** Brings the line numbers of a region up to date with the sources of the program that is to be profiled. */

import { outdatedSources } from '../../debug/program-sources';
import type { Sources } from '../../debug/sources';
import { InputError, unlessRefused } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { pathKey, SOURCE_FILE } from '../../support/paths';
import type { FoundFile, Names } from '../regions/names';
import { type LinesPlace, parseWhere, type RegionRequest } from '../regions/where';
import { type Anchor, anchorOf } from './fingerprint';
import { followLines } from './follow-lines';
import { isNamedByLines, linesIn, spellLines, withLines } from './spelling';

export interface AnchoredRegion extends RegionRequest {
  /** The versions of the files that its line numbers are for. Without them, those are for the program as it is. */
  readonly anchors?: readonly Anchor[] | undefined;
}

export class RegionFollower {
  /** By program, the keys of the sources that it is older than. */
  private readonly outdated = new Map<FoundFile['program'], Set<string>>();

  constructor(
    private readonly names: Names,
    private readonly sources: Sources,
  ) {}

  /** The result is anchored to the present sources. One that is named by its lines is named by those that it has now. */
  follow(region: AnchoredRegion): AnchoredRegion {
    const { name, anchors: earlier = [] } = region;
    const where = unlessRefused(() => parseWhere(region.where));
    if (!where) return region;
    const anchors: Anchor[] = [];
    const moved = linesIn(where).map((place) => {
      const before = earlier.find(({ file }) => file === place.file);
      const now = this.anchorNow(place.file, before && name);
      if (now && !anchors.some(({ file }) => file === now.file)) anchors.push(now);
      return before && now ? follow(name, place, before, now) : place;
    });
    if (earlier.length === 0) return anchors.length > 0 ? { ...region, anchors } : region;
    const isSame = linesIn(where).every((place, index) => spellLines(place) === spellLines(moved[index]));
    if (isSame) return { ...region, anchors };
    const short = moved.map((place) => ({ ...place, file: baseName(place.file) }));
    const text = withLines(where, moved);
    return {
      name: name === region.where ? text : isNamedByLines(region) ? withLines(where, short) : name,
      where: text,
      anchors,
    };
  }

  /** `needy` is the name of a region that cannot do without it. */
  private anchorNow(written: string, needy: string | undefined): Anchor | undefined {
    // A baseline may come from a checkout in another folder.
    const spellings = needy === undefined ? [written] : [written, baseName(written)];
    const file = spellings.find((each) => unlessRefused(() => this.names.file(each)));
    if (file === undefined) return undefined;
    const { program, files } = this.names.file(file);
    const [path, lines] = [this.sources.find(files[0]), this.sources.linesOf(files[0])];
    const isOutdated = path !== undefined && this.outdatedOf(program).has(pathKey(path));
    const anchor = lines && !isOutdated ? anchorOf(file, lines) : undefined;
    if (anchor || needy === undefined) return anchor;
    const reason = isOutdated
      ? `${baseName(program.file)} is older than ${baseName(path)}, so these lines may be other code in it. Build it again`
      : `${baseName(file)} ${lines ? 'is too long' : 'was not found'}, so its lines cannot be followed`;
    throw new InputError(`region "${needy}": ${reason}.`);
  }

  private outdatedOf(program: FoundFile['program']): Set<string> {
    const paths =
      this.outdated.get(program) ??
      new Set(
        SOURCE_FILE.test(program.file) ? [] : outdatedSources(program, this.sources).map((path) => pathKey(path)),
      );
    this.outdated.set(program, paths);
    return paths;
  }
}

function follow(name: string, place: LinesPlace, before: Anchor, now: Anchor): LinesPlace {
  const found = followLines(before, now, place);
  if (found?.isCertain) return { ...place, file: now.file, first: found.first, last: found.last };
  const [was, is] = [place, { ...place, ...found }].map((each) => spellLines({ ...each, file: baseName(place.file) }));
  const reason = found
    ? `an edit reaches across an end of what was ${was}, which now lies somewhere in ${is}`
    : `the code that was at ${was} is gone`;
  throw new InputError(`region "${name}": ${reason}. Choose its lines again.`);
}
