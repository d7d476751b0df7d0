/** The options of a `Profiler`, and their check. */

import type { Sources } from '../debug/sources';
import { checkedOptions } from '../support/options';
import { CALLBACK, count, group, INSTANCE, listOf, type MembersFor, openGroup, text } from '../support/schema';
import { ANCHORS } from './anchors/fingerprint';
import type { RegionOptions } from './chosen-regions';
import { LONGEST_SPAN, type ProfileSpan } from './span';

export interface ProfilerOptions extends RegionOptions {
  /** Where to look for the comments that mark regions. By default, around the program. */
  readonly sources?: Sources;
  /** Also follow each load and store, which leaves all the work to the interpreter. */
  readonly memory?: boolean;
}

/** The regions of an earlier profile can be given, with their figures. */
const REGIONS = listOf(
  openGroup('', { name: text('Its title.'), where: text('Its place.'), anchors: ANCHORS }, ['name', 'where']),
  'The regions to time.',
);

/** @internal The option `sources`, of any function that has it. */
export const SOURCES = { ...INSTANCE, required: ['find', 'search'], errorMessage: 'made with new Sources()' };

const TIME = { type: 'number', maximum: LONGEST_SPAN } as const;

const SPAN: MembersFor<ProfileSpan> = {
  after: { ...TIME, minimum: 0, errorMessage: `from 0 to ${LONGEST_SPAN} seconds` },
  seconds: { ...TIME, minimum: Number.MIN_VALUE, errorMessage: `above 0, and at most ${LONGEST_SPAN} seconds` },
  passes: group('', { region: text('A region or a function.'), count: count('Its passes.', 1) }, ['region', 'count']),
};

const OPTIONS = group('', {
  regions: REGIONS,
  optionalRegions: REGIONS,
  budgets: { ...INSTANCE, required: ['get', 'keys'], errorMessage: 'a Map from names to cycles' },
  span: group('', SPAN),
  sources: SOURCES,
  memory: { type: 'boolean' },
  onWarning: CALLBACK,
} satisfies MembersFor<ProfilerOptions>);

export function checkedProfilerOptions(options: ProfilerOptions): ProfilerOptions {
  return checkedOptions(OPTIONS, options);
}
