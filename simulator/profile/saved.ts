/** Reads a profile that was saved as JSON, to compare with. */

import { unlessRefused } from '../support/errors';
import { checkedLeniently } from '../support/options';
import { readSavedJson } from '../support/saved-json';
import type { AnchoredRegion } from './anchors/follow-region';
import type { Compared } from './comparison-model';
import { type Point, parseWhere, type RegionRequest } from './regions/where';
import { SAVED_PROFILE } from './saved-schema';
import type { ProfileSpan } from './span';

const LARGEST_SAVED_PROFILE = 64 * 2 ** 20;

export interface SavedProfile extends Compared {
  /** Those of its regions that are functions, and so can be found in another build. */
  readonly functionRegions: readonly RegionRequest[];
  /** All that can be found in another build: also those between symbols, and those of lines that have anchors. */
  readonly lastingRegions: readonly AnchoredRegion[];
  /** The simulated time that it covers, if the user chose its end. */
  readonly span: ProfileSpan | undefined;
}

/** It goes by the name of its file. Members that a comparison does not use are passed over. */
export function readSavedProfile(file: string): SavedProfile {
  const input = {
    ...readSavedJson(file, LARGEST_SAVED_PROFILE),
    ifMissing: 'Save a profile with "hartbeat profile --format json".',
  };
  const { version: _, start, stalls, harts, energy, ...saved } = checkedLeniently(SAVED_PROFILE, input, 'the file');
  const { core = '', board = '', seconds, ending } = saved;
  const isChosen = ending?.kind === 'span' || ending?.kind === 'cancel';
  const regions = (saved.regions ?? []).map((region) => ({ ...region, where: region.where ?? '' }));
  const requests = regions.map(({ name, where, anchors }) => ({ name, where, ...(anchors && { anchors }) }));
  return {
    ...saved,
    ...{ program: file, core, board, regions },
    stalls: stalls && { sleep: 0, ...stalls },
    span: isChosen && seconds ? { after: start?.seconds, seconds } : undefined,
    ...(harts && { harts: { length: harts.length } }),
    ...(energy && { energy: { isEstimate: true, ...energy } }),
    functionRegions: requests.filter(
      ({ where }) => /^[A-Za-z_][\w:]{0,255}$/.test(where) && parseWhere(where).kind === 'name',
    ),
    lastingRegions: requests.filter(isLasting),
  };
}

/** An address or an offset means nothing in another build, and nor does a line number without an anchor. */
function isLasting({ where, anchors = [] }: AnchoredRegion): boolean {
  const parsed = where === '' ? undefined : unlessRefused(() => parseWhere(where));
  const lasts = (point: Point): boolean =>
    point.kind === 'lines'
      ? anchors.some(({ file }) => file === point.file)
      : point.kind === 'name' && point.offset === 0;
  if (parsed?.kind === 'span') return lasts(parsed.from) && lasts(parsed.to);
  return parsed !== undefined && (parsed.kind === 'name' || lasts(parsed));
}
