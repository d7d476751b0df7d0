/** A profile's energy and the time of its devices, as text for a terminal. */

import { grouped, joules, percent, printable } from '../../support/format';
import { byEnergy, eventRowsOf, TIME_COLUMNS, TRANSFERS_BESIDE, timeRowsOf } from '../event-rows';
import type { Profile } from '../model';
import { columns } from './columns';

const MOST_ROWS = 20;

export function formatSources(sources: readonly string[]): string {
  return sources.map((source) => `Prices of ${printable(source)}\n`).join('');
}

export function formatEnergy({ energy, functions, regions, harts }: Profile): string[] {
  if (!energy) return [];
  const share = (picojoules: number): string[] => [joules(picojoules), percent(picojoules, energy.picojoules)];
  const table = (headings: readonly string[], rows: readonly (readonly string[])[]): string[] =>
    rows.length > 0 ? [columns(headings.length + 1, [['Energy (estimate)', 'Share', ...headings], ...rows])] : [];
  const ranked = byEnergy(functions);
  const rest = ranked.slice(MOST_ROWS);
  const ofRest = rest.reduce((sum, each) => sum + each.energy.picojoules, 0);
  return [
    `Energy, an estimate: ${joules(energy.picojoules)}\n${formatSources(energy.sources)}`,
    ...table(
      ['Count', 'pJ each', 'Event'],
      eventRowsOf(energy, energy).map(({ name, count, price, picojoules }) => [
        ...share(picojoules),
        grouped(count),
        String(price),
        name,
      ]),
    ),
    ...table(['Hart'], harts?.map((each, hart) => [...share(each.energy?.picojoules ?? 0), String(hart)]) ?? []),
    ...table(
      ['Function, without what it calls'],
      [
        ...ranked.slice(0, MOST_ROWS).map((each) => [...share(each.energy.picojoules), each.name]),
        ...(rest.length > 0 ? [[...share(ofRest), `(${grouped(rest.length)} more)`]] : []),
      ],
    ),
    ...table(
      ['Each pass', 'Region'],
      byEnergy(regions).map(({ name, count, energy: { picojoules } }) => [
        ...share(picojoules),
        joules(picojoules / count),
        name,
      ]),
    ),
  ];
}

export function formatDeviceTimes(profile: Profile): string[] {
  return (profile.devices ?? []).map(({ name }) => {
    const rows = timeRowsOf(profile, name)
      .slice(0, 1 + profile.regions.length + MOST_ROWS)
      .map((row) => [
        ...TIME_COLUMNS.flatMap(([key]) => [grouped(row[key]), percent(row[key], row.cycles)]),
        grouped(row.transferring),
        row.where,
      ]);
    const headings = [...TIME_COLUMNS.flatMap(([, title]) => [title, '']), 'Transfers'];
    return `Cycles on device ${printable(name)}. ${TRANSFERS_BESIDE}\n${columns(headings.length, [[...headings, 'In'], ...rows])}`;
  });
}
