/** Suggestions as text for a terminal, as JSON, or as a file of descriptions. */

import { columns } from '../profile/formats/columns';
import { shortPlace } from '../profile/words';
import { counted, grouped, hex, percent, rounded } from '../support/format';
import type { Site, Suggestions } from './suggestions';

export const SUGGESTION_FORMATS = ['table', 'json', 'coredsl'] as const;
export type SuggestionFormat = (typeof SUGGESTION_FORMATS)[number];

export function formatSuggestions(format: SuggestionFormat, suggestions: Suggestions): string {
  if (format === 'json') return `${JSON.stringify(suggestions, undefined, 2)}\n`;
  const { candidates, cycles, core, board } = suggestions;
  if (format === 'coredsl') return candidates.map(({ description }) => description).join('\n');
  const [best] = candidates;
  const parts = [`${counted(cycles, 'cycle')} on core ${core}, board ${board}\n`];
  if (!best)
    return [...parts, 'No group of operations would be faster as one instruction.\n', formatInMemory(suggestions)].join(
      '\n',
    );
  const table = columns(4, [
    ['Cycles saved', 'Share', 'Times', 'Cycles each', 'Name', 'Where'],
    ...candidates.map(({ cyclesSaved, count, cyclesEach, name, sites, isInLibrary }) => [
      grouped(cyclesSaved),
      percent(cyclesSaved, cycles),
      grouped(count),
      rounded(cyclesEach),
      name,
      whereOf(sites) + (isInLibrary ? ' (library)' : ''),
    ]),
  ]);
  const advice =
    'The savings are predictions, each for that instruction alone. --format coredsl writes all descriptions. The first is:\n';
  const ofLibraries = candidates.some(({ isInLibrary }) => isInLibrary)
    ? [
        "(library) marks a library's code, and other code whose source was not found. It comes after the program's own.\n",
      ]
    : [];
  return [...parts, table, ...ofLibraries, advice, best.description, formatInMemory(suggestions)].join('\n');
}

function formatInMemory({ inMemory: { accesses, allAccesses, groups } }: Suggestions): string {
  const share = `${grouped(accesses)} of ${grouped(allAccesses)} loads and stores (${percent(accesses, allAccesses)})`;
  const heading = `${share} are in load-operate-store groups that could run inside memory.\n`;
  if (groups.length === 0) return heading;
  const rows = groups.map((group) => [
    grouped(group.accesses),
    percent(group.accesses, allAccesses),
    grouped(group.count),
    group.instructions.join(' '),
    whereOf(group.sites),
  ]);
  return `${heading}\n${columns(3, [['Accesses', 'Share', 'Times', 'Instructions', 'Where'], ...rows])}`;
}

function whereOf(sites: readonly Site[]): string {
  const places = [
    ...new Set(sites.map((site) => [site.function, shortPlace(site)].join(' ').trim() || hex(site.addresses[0]))),
  ];
  return places[0] + (places.length > 1 ? ` and ${places.length - 1} more` : '');
}
